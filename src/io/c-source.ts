const KEYWORDS = new Set(
  `alignas alignof asm auto bool break case char const constexpr continue default do double else
  enum extern false float for goto if inline int long nullptr register restrict return short signed
  sizeof static static_assert struct switch thread_local true typedef typeof union unsigned void
  volatile while _Alignas _Alignof _Atomic _Bool _Complex _Generic _Imaginary _Noreturn
  _Static_assert _Thread_local`.split(/\s+/),
);

/** Arduino sketches are C++, so the header must compile as that too. */
const TAKEN_IN_CPP = new Set(
  `and and_eq bitand bitor catch char16_t char32_t char8_t class co_await co_return co_yield compl
  concept const_cast consteval constinit decltype delete dynamic_cast explicit export friend main
  mutable namespace new noexcept not not_eq operator or or_eq private protected public
  reinterpret_cast requires static_cast std template this throw try typeid typename using virtual
  wchar_t xor xor_eq`.split(/\s+/),
);

export function isCIdentifier(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name) && !KEYWORDS.has(name);
}

/** Whether both C and C++ let a variable have this name. */
export function isFreeName(name: string): boolean {
  return isCIdentifier(name) && !TAKEN_IN_CPP.has(name);
}

/** Any text as a name: `_` stands for each other character, and makes a digit or a keyword legal. */
export function identifierFor(text: string, isFree: (name: string) => boolean): string {
  const word = text.replace(/\W/gu, "_").replace(/^(?=\d)/, "_");
  return isFree(word) ? word : `${word}_`;
}

/**
 * A C string literal, in ASCII, of any text or bytes. An octal escape has three digits so that it
 * cannot swallow the next character, and `?` is escaped because of trigraphs.
 */
export function cString(text: string | Uint8Array): string {
  const escaped = Buffer.from(text)
    .toString("latin1")
    .replace(/["?\\]/g, "\\$&")
    .replace(/[^ -~]/g, (byte) => `\\${byte.charCodeAt(0).toString(8).padStart(3, "0")}`);
  return `"${escaped}"`;
}

/** The macro which tells a reader that the words of the array `name` are stored high byte first. */
export function bigEndianMacro(name: string): string {
  return `${name}_big_endian`;
}
