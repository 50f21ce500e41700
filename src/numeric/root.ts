/**
 * Where `f` crosses zero between `low` and `high`, at which its signs must differ, to a relative `tolerance`.
 * This is the Illinois method; it bisects when a step gains little or an end's value is infinite.
 */
export function findRoot(f: (x: number) => number, low: number, high: number, tolerance = 1e-13): number {
  let [a, b, fa, fb] = [low, high, f(low), f(high)];
  if (fa === 0) return a;
  let width = 2 * Math.abs(b - a);
  for (let step = 0; step < 400 && fb !== 0 && Math.abs(b - a) > tolerance * Math.abs(b); step++) {
    const secant = b - (fb * (b - a)) / (fb - fa);
    const slow = step % 3 === 2 && Math.abs(b - a) > width / 2;
    if (step % 3 === 2) width = Math.abs(b - a);
    const x = !slow && (secant - a) * (secant - b) < 0 ? secant : (a + b) / 2;
    const fx = f(x);
    if (Math.sign(fx) === Math.sign(fb)) fa /= 2;
    else [a, fa] = [b, fb];
    [b, fb] = [x, fx];
  }
  return b;
}
