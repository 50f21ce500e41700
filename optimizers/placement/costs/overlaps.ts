import { type CavityField, GRID, STEP, WIDTH } from "./cavity-field.js";

/** Past this many cells, pairs of servers share cells, which only adds a little noise. */
const MOST_CELLS = 2 ** 22;

/**
 * What belief propagation misses first: two jobs that share two servers. To second order such a pair adds
 * λ_i λ_j ∬ C_k C_l to log Z, where C_k(x, y) is the covariance of the events t_k > x and t_k > y.
 */
export class Overlaps {
  /** The traffic on each pair of servers, each job's counted with the weight of its degree. */
  private readonly shared: Float64Array;
  /** The integral is taken as a product of one factor a server. `slopes` holds the derivative of its logarithm. */
  private readonly factors: Float64Array;
  private readonly slopes: Float64Array;
  private readonly degreeWeights: number[] = [];
  private meanTails?: Float64Array;

  constructor(
    private readonly field: CavityField,
    private readonly servers: number,
    private readonly typicalDegree: number,
  ) {
    this.shared = new Float64Array(Math.min(servers ** 2, MOST_CELLS));
    this.factors = new Float64Array(servers);
    this.slopes = new Float64Array(servers);
  }

  /** Reads the servers' factors from the field. The first call also fixes the weights of the degrees. */
  retune(): void {
    const { field, servers, typicalDegree } = this;
    const mean = new Float64Array(WIDTH);
    for (let i = 0; i < field.tails.length; i++) mean[i % WIDTH] += field.tails[i] / servers;
    const others = mean.map((tail) => tail ** (typicalDegree - 2));
    for (let k = 0; k < servers; k++) {
      const at = k * WIDTH;
      this.factors[k] = this.strength(field.tails.subarray(at), others);
      const lowered = this.strength(field.tails.subarray(at + GRID), others.subarray(GRID));
      this.slopes[k] = Math.log(this.factors[k] / lowered) / STEP;
    }
    this.meanTails ??= mean;
  }

  /** The factor of a server with these tails, where `others` is the chance that a job's other servers lie above. */
  private strength(tails: Float64Array, others: Float64Array): number {
    const { points } = this.field;
    let [total, inner] = [0, 0];
    for (let g = 1; g < GRID; g++) {
      const width = (points[g] - points[g - 1]) * others[g];
      const own = width * (1 - tails[g]) ** 2;
      total += width * tails[g] ** 2 * (2 * inner + own);
      inner += own;
    }
    return Math.sqrt(total) + Number.MIN_VALUE;
  }

  private weightOf(degree: number): number {
    const mean = this.meanTails ?? new Float64Array(WIDTH);
    const at = (count: number): number =>
      this.strength(
        mean,
        mean.map((tail) => tail ** Math.max(0, count - 2)),
      );
    return at(degree) / at(this.typicalDegree);
  }

  private degreeWeight(degree: number): number {
    this.degreeWeights[degree] ??= this.weightOf(degree);
    return this.degreeWeights[degree];
  }

  private cell(a: number, b: number): number {
    return (a < b ? a * this.servers + b : b * this.servers + a) & (MOST_CELLS - 1);
  }

  /** Negative traffic takes a job away. */
  add(traffic: number, set: readonly number[]): void {
    const amount = traffic * this.degreeWeight(set.length);
    for (let i = 1; i < set.length; i++) for (let j = 0; j < i; j++) this.shared[this.cell(set[i], set[j])] += amount;
  }

  /** The sum over the set's pairs of (shared traffic) × (the integral) × (`level` + `slope` × its log-derivative). */
  cost(set: readonly number[], level: number, slope: number): number {
    const { factors, slopes } = this;
    let total = 0;
    for (let i = 1; i < set.length; i++) {
      for (let j = 0; j < i; j++) {
        const [a, b] = [set[i], set[j]];
        total += this.shared[this.cell(a, b)] * factors[a] * factors[b] * (level + slope * (slopes[a] + slopes[b]));
      }
    }
    return total * this.degreeWeight(set.length);
  }
}
