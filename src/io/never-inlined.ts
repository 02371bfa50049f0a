/**
 * Keeps V8 from inlining a function, which it cannot do through a proxy. A loop that is a closure
 * over its buffers treats them as constants, and would lose that inside its caller.
 */
export function neverInlined<Loop extends (...args: never[]) => void>(loop: Loop): Loop {
  return new Proxy(loop, {});
}
