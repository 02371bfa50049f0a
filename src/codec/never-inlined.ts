/**
 * Keeps V8 from inlining a function, which it cannot do through a proxy. Inside a converter's large
 * generator, the per-pixel loops measured slower than on their own.
 */
export function neverInlined<Work extends (...args: never[]) => unknown>(work: Work): Work {
  return new Proxy(work, {});
}
