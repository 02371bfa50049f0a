/** A user's pattern for picomatch, to which `(`, `)` and `|` would mark groups, as in "art (old)". */
export function plainGlob(pattern: string): string {
  return pattern.replace(/\\.|([()|])/g, (found, special) => (special ? `\\${special}` : found));
}
