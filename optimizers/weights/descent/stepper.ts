import type { ShareSpace } from "../space.js";

/** In steps. */
const [MEAN_MEMORY, SIZE_MEMORY] = [2, 20];

/**
 * Adam's rule: each option moves by its gradient's recent mean over its recent size. That needs no curvature, which
 * differs by orders of magnitude between options, and it slows down where the gradient is mostly noise.
 */
export class Stepper {
  private readonly means: Float64Array;
  private readonly squares: Float64Array;
  private steps = 0;

  constructor(private readonly space: ShareSpace) {
    [this.means, this.squares] = [0, 1].map(() => new Float64Array(space.jobOf.length));
  }

  /** `pace` is the longest move, as a part of a typical share. */
  next(point: Float64Array, gradient: Float64Array, pace: number): Float64Array {
    const { space, means, squares } = this;
    const { jobOf, sizes, starts } = space;
    this.steps++;
    const moves = space.centre(point, gradient).map((slope, e) => {
      means[e] += (slope - means[e]) / Math.min(this.steps, MEAN_MEMORY);
      squares[e] += (slope ** 2 - squares[e]) / Math.min(this.steps, SIZE_MEMORY);
      const j = jobOf[e];
      const typical = (point[e] + sizes[j] / (starts[j + 1] - starts[j])) / 2;
      return squares[e] > 0 ? (pace * typical * means[e]) / Math.sqrt(squares[e]) : 0;
    });
    return space.project(point.map((value, e) => value - moves[e]));
  }
}
