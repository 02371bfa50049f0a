// The later headers of BMP state a colour space: by name, by an ICC profile, or by its primaries
// (the "endpoints") and gammas.

import { hasSignature, viewOf } from "../../io/bytes.js";
import { type Image, stripOf } from "../image.js";
import { indexedRaster, rasterReader } from "../raster.js";
import { FULL } from "../rgba.js";
import { readBmp } from "./bmp.js";
import type { PictureFile, Reporter } from "./kind.js";
import { openPhoto } from "./photo.js";
import { encodePng } from "./png/write.js";
import { zlib } from "./png/zlib.js";
import { openImage } from "./sharp.js";

/** Places in the file. The profile's own offset counts from the header. */
const AT = { header: 14, space: 70, endpoints: 74, gammas: 110, profile: 126, profileBytes: 130 };
const [V4_HEADER_BYTES, V5_HEADER_BYTES] = [108, 124];
const SPACE = { calibrated: 0, linked: 0x4c494e4b, embedded: 0x4d424544 };

/** Gives the colours of a picture in sRGB. It may change them in place. */
type ToSrgb = (image: Image) => Image | Promise<Image>;

type Vector = readonly number[];

const CHANNELS = [0, 1, 2];
/** Red, green, blue and white in CIE XYZ, the first three as chromaticities. */
const SRGB_PRIMARIES = [
  [0.64, 0.33, 0.03],
  [0.3, 0.6, 0.1],
  [0.15, 0.06, 0.79],
];
const D65 = [0.3127 / 0.329, 1, 0.3583 / 0.329];
const USUAL_GAMMA = 2.2;

function determinant([[a, b, c], [d, e, f], [g, h, i]]: readonly Vector[]): number {
  return a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g);
}

/** How much of each primary makes `colour`, by Cramer's rule. */
function mixOf(primaries: readonly Vector[], colour: Vector): Vector {
  return CHANNELS.map((i) => determinant(primaries.with(i, colour)) / determinant(primaries));
}

/** The primaries at the strengths at which they add up to white. BMP states no white, so it is D65. */
function balanced(primaries: readonly Vector[]): Vector[] {
  return mixOf(primaries, D65).map((share, i) => primaries[i].map((value) => value * share));
}

function srgbLevel(light: number): number {
  const level = light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055;
  return Math.min(1, Math.max(0, level));
}

function byEndpoints(view: DataView): ToSrgb | undefined {
  // Some programs write XYZ, and others chromaticities. Dividing by the sum makes them alike.
  const primaries = CHANNELS.map((primary) => {
    const xyz = CHANNELS.map((i) => view.getInt32(AT.endpoints + 12 * primary + 4 * i, true));
    return xyz.map((value) => value / (xyz[0] + xyz[1] + xyz[2]));
  });
  // Most files that claim this space have left the whole of it at zero.
  if (!mixOf(primaries, D65).every((share) => share > 0 && share < Infinity)) return undefined;
  const gammas = CHANNELS.map((i) => {
    const gamma = view.getUint32(AT.gammas + 4 * i, true) / 2 ** 16 || USUAL_GAMMA;
    // Some programs write its inverse, as in PNG.
    return Math.max(gamma, 1 / gamma);
  });
  const isNear = (a: Vector, b: Vector): boolean => a.every((v, i) => Math.abs(v - b[i]) < 0.005);
  // These fields have no closer way to say sRGB.
  const isSrgb = isNear(primaries.flat(), SRGB_PRIMARIES.flat());
  if (isSrgb && isNear(gammas, [USUAL_GAMMA, USUAL_GAMMA, USUAL_GAMMA])) return undefined;

  const [red, green, blue] = balanced(primaries).map((xyz) => mixOf(balanced(SRGB_PRIMARIES), xyz));
  return (image) => {
    const { data } = image;
    for (let at = 0; at < data.length; at += 4) {
      const [r, g, b] = CHANNELS.map((i) => (data[at + i] / FULL) ** gammas[i]);
      for (const i of CHANNELS) {
        data[at + i] = 257 * Math.round(255 * srgbLevel(r * red[i] + g * green[i] + b * blue[i]));
      }
    }
    return image;
  };
}

/** Whether `toSrgb` does no more than round, as with the many profiles that describe sRGB itself. */
async function changesNothing(toSrgb: ToSrgb): Promise<boolean> {
  const levels = [0, 8, 32, 64, 128, 192, 255].map((level) => level * 257);
  const values = levels.flatMap((r) =>
    levels.flatMap((g) => levels.flatMap((b) => [r, g, b, FULL])),
  );
  const { data } = await toSrgb({
    width: values.length / 4,
    height: 1,
    data: Uint16Array.from(values),
  });
  return values.every((value, i) => Math.abs(value - data[i]) <= 257);
}

