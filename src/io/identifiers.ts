// The names that C, C++ and Python let a variable have, and how any text becomes one.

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

/** Python's keywords, and the one name that our modules need. */
const TAKEN_IN_PYTHON = new Set(
  `False None True and as assert async await break class continue def del elif else except finally
  for from global if import in is lambda nonlocal not or pass raise return try while with yield
  __debug__ bytearray`.split(/\s+/),
);

export function isPythonName(name: string): boolean {
  return /^[A-Za-z_]\w*$/.test(name) && !TAKEN_IN_PYTHON.has(name);
}

/**
 * The macros, types and objects of C's standard headers. Functions are left out: `clock` and `exit`
 * are usual names for icons, and most programs never include the header that declares them.
 */
const TAKEN_BY_HEADERS = `__[A-Za-z]\\w*__ __cplusplus _Pragma
  NULL EOF WEOF BUFSIZ FILE errno stdin stdout stderr noreturn va_list jmp_buf
  (size|ssize|ptrdiff|max_align|nullptr|wint|wctype|wctrans|mbstate|fpos|l{0,2}div|time|clock)_t
  (float|double|sig_atomic)_t u?int((_least|_fast)?(8|16|32|64)|ptr|max)_t
  U?INT((_LEAST|_FAST)?(8|16|32|64)|PTR|MAX)?_(MIN|MAX|WIDTH) CHAR_BIT MB_(LEN|CUR)_MAX
  ([SUW]?CHAR|U?SHRT|U?L?LONG|SIZE|PTRDIFF|WINT|SIG_ATOMIC|RAND|FILENAME|FOPEN|TMP)_(MIN|MAX|WIDTH)
  (FLT|L?DBL)_[A-Z0-9_]+ (PRI|SCN)[diouxX](LEAST|FAST)?(8|16|32|64|MAX|PTR)
  EXIT_(SUCCESS|FAILURE) SEEK_(SET|CUR|END) _IO[FLN]BF L_tmpnam CLOCKS_PER_SEC TIME_UTC
  EDOM ERANGE EILSEQ SIG(ABRT|FPE|ILL|INT|SEGV|TERM|_DFL|_ERR|_IGN)
  LC_(ALL|COLLATE|CTYPE|MONETARY|NUMERIC|TIME) FP_(INFINITE|NAN|NORMAL|SUBNORMAL|ZERO)
  NAN INFINITY HUGE_VAL[FL]?`;

/** The same for gcc on Unix, and for Arduino.h on every board. Other programs may use these names. */
const TAKEN_ON_SOME_SYSTEMS = `linux unix M_(E|PI|PI_[24]|[12]_PI|2_SQRTPI|SQRT2|SQRT1_2|LN2|LN10|LOG2E|LOG10E)
  ARDUINO F_CPU PROGMEM HIGH LOW INPUT INPUT_PULLUP OUTPUT LED_BUILTIN CHANGE FALLING RISING
  PI HALF_PI TWO_PI DEG_TO_RAD RAD_TO_DEG EULER SERIAL DISPLAY LSBFIRST MSBFIRST DEFAULT EXTERNAL
  INTERNAL DEC HEX OCT BIN B[01]{1,8} boolean byte word Print Printable Serial Stream String`;

const [HEADER_NAME, SYSTEM_NAME] = [TAKEN_BY_HEADERS, TAKEN_ON_SOME_SYSTEMS].map(
  (names) => new RegExp(`^(${names.replace(/\s+/g, "|")})$`),
);

/** Whether C and C++ let a variable have this name after the standard headers too. */
export function isFreeBesideHeaders(name: string): boolean {
  return isFreeName(name) && !HEADER_NAME.test(name);
}

function isFreeEverywhere(name: string): boolean {
  return isFreeBesideHeaders(name) && !SYSTEM_NAME.test(name) && isPythonName(name);
}

/**
 * Any text as a name, by default one for C, C++ and Python at once. `_` stands for each other
 * character, and makes a leading digit or a reserved word legal.
 */
export function identifierFor(
  text: string,
  isFree: (name: string) => boolean = isFreeEverywhere,
): string {
  const word = text.replace(/\W/gu, "_").replace(/^(?=\d)/, "_");
  return isFree(word) ? word : `${word}_`;
}
