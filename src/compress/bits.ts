/** The place of the highest 1, which is the logarithm to base 2, rounded down. */
export function highestBit(word: number): number {
  return 31 - Math.clz32(word);
}

export function lowestBit(word: number): number {
  return highestBit(word & -word);
}
