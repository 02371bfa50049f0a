import { dirname } from "node:path";

// Programs that the tests start must not depend on the caller's shell, locale or settings. Only the
// tests that install the package get those back, since npm needs them to reach its registry.
const KEPT = /^(PATH|TMPDIR|CI|SEED|PLAN9|VITEST.*)$/;
globalThis.callersEnvironment = { ...process.env };
for (const name of Object.keys(process.env)) if (!KEPT.test(name)) delete process.env[name];
Object.assign(process.env, {
  PATH: `${dirname(process.execPath)}:${process.env.PATH}:/usr/sbin:/sbin`,
  HOME: "/nonexistent",
  SHELL: "/bin/sh",
  LC_ALL: "C.UTF-8",
});
process.umask(0o022);
