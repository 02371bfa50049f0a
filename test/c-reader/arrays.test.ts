import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readCArray } from "../../src/c-reader/read.js";
import { run, scratchWithFixtures, sh, succeeded } from "../support/commands.js";
import { hex } from "../support/pictures.js";
import { seededRandom } from "../support/random.js";
import { testWith } from "../support/tools.js";

const read = (source) => hex(readCArray(Buffer.from(source), "a", { define: [], warn() {} }));

describe("--from-c", () => {
  const PLAIN_C = [
    ["unsigned char a[] = {0x1F, 0XaB, 200, 017, 0b101, 0, 7u, 9UL,};", "1fabc80f05000709"],
    ["signed char a[] = {-1, -128, 'A', '\\n', '\\x7f', '\\'', ','};", "ff80410a7f272c"],
    ["unsigned char a[4] = {1};", "01000000"],
    ["#define ROW 3 // bytes\nunsigned char a[2][ROW] = {{1}, {2, 3}};", "010000020300"],
    ['unsigned char a[6] = "\\1\\xfe" "z//";', "01fe7a2f2f00"],
    ["/* char a[] = {9}; */ unsigned char a[] = { 1, // 2, }\n 3 /* }, 4 */ };", "0103"],
    ['char *s = "a[] = {9}", aa[] = {8}; extern char a[]; char a[] = {1}; char b[] = {2};', "01"],
    ["const unsigned short a[2] __attribute__((aligned(4))) = {0xF800, 1};", "00f80100"],
    ["unsigned int a[] = {0x00000011, 0x00001111};", "1100000011110000"],
    ["short b[] = {1}, a[] = {1, 2};", "01000200"],
    ["#define N 2\nchar a[][N * 4 / 2] = {{1}, {2}};", "0100000002000000"],
    ["const unsigned int a[] = {0x11223344, 5};", "4433221105000000"],
    ["#define ROW (32 / 8)\nconst unsigned char a[2][ROW] = {{1, 2}, {3, 4}};", "0102000003040000"],
    ["typedef unsigned short pixel;\nconst pixel a[] = {0, 31};", "00001f00"],
    ["typedef char row[3], *other; typedef row line; line a[] = {{1}, {2}};", "010000020000"],
    ["char a[][2] = {1, 2, 3};", "01020300"],
    ['char a[] = "ab";', "616200"],
    ['char a[][3] = {"a", "bc"}, b[] = {"x"};', "610000626300"],
    ['char a[4] = {"ab"};', "61620000"],
    [
      "unsigned char a[] = {~0x80, 1 << 3 | 1, (unsigned char)0x1ff, 7 > 3 ? 2 : 1, !5};",
      "7f09ff0200",
    ],
    ["short a[] = {(signed char)0x80, (unsigned char)-1};", "80ffff00"],
    [
      "#define RGB(r, g) ((r) << 8 | (g))\n#define RED RGB(1, RGB(0, 2))\nshort a[] = {RED};",
      "0201",
    ],
    ["#define PAIR 1, 2\n#define a a\nchar a[] = {PAIR, PAIR};", "01020102"],
    ["#define N 1\n#undef N\n#define N 2\nchar a[N] = {N};", "0200"],
    [
      "#define B 2\nchar a[] = {\n#if X\n1,\n#elif B == 2 && !defined(X)\n2,\n#else\n3,\n#endif\n};",
      "02",
    ],
    ["#define ROW 1, \\ \n 2,\nconst unsigned char a[] = { ROW 3 };", "010203"],
    ["char a[] = {0x\\\n1\\\r\n2, // \\\n3,\n/\\\n* 4, *\\\n/ 5};", "1205"],
    [
      '#define GLOB "img/*.png"\n#define ON 1\n/* logo */\nchar a[] = {\n#if ON\n1\n#else\n2\n#endif\n};',
      "01",
    ],
    ["#define P(x) (bool)(x)\nchar a[] = { P(0x40) << 1 | P(4) };", "03"],
    ["bool a[] = {2, 0, 256};", "010001"],
    ['char a[] = "\\e\\u00e9" u8"é";', "1bc3a9c3a900"],
    ["uint_least16_t a[] = {1};", "0100"],
    ["unsigned char a[] = {~0u >> 28, ~0x80u, -7 / 2, -1 < 1u, 0 && 1 / 0};", "0f7ffd0000"],
    ["#if -1 < 1u\nchar a[] = {1};\n#else\nchar a[] = {2};\n#endif", "02"],
    [
      "#define H(x) 0x ## x\n#define ALL(...) __VA_ARGS__\n#define G H\nchar a[] = {ALL(G(1f), 2)};",
      "1f02",
    ],
    ["#define L(x, ...) x, ## __VA_ARGS__\nchar a[] = {L(1), L(2, 3)};", "010203"],
    [
      "_Alignas(char[4]) _Alignas(4) __attribute__((aligned(sizeof(char) * 2))) short a[] = {1};",
      "0100",
    ],
    ['char *page = R"x(\n/* ")x"; char a[] = {1};', "01"],
    ["#if 0\n#if 1\nchar a[] = {1}; it's\n#else\n#endif\n#else\nchar a[] = {2};\n#endif", "02"],
    ["/* In Python:\na = [9]\n*/\nchar a[] = {1};", "01"],
    ["unsigned a[] = {0xffffffff - 1, 2};", "feffffff02000000"],
    ["int a[] = {0xff << 24 | 0xffffff};", "ffffffff"],
    ["extern const char a[4]; const char a[] = {1};", "01000000"],
    ["#define X\n#define D defined(X)\nchar a[] = {\n#if D\n1\n#else\n2\n#endif\n};", "01"],
    [
      '#define N 1\n#pragma push_macro("N")\n#undef N\n#define N 2\n#pragma pop_macro("N")\nchar a[] = {N};',
      "01",
    ],
    ["typedef unsigned px __attribute__((__mode__(__HI__))); px a[] = {1};", "0100"],
  ];

  test.each([
    ...PLAIN_C,
    ["const uint8_t PROGMEM a[] = {B01010101, B1};", "5501"],
    ["static const byte a [ W * H / 8 ] U8X8_PROGMEM =\n{\n1\n};", "01"],
    ["constexpr uint8_t a[]{0b1111'0000};", "f0"],
    ["const int a[] = {1, 2};", "0102"],
    ["ALIGNED(sizeof(uint32_t)) const uint8_t a[] = {1};", "01"],
    ["const uint16_t ALIGNED(2 * sizeof(char)) a[] = {1};", "0100"],
    ["IN_FLASH(uint16_t) a[] = {1};", "0100"],
    ["char a[] = {\n#if not defined(X) and (0 or 1)\n1\n#endif\n};", "01"],
    ["#define a_big_endian (0)\nshort a[] = {1};", "0100"],
    ["#define a_big_endian false\nshort a[] = {1};", "0100"],
    ["#define a_big_endian true\nshort a[] = {1};", "0001"],
    ["prog_uint16_t a[] = {0x1f};", "1f00"],
    ["[[gnu::used]] const uint16_t a [[gnu::used]] [2] [[gnu::used]] = {1};", "01000000"],
    ["char\u00a0a[] = {1,\u00a02};", "0102"],
    ["namespace x { typedef char px; } namespace y { typedef short px; px a[] = {1}; }", "0100"],
    ["const IMG_BYTE uint16_t a[] = {1};", "0100"],
    ["constexpr std::array<uint8_t, 3> a = {0x18, 0x3c};", "183c00"],
    ["std::array<std::array<uint16_t, 2>, 2> a{{{1}, {{2, 3}}}};", "0100000002000300"],
    [
      "using pixel = uint16_t; const int N = 2; pixel a[N] = {static_cast<uint8_t>(257)};",
      "01000000",
    ],
    ["#ifdef LARGE_FONTS\nchar a[] = {1};\n#endif", "01"],
    ["a = bytearray(b'\\x00ab\\q\\n')", "0061625c710a"],
    ["_a = b'x'\na =\\\nb'\\x01'\\\nb\"'\"\nb = b'y'", "0127"],
    ["a: bytes = bytes([  # it's\n  0x18, 0b11, 1_0,\n])", "18030a"],
    ["a = bytearray((1, 2))", "0102"],
  ])("reads %j", (source, bytes) => {
    expect(read(source)).toBe(bytes);
  });

  testWith("cc")("reads what the compiler reads", () => {
    const cwd = scratchWithFixtures();
    for (const [source, bytes] of PLAIN_C) {
      const main = "int main(void) { fwrite(a, sizeof a, 1, stdout); }";
      writeFileSync(
        join(cwd, "t.c"),
        `#include <stdbool.h>\n#include <stdint.h>\n#include <stdio.h>\n${source}\n${main}\n`,
      );
      expect(hex(succeeded(sh("cc -w t.c && ./a.out", { cwd }))), source).toBe(bytes);
    }
  });

  testWith("cc")("random expressions have the compiler's values, or are refused", () => {
    const random = seededRandom(3);
    const pick = (text) => text.split(" ").at(random(text.split(" ").length));
    const expression = (depth) => {
      if (depth === 0) return pick("0 1 3 7 0x80 255 1000 0x7fff 5u 0x80000000 'a'");
      const inner = () => expression(random(depth));
      if (random(4) === 0) return `${pick("- ~ ! (uint8_t) (int8_t) (uint16_t)")} (${inner()})`;
      return `${inner()} ${pick("+ - * / % << >> & | ^ < >= == != && ||")} ${inner()}`;
    };
    const taken = Array.from({ length: 1500 }, () => expression(3)).flatMap((text) => {
      try {
        return [{ text, bytes: read(`uint32_t a[] = {${text}};`) }];
      } catch {
        return [];
      }
    });
    expect(taken.length).toBeGreaterThan(700);
    const cwd = scratchWithFixtures();
    const array = `uint32_t a[] = {${taken.map(({ text }) => text).join(",\n")}};`;
    const main = "int main(void) { fwrite(a, sizeof a, 1, stdout); }";
    writeFileSync(join(cwd, "t.c"), `#include <stdint.h>\n#include <stdio.h>\n${array}\n${main}\n`);
    const compiled = hex(succeeded(sh("cc -w t.c && ./a.out", { cwd }))).match(/.{8}/g);
    expect(taken.filter(({ bytes }, i) => bytes !== compiled[i])).toEqual([]);
  });

  const HAS_INCLUDE = "#if __has_include(<x.h>)\nchar a[] = {1};\n#else\nchar a[] = {2};\n#endif";
  const CHOICE = '#include "absent.h"\nchar a[] = {\n#if INVERTED\n15,\n#else\n240,\n#endif\n};';

  test.each([
    [CHOICE, [], "f0", "a depends on INVERTED"],
    [CHOICE, ["INVERTED"], "0f"],
    [CHOICE, ["INVERTED=0"], "f0"],
    [
      "#include <x.h>\n#ifdef BIG\nchar a[] = {1};\n#else\nchar a[] = {2};\n#endif",
      [],
      "02",
      "on BIG",
    ],
    [
      "#include <x.h>\n#if BIG\n#define N 2\n#else\n#define N 1\n#endif\nint x;\nchar a[N] = {7};",
      [],
      "07",
      "on BIG",
    ],
    [
      "#ifndef A_H\n#define A_H\n#include <x.h>\n#ifdef AVR\n#else\n#define PROGMEM\n#endif\nchar a[] PROGMEM = {1};\n#ifdef X\n#endif\n#endif",
      [],
      "01",
    ],
    [
      "#include <x.h>\n#ifdef W\ntypedef short px;\n#else\ntypedef char px;\n#endif\npx a[] = {1};",
      [],
      "01",
      "on W",
    ],
    [
      "#include <x.h>\n#if W\nconst int N = 2;\n#else\nconst int N = 1;\n#endif\nchar a[N] = {1};",
      [],
      "01",
      "on W",
    ],
    [
      "#include <x.h>\n#define N 1\n#if W\n#undef N\n#define N 2\n#endif\nchar a[N] = {1};",
      [],
      "01",
      "on W",
    ],
    ["#define V -1\n#if V == -1\nchar a[] = {1};\n#else\nchar a[] = {2};\n#endif", [], "01"],
    ["#if DEMO\nchar a[] = {\n#if DEPTH == 8\n1\n#else\n2\n#endif\n};\n#endif", ["DEPTH=8"], "01"],
    ["#define\nshort *p, a[] = {true};", [], "0100"],
    ["typedef char img[2]; const img a = {1};", [], "0100"],
    ["using img = std::array<uint8_t, 2>; const img a = {1};", [], "0100"],
    ['"""\na = b"x"\n"""\na = [1, 2]', [], "0102"],
    ["char a[2][ROW] = {{1}, {2}};", [], "0102", 'depends on "ROW"'],
    ["char a[2][ROW] = {{1}, {2}};", ["ROW=2"], "01000200"],
    ["#include <x.h>\n#if W\nshort\n#else\nchar\n#endif\na[] = {1};", [], "01", "on W"],
    [
      "#include <x.h>\n#if W\n#define E 2\n#else\n#define E\n#endif\nchar a[] = {1, E};",
      [],
      "01",
      "on W",
    ],
    [
      "#include <x.h>\n#ifndef W\n#define Y\n#endif\n#ifdef Y\nchar a[] = {1};\n#endif",
      [],
      "01",
      "on W",
    ],
    ["#include <x.h>\nchar a[] = {\n#if 1 || W\n1\n#endif\n};", [], "01"],
    ["#ifdef __AVR__\nchar a[] = {1};\n#else\nchar a[] = {2};\n#endif", [], "02", "on __AVR__"],
    [
      "#if X\n#if W\ntypedef char px;\n#else\ntypedef short px;\n#endif\npx a[] = {1};\n#endif",
      [],
      "01",
      "does not tell its size",
    ],
    ["uint32_t a[] = {~0u >> 8};", [], "ffffff00", 'compilers differ on "~ 0u >> 8"'],
    ["char a[] = {~0ul >> 28};", [], "0f", "compilers differ"],
    ["short a[] = {'\\x80'};", [], "80ff", "compilers differ"],
    ["uint32_t a[] = {255 << 16 | 255 << 8};", [], "00ffff00"],
    ["uint32_t a[] = {255 << 24 | 8 >> 3};", [], "010000ff"],
    ["char a[] = {(prog_uchar)-1, (GFX_U8)+2, (MY_BYTE)0x103};", [], "ff0203"],
    ["char a[] = {(START_BYTE) + 1};", [], "01", "(START_BYTE), which is taken as a cast"],
    ["char a[] = {(START_BYTE) + 1};", ["START_BYTE=7"], "08"],
    ["char a[] = {(MY_BYTE)-1};", ["MY_BYTE=uint8_t"], "ff"],
    ["typedef char MY_BYTE; char a[] = {(MY_BYTE)-1};", [], "ff"],
    ["char a[(LAST_BYTE) + 1] = {1, 2};", [], "0102", 'depends on "LAST_BYTE"'],
    ["#ifndef __FONT_H__\nchar a[] = {1};\n#define __FONT_H__\n#endif", [], "01"],
    [
      "#ifdef __AVR__\n#define ROM __flash\n#else\n#define ROM const\n#endif\nROM char a[] = {1};",
      [],
      "01",
    ],
    [
      "#ifndef __ICCARM__\n#define AL __attribute__((aligned(4)))\n#endif\nchar a[] AL = {1};",
      [],
      "01",
    ],
    ["char a[] = {1,\n#if X\n2,\n#endif\n#ifdef __GNUC__\n3\n#endif\n};", [], "01", "on __GNUC__"],
    [HAS_INCLUDE, [], "02", "--define __has_include(...)=VALUE"],
    [HAS_INCLUDE, ["__has_include(...)=1"], "01"],
    ["uint16_t a[] = {(255 << 24 | 0x123456) >> 8 & 0xf800, '\\xb0' & 0xff};", [], "0010b000"],
    ["uint16_t a[] = {(255 << 24) >> 24 & 0x1ff};", [], "ff01", "compilers differ"],
    ["pixel a[] = {1};", [], "01", "does not tell its size"],
    ["CRGB a[] = {0x123456};", [], "56341200", "taken as 32 bits"],
    ["pixel a[] = {1};", ["pixel=uint16_t"], "0100"],
  ])(
    "what a header could change gets a warning, and --define settles it (%#)",
    (input, defines, bytes, warning) => {
      const args = [
        "8",
        "auto",
        "B",
        "--from-c",
        "a",
        ...defines.flatMap((text) => ["--define", text]),
      ];
      const { stdout, stderr } = run("bit2ff", args, { input });
      expect(stderr).toMatch(warning ?? /^$/);
      expect(hex(run("ff2bit", ["B"], { input: stdout }).stdout)).toBe(bytes);
    },
  );

  test("a literal has the bytes of its file, whatever their encoding", () => {
    expect(read(Buffer.from('char a[] = "éÿ";', "latin1"))).toBe("e9ff00");
    expect(read(Buffer.from("char a[] = {'é'};", "latin1"))).toBe("e9");
    expect(read(Buffer.from('\ufeffchar a[] = "é";', "utf16le"))).toBe("c3a900");
  });

  test("a long literal is read whole", () => {
    const source = Buffer.from(`a = b"${"x".repeat(15e6)}"`);
    expect(readCArray(source, "a", { define: [], warn() {} }).length).toBe(15e6);
  });

  test.each([
    ["xrgb8888", true],
    ["rgb565be", true],
    ["l16be", true],
    ["rgb565", false],
    ["l8", false],
  ])("words for %s get a warning only if it is high byte first", (format, warns) => {
    const input = "const uint32_t a[] = { 0xff6600, 0x0000ff };";
    const args = ["2", "1", format, "--from-c", "a"];
    expect(run("bit2ff", args, { input }).stderr).toMatch(warns ? /a_big_endian=1/ : /^$/);
    expect(run("bit2ff", [...args, "--define", "a_big_endian=0"], { input }).stderr).toBe("");
  });

  test("takes a BOM, UTF-16 and CRLF", () => {
    const source = "\ufeff// café\r\nchar a[] = {\r\n1, // one\r\n2\r\n};";
    for (const encoding of ["utf8", "utf16le"])
      expect(read(Buffer.from(source, encoding))).toBe("0102");
  });

  test.each([
    ["char x[] = {1}; int y[2] = {2, 3};", 'the input has no array "a"; it has x, y'],
    ["int main(void) { return 0; }", "it has none"],
    ["char a[] = {1,\n256};", "line 2: 256 does not fit an element of a"],
    ["char a[] = {1,\n\nFOO};", 'line 3: a has "FOO" where a number belongs'],
    ["char a[] = {1 2};", 'a has "2" where a number belongs'],
    ["char a[] = {[3] = 1};", 'a has "[" where'],
    ["char a[] = {1 << 32};", 'a has "<<" where'],
    ["char a[] = {0xffffffff};", "does not fit"],
    ["char a[] = {(START_BYTE)};", "START_BYTE=VALUE"],
    ["const int N = (START_BYTE) + 1; char a[] = {N};", 'a has "N" where'],
    ['char a[] = {"ab", 1};', 'a has "1" where } belongs'],
    [Array.from({ length: 203 }, (_, i) => `char b${i}[] = {1};`).join(""), "b199 and 3 more"],
    ["char a[] = {'ab'};", "where a number belongs"],
    ['char a[] = "\\u12";', "where a valid string belongs"],
    ['char a[] = "ab;\n', "where a valid string belongs"],
    ["#define F(x, y) x\nchar a[] = {F(1)};", 'a has "F(...)" where'],
    ["#define S(x) #x\nchar a[] = {S(1)};", 'a has "#x" where'],
    ["char a[] = {1, \\\n\\ \n2,\n?};", "line 4: "],
    ["const float N = 3; char a[] = {N / 2 * 2};", 'a has "N" where'],
    ["const int N = 1; void f() { const int N = 2; } char a[] = {N};", 'a has "N" where'],
    ["#if X\n#if Y\nshort\n#else\nchar\n#endif\na[] = {1};\n#endif", "not of 8, 16 or 32-bit"],
    ["#if 1\n".repeat(300), "nested over 100 deep"],
    ["a = b'1", "never closed"],
    ["char a[] = {1 / 0};", 'a has "/" where'],
    ['char a[] = {\n#include "data.inc"\n};', 'a has "#include'],
    ['char a[] = {\n#if __has_include("x")\n1,\n#endif\n2};', "cannot be worked out"],
    ["char a[2][2] = {1, {2}};", "braces for only some of a row"],
    ["struct point a[] = {1, 2};", "not of 8, 16 or 32-bit integers"],
    ['const char *a[] = {"x"};', "not of 8, 16 or 32-bit integers"],
    [`char a[] = {${"(".repeat(50_000)}};`, "where a number belongs"],
    [
      `#define F(x) x x x x x x x x\nchar a[] = {${"F(".repeat(200)}1${")".repeat(200)}};`,
      "macros are over",
    ],
    ["a = bytearray(8)", "is not written out"],
    ["a = bytes([1] * 8)", 'has "*" where a byte belongs'],
    ["a = bytes([256])", 'has "256" where a byte belongs'],
    ["char a[] = {1, 2", "the source ends inside a"],
    ["char a[1] = {1, 2};", "a has 2 values where its size allows 1"],
    ["char a[] = {1};\nchar a[] = {2};", "line 2: a is defined again"],
    ["extern const int a[40];", "the input only declares a"],
    ["uint64_t a[] = {1};", "not of 8, 16 or 32-bit integers"],
    ["char a[][N] = {{1}, {2, 3}};", "the rows of a differ in length"],
    ["int a[] = {0xf800};", "could be 16 or 32 bits"],
    ["char a[999999999] = {0};", "over the limit of 8388608 values"],
    [`char a[] = ${"{".repeat(50_000)}`, "not an array of numbers"],
  ])("refuses bad source %#", (source, message) => {
    expect(() => read(source)).toThrow(message);
  });
});

test.each([
  ['a = b"1"\na += b"2"', /line 2: a is changed after/],
  ['a = bytearray(b"1")\na.extend(b"2")', /line 2: a is changed after/],
  ['a = bytearray(b"1")\na[0] = 9', /line 2: a is changed after/],
  ["#if 1 / 0\nchar a[] = {1};\n#else\nchar a[] = {2};\n#endif", /"#if 1 \/ 0", which cannot/],
  ["#if X\n#define Y\nchar a[] = {\n#ifdef Y\n1\n#endif\n};\n#endif", /where a number belongs/],
  [`char a[] = "${"x".repeat(15e6)}";`, /limit of 8388608 values/],
])("source that would be misread is refused (%#)", (source, message) => {
  expect(() => read(source)).toThrow(message);
});
