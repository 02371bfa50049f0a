/** A colour of four channels, each from 0 to 65535. Alpha is not premultiplied. */
export interface Rgba {
  readonly r: number;
  readonly g: number;
  readonly b: number;
  readonly a: number;
}

export const FULL = 0xffff;
/** The least alpha that counts as opaque. */
export const OPAQUE = 0x8000;
export const CLEAR: Rgba = { r: 0, g: 0, b: 0, a: 0 };

/** The colour of four 8-bit values. Times 257 repeats a byte, so that 255 becomes 65535. */
export function rgba8(r: number, g: number, b: number, a = 255): Rgba {
  return { r: r * 257, g: g * 257, b: b * 257, a: a * 257 };
}

/** `count` colours, each the first three of `step` bytes. */
export function rgbEntries(
  bytes: Uint8Array,
  count: number,
  step: number,
  alphas?: Uint8Array,
): Rgba[] {
  return Array.from({ length: count }, (_, i) =>
    rgba8(bytes[i * step], bytes[i * step + 1], bytes[i * step + 2], alphas?.[i]),
  );
}

export function grey(level: number): Rgba {
  return { r: level, g: level, b: level, a: FULL };
}

/** Whether a colour survives a file of 8 bits a channel. */
export function isEightBit({ r, g, b, a }: Rgba): boolean {
  return [r, g, b, a].every((value) => value % 257 === 0);
}

/** The 16-bit value of each level of a channel that has `bits` bits. */
export function channelLevels(bits: number): Uint16Array {
  // Up to 8 bits are repeated to fill a byte, not 16 bits, so that the colour survives an 8-bit PNG.
  const width = bits > 8 ? 16 : 8;
  return new Uint16Array(1 << bits).map((_, level) => {
    let value = level << (width - bits);
    for (let filled = bits; filled < width; filled *= 2) value |= value >> filled;
    return width === 8 ? value * 257 : value;
  });
}

export function isTransparent({ a }: Rgba): boolean {
  return a < OPAQUE;
}

/** The farbfeld pixel at a byte offset. */
export function getPixel(view: DataView, offset: number): Rgba {
  return {
    r: view.getUint16(offset),
    g: view.getUint16(offset + 2),
    b: view.getUint16(offset + 4),
    a: view.getUint16(offset + 6),
  };
}

/** Colours as farbfeld pixels. */
export function pixelBytes(colours: readonly Rgba[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(colours.length * 8));
  colours.forEach(({ r, g, b, a }, i) => {
    view.setInt32(i * 8, (r << 16) | g);
    view.setInt32(i * 8 + 4, (b << 16) | a);
  });
  return new Uint8Array(view.buffer);
}

/** A colour of four channels, each from 0 to 1. */
export interface UnitRgba {
  readonly r: number;
  readonly g: number;
  readonly b: number;
  readonly a: number;
}

/** The nearest number from 0 to 1. NaN gives 0. */
export function clamp(value: number): number {
  return value > 0 ? Math.min(value, 1) : 0;
}

/** A number from 0 to 1 as a channel value: clamped, then truncated. */
export function channelOf(unit: number): number {
  return (clamp(unit) * FULL) | 0;
}

export function toUnit({ r, g, b, a }: Rgba): UnitRgba {
  return { r: r / FULL, g: g / FULL, b: b / FULL, a: a / FULL };
}

/** Clamps and truncates each channel. It undoes `toUnit` exactly. */
export function fromUnit({ r, g, b, a }: UnitRgba): Rgba {
  return { r: channelOf(r), g: channelOf(g), b: channelOf(b), a: channelOf(a) };
}