/** Places in an ICC profile. Each tag has a name, an offset and a size. */
const ICC = { space: 16, signature: 36, tagCount: 128, tags: 132 };
const ICC_TAG_BYTES = 12;
/** The ways in which a profile can describe RGB: by a table, or by primaries and curves. */
const ICC_MODELS = [
  { tags: ["A2B0"], types: ["mft1", "mft2", "mAB "] },
  { tags: ["rXYZ", "gXYZ", "bXYZ", "rTRC", "gTRC", "bTRC"], types: ["XYZ ", "curv", "para"] },
];

/** Whether a profile is for RGB, and has all the tags for that. sharp ignores any other in silence. */
function isRgbProfile(profile: Uint8Array): boolean {
  if (profile.length < ICC.tags) return false;
  if (!hasSignature(profile, "RGB ", ICC.space) || !hasSignature(profile, "acsp", ICC.signature))
    return false;
  const view = viewOf(profile);
  const count = view.getUint32(ICC.tagCount);
  if (ICC.tags + count * ICC_TAG_BYTES > profile.length) return false;
  const places = Array.from({ length: count }, (_, i) => ICC.tags + i * ICC_TAG_BYTES);
  if (places.some((at) => view.getUint32(at + 4) + view.getUint32(at + 8) > profile.length))
    return false;
  const hasTag = (tag: string, types: readonly string[]): boolean =>
    places.some(
      (at) =>
        hasSignature(profile, tag, at) &&
        types.some((type) => hasSignature(profile, type, view.getUint32(at + 4))),
    );
  return ICC_MODELS.some(({ tags, types }) => tags.every((tag) => hasTag(tag, types)));
}

async function byProfile(bytes: Uint8Array, report: Reporter): Promise<ToSrgb | undefined> {
  const start = AT.header + viewOf(bytes).getUint32(AT.profile, true);
  const stored = bytes.subarray(start, start + viewOf(bytes).getUint32(AT.profileBytes, true));
  const length = stored.length < ICC.tags ? 0 : viewOf(stored).getUint32(0);
  const profile = stored.subarray(0, length);
  if (length > stored.length || !isRgbProfile(profile)) {
    report.warn(
      `${report.name} has a colour profile that is damaged or not for RGB, so it is taken for sRGB; export it again`,
    );
    return undefined;
  }
  // sharp takes a profile only from within a picture file, and does not read BMP.
  const packed = zlib().deflateSync(profile);
  const chunk = { type: "iCCP", data: Buffer.concat([Buffer.from("icc\0\0"), packed]) };
  const toSrgb: ToSrgb = async (image) => {
    const png = Buffer.concat(await encodePng(image, report.warn, [chunk]));
    return (await openPhoto(png, report, false)).pixels();
  };
  return (await changesNothing(toSrgb)) ? undefined : toSrgb;
}

/** Undefined if the colours are to stay as they are stored. */
async function conversionOf(bytes: Uint8Array, report: Reporter): Promise<ToSrgb | undefined> {
  const headerBytes = bytes[AT.header];
  if (headerBytes < V4_HEADER_BYTES) return undefined;
  const space = viewOf(bytes).getUint32(AT.space, true);
  if (space === SPACE.calibrated) return byEndpoints(viewOf(bytes));
  if (headerBytes < V5_HEADER_BYTES) return undefined;
  if (space === SPACE.linked) {
    report.warn(
      `${report.name} names a colour profile in another file, which is not loaded, so it is taken for sRGB; embed the profile`,
    );
  }
  return space === SPACE.embedded ? byProfile(bytes, report) : undefined;
}

/** A BMP in sRGB. One with indices keeps them, and its palette is converted. */
export async function openBmp(bytes: Uint8Array, report: Reporter): Promise<PictureFile> {
  const raster = readBmp(bytes, report);
  const toSrgb = await conversionOf(bytes, report);
  if (!toSrgb || !raster.indexed) {
    const image = rasterReader(raster).readImage();
    return openImage(toSrgb ? await toSrgb(image) : image);
  }
  const { indices, palette: stored } = raster.indexed;
  const { data } = await toSrgb(stripOf(stored));
  const palette = stored.map((_, i) => {
    const [r, g, b, a] = data.subarray(4 * i);
    return { r, g, b, a };
  });
  return openImage(rasterReader(indexedRaster(raster, { indices, palette }, report)).readImage());
}
