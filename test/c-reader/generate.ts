import { seededRandom } from "../support/random.js";

// biome-ignore format: a table
const TYPES = [
  "unsigned char", "signed char", "char", "short", "short unsigned int", "bool", "uint8_t", "int8_t",
  "uint16_t", "int16_t", "uint32_t", "int32_t", "uint_least8_t", "uint_least16_t", "int_least32_t",
];
const CASTS = [...TYPES, "int", "unsigned", "long", "unsigned long long", "int64_t", "_Bool"];
const NUMBERS = `0 1 2 7 017 0b101 0x80 0XfF 255 1000 0x7fff 0x8000 40000 5u 3L 9ull 0x80000000
  2147483648 0xffffffff 'a' '\\n' '\\'' '"' '\\377' '\\e'`.split(/\s+/);
const CHARACTERS =
  `a é 日 /* */ // ' \\" \\\\ \\n \\e \\0 \\177 \\xfe"" \\u00e9 \\U0001f600 } ; #if`.split(" ");
// biome-ignore format: a table
const GAPS = ["/**/", "/* it's \" */", "/* }; // */", "/*\n#endif\n*/", "/*/ é **/", "\t", "\f"];
const LINE_ENDS = ["\n", "\n", "\r\n", " // it's 1, }\n", ' // "\\\n 2,\n'];
// biome-ignore format: a table
const ATTRIBUTES = [
  "__attribute__ ( ( aligned ( sizeof ( short ) * 2 ) ) )", '__attribute__((unused,deprecated("};")))',
  "__attribute__((used)) __attribute__((aligned(4)))",
];

/** C that defines the array `a${seed}`. Its other names have the seed too, so that many can be joined. */
export function generateSource(seed) {
  const random = seededRandom(seed);
  const pick = (items) => items[random(items.length)];
  const maybe = (text) => (random(3) === 0 ? text : "");
  const some = (most, make) => Array.from({ length: 1 + random(most) }, make);
  const [macros, constants, functions] = [[], [], []];

  function expression(depth, leaves, hasCasts) {
    if (depth === 0) return pick(random(2) && leaves.length > 0 ? leaves : NUMBERS);
    const inner = () => expression(random(depth), leaves, hasCasts);
    return pick([
      () => `${inner()} ${pick("+ - * & | ^ < > <= >= == != && ||".split(" "))} ${inner()}`,
      () => `( ( ${inner()} ) ${pick(["<<", ">>"])} ( ( ${inner()} ) & 15 ) )`,
      () => `( ${inner()} ${pick(["/", "%"])} ( ( ${inner()} ) | 1 ) )`,
      () => `${pick(["-", "+", "~", "!"])} ${inner()}`,
      () => `( ${inner()} ? ${inner()} : ${inner()} )`,
      () => (hasCasts ? `( ${pick(CASTS)} ) ${inner()}` : `( ${inner()} )`),
      () => (functions.length > 0 ? `${pick(functions)} ( ${inner()} , ${inner()} )` : inner()),
    ])();
  }
  const value = () => expression(random(4), [...macros, ...constants], true);
  const test = () => expression(2, [...macros, "ABSENT"], false);
  const condition = () =>
    pick([
      `if ${test()}`,
      `if ! defined ( M${seed}_1 ) && ${test()}`,
      `ifdef M${seed}_2`,
      "ifndef NO",
    ]);
  const either = (make) =>
    `\n# ${condition()}\n${make()}\n${maybe(`# elif ${test()}\n${make()}\n`)}# else\n${make()}\n# endif\n`;
  const text = (most) => `"${some(most, () => pick(CHARACTERS)).join("")}"`;

  const lines = [];
  for (let i = 0; i < 4; i++) {
    const [macro, call, constant] = ["M", "F", "K"].map((letter) => `${letter}${seed}_${i}`);
    pick([
      () => {
        lines.push(either(() => `# define ${macro} ${expression(2, macros, false)}`));
        lines.push(`# define ${call}(x, ... ) x ## __VA_ARGS__`);
        macros.push(macro, `${call} ( M${seed} , _${i} )`);
      },
      () => {
        lines.push(`# define ${call}(x, y ) ${expression(2, ["x", "( y )", ...macros], false)}`);
        lines.push(`# define ${macro} ${call}`);
        functions.push(call, macro);
      },
      () => {
        lines.push(`static const ${pick(CASTS)} ${constant} = ${value()} ;`);
        constants.push(constant);
      },
      () => lines.push(`# define ${constant} ${text(5)}\nchar * s${constant} = ${text(5)} ;`),
      () => lines.push(`# if 0\nit's/*a${seed}[]={9};\n# error don't\n# endif`),
    ])();
  }

  const isText = random(5) === 0;
  let type = isText ? pick(TYPES.slice(0, 3)) : pick(TYPES);
  if (random(3) === 0) {
    lines.push(`typedef ${type} T${seed} ${maybe("__attribute__((unused))")} ;`);
    type = `T${seed}`;
  }
  const element = () => (random(3) ? `( ${type} ) ( ${value()} ) ,` : `${random(128)} ,`);
  const row = () => some(4, () => (random(6) ? element() : either(element))).join(" ");
  const string = () => some(2, () => text(4)).join(" ");
  const [size, values] = pick(
    isText
      ? [
          ["[ ]", string()],
          ["[ 40 ]", `{ ${string()} }`],
          ["[ ] [ 33 ]", `{ ${some(3, string).join(" , ")} }`],
        ]
      : [
          ["[ ]", `{ ${row()} }`],
          ["[ 2 * 3 ]", `{ ${row()} }`],
          ["[ ] [ 3 ]", `{ ${row()} }`],
          ["[ 3 ] [ 4 ]", `{ ${some(3, () => `{ ${row()} }`).join(" , ")} }`],
        ],
  );
  const attribute = () => maybe(pick(ATTRIBUTES));
  const before = `${maybe("_Alignas ( double )")} ${maybe("static")} ${attribute()} ${type}`;
  const neighbour = maybe(`b${seed} [ ] = { 1 } , * p${seed} ,`);
  lines.push(`${before} ${neighbour} a${seed} ${size} ${maybe(pick(ATTRIBUTES))} = ${values} ;\n`);

  // No literal above has a blank, so a comment may stand for any. A splice may go anywhere.
  return lines
    .join("\n")
    .replace(/[ \n]/g, (blank) =>
      blank === "\n" ? pick(LINE_ENDS) : random(6) ? " " : ` ${pick(GAPS)}`,
    )
    .replace(/[^\\\r\n]/gu, (c) => (random(60) ? c : c + pick(["\\\n", "\\ \n", "\\\r\n"])));
}
