/** A network evaluated at one capacity of the link being sized. */
export interface Trial {
  readonly capacity: number;
  /** ln Z, which is −ln π(0). */
  readonly logNormalizer: number;
  /** The least throughput of any class, and that class. */
  readonly throughput: number;
  readonly slowest: number;
  /** For each class, ln P(a user is idle) less the value that gives the target. It is below 0 where the class misses. */
  readonly margins: Float64Array;
}

/** The rounding allowed for in ln Z, as a share of it. */
const NOISE = 1e-12;

/**
 * Whether it is proven that some class misses its target at every capacity between `trials[i]` and the next trial.
 *
 * P(idle) is Z without the user over Z, and both logarithms are convex and falling in the capacity. So a margin exceeds
 * its chord by no more than ln Z sags under its own, and the chords on either side limit that sag.
 */
export function missesThroughout(trials: readonly Trial[], i: number): boolean {
  if (i === 0) return false;
  const [before, left, right, after] = [trials[i - 1], trials[i], trials[i + 1], trials[i + 2]];
  const width = right.capacity - left.capacity;
  const noise = NOISE * before.logNormalizer;
  const change = (from: Trial, to: Trial, error: number): number =>
    ((to.logNormalizer - from.logNormalizer + error) * width) / (to.capacity - from.capacity);
  const own = change(left, right, 0);
  const bendLeft = Math.max(0, own - change(before, left, -noise));
  const bendRight = Math.max(0, (after ? change(right, after, noise) : 0) - own);
  // The sag is under a triangle, whose peak lies this share of the way across.
  const peak = bendRight > 0 ? bendRight / (bendLeft + bendRight) : 0;
  const sag = bendLeft * peak + noise;
  return left.margins.some((margin, k) => {
    const far = right.margins[k];
    return Math.max(margin, far, margin + peak * (far - margin) + sag) < 0;
  });
}
