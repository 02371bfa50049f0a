// Builds and takes apart farbfeld with no help from the code under test.

/** The 16 hex digits of a farbfeld pixel, from any of the four ways to write a colour. */
export function wide(colour) {
  const doubled = colour.length < 12 ? colour.replace(/../g, "$&$&") : colour;
  return doubled.padEnd(16, "f").toLowerCase();
}

export function header(width, height) {
  const bytes = Buffer.from("farbfeld\0\0\0\0\0\0\0\0");
  bytes.writeUInt32BE(width, 8);
  bytes.writeUInt32BE(height, 12);
  return bytes;
}

/** A picture of these hex colours, in one row unless a width is given. */
export function picture(colours, width = colours.length) {
  const pixels = Buffer.from(colours.map(wide).join(""), "hex");
  return Buffer.concat([header(width, colours.length / width), pixels]);
}

export function indexed(indices, palette, width = indices.length) {
  const entries = palette.map((colour) => Buffer.from(wide(colour), "hex"));
  const pixels = Array.from(indices, (index) => entries[index]);
  return Buffer.concat([header(width, indices.length / width), ...pixels]);
}

/** Distinct colours. */
export function testPalette(count) {
  return Array.from({ length: count }, (_, i) =>
    Buffer.from([i, i * 37 + 11, 255 - i * 5]).toString("hex"),
  );
}

export function sizeOf(farbfeld) {
  return [farbfeld.readUInt32BE(8), farbfeld.readUInt32BE(12)];
}

export function hex(bytes) {
  return Buffer.from(bytes).toString("hex");
}

export function unhex(text) {
  return Buffer.from(text.replaceAll(" ", ""), "hex");
}

/** Colours of 8 bits a channel as rrggbb, or as rrggbbaa if they are not opaque. */
export function entriesOf(palette) {
  const bytes = ({ r, g, b, a }) => [r, g, b, a].map((value) => value / 257);
  return palette.map((colour) => hex(bytes(colour)).replace(/ff$/, ""));
}

/** As `entriesOf`, for the pixels of an image. */
export function coloursIn({ data }) {
  const pixel = ([r, g, b, a]) => ({ r, g, b, a });
  return entriesOf(Array.from({ length: data.length / 4 }, (_, i) => pixel(data.subarray(i * 4))));
}
