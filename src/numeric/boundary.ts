export interface BoundaryOptions {
  /** Whether to try whole numbers only. */
  readonly whole?: boolean;
  /** How near is near enough, relative to the answer. */
  readonly tolerance?: number;
}

/**
 * The value nearest to `outside` for which `holds` is true, given that it is true at `inside`, false at `outside` and
 * changes once between them. Unlike a root, the answer is always on the side where it holds. Neither end is negative.
 */
export function findBoundary(
  holds: (x: number) => boolean,
  inside: number,
  outside: number,
  { whole = false, tolerance = 0 }: BoundaryOptions = {},
): number {
  let [good, bad] = [inside, outside];
  for (;;) {
    const [low, high] = [Math.min(good, bad), Math.max(good, bad)];
    // Halving the logarithm crosses many orders of magnitude in a few steps.
    const middle = low > 0 && high > 4 * low ? Math.sqrt(low * high) : (low + high) / 2;
    const next = whole ? Math.floor(middle) : middle;
    if (next <= low || next >= high || high - low <= tolerance * low) return good;
    if (holds(next)) good = next;
    else bad = next;
  }
}
