import { describe, expect } from "vitest";
import { sh, succeeded } from "../../support/commands.js";
import { OURS, PLAN9PORT } from "./servers.js";

const EXPECTED = `a é f=one f=two <-c><d>
-1 4294967295 -2 2 -9223372036854775808 18446744073709551615
-ff ffffff01 FF 0xff 010 101 0000beef 0x10000000000
[   42] [42   ] [-0042] [+42] [ 42] [007] [   1] []
1,234,567 4464 65535 1
[   é] [é   ] [éè] [x] [  c] % <nil>
1.500000 3.14   -2.000 1.234568e+04 0.25
6 abcdef
7 1234567
1000
plain '' 'it''s' [  'a b']
outer: inner 1
2.68 3 0.3 1e+01 0.00 0.10000000000000000000 0
1e+06 0.0001 1.50000 1E-05 -0001.50 3. 100000000000000000000000.000000
NaN  +Inf -Inf
+1 12,345 1,234,567 1:2345 0 0
é   😀 é 😀 é 'a b' 26 'a' 'it''' [ 'é ']
6 'a b '
<a><b c><it's><><xy z>
<><a><b><><c><>
<a><b##c#>
3 abc
<aèb><c>
3
2211 88776655 8877665544332211
`;

describe.each([OURS, PLAN9PORT])("on $name", ({ test, link }) => {
  test("options, formats and fields are as Plan 9's manual has them", () => {
    const output = succeeded(sh(`${link("libc", "libc.c")} -aé -fone -f two -- -c d`));
    expect(String(output)).toBe(EXPECTED);
  });
});

OURS.test("printf's %u works, and an unknown verb stops the use of arguments", () => {
  const source = `#include <u.h>
    #include <libc.h>
    void threadmain(int argc, char **argv) {
      USED(argc); USED(argv);
      print("%u days, %lu.5 %zu", ~0U, 2UL, sizeof(u32int));
      print(" %s %Y %s", "a", 1, "b");
      print(" 100%");
    }`;
  const program = OURS.link("verbs", "verbs.c", `cat > verbs.c <<'END'\n${source}\nEND`);
  expect(String(succeeded(sh(program)))).toBe("4294967295 days, 2.5 4 a %Y %s 100%");
});
