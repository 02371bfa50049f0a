/** Sizes that every compiler agrees on, then those that a name such as `prog_uint16_t` spells out. */
const SIZES: readonly [RegExp, number][] = [
  [/^(char|bool|u?int8_t)$/, 1],
  [/^(short|u?int16_t)$/, 2],
  [/^u?int32_t$/, 4],
  [/(^|_)(u?char|byte|u?int8(_t)?|[us]8)$/i, 1],
  [/(^|_)(u?short|word|u?int16(_t)?|[us]16)$/i, 2],
  [/(^|_)(dword|u?int32(_t)?|[us]32)$/i, 4],
];

/** The bytes in a value of the type that has these words, if they tell. */
export function sizeOf(type: readonly string[]): number | undefined {
  return SIZES.find(([name]) => type.some((word) => name.test(word)))?.[1];
}

/** Whether the type is plainly no integer of 8, 16 or 32 bits. */
export function isOtherType(type: readonly string[]): boolean {
  return /int64|\*|\b([us]64|long long|float|double|struct|union)\b/.test(type.join(" "));
}
