// A cheap model of the backlog representation, Z = E[exp Σ λ_j min t_k]: belief propagation on a grid of backlogs.
// It is exact, up to the grid, where the graph of jobs and servers has no cycle. Every array holds two layers: the
// real traffic, and traffic lowered by STEP × each job's weight. Their difference is a derivative of log Z.
import { largest, smallest } from "../../../src/numeric/arrays.js";
import { findRoot } from "../../../src/numeric/root.js";

export const GRID = 28;
export const WIDTH = 2 * GRID;
export const STEP = 1e-4;

/** Exponents stay below this, so that no product leaves the range of a double. */
const LARGEST_EXPONENT = 600;

export class CavityField {
  /** The backlog at each grid point, and the width of its cell. */
  readonly points = new Float64Array(GRID);
  readonly widths = new Float64Array(GRID);
  /** P(t_k ≥ point) for each server. */
  readonly tails: Float64Array;
  /** Each job's weight in the second layer. A change takes effect when the job is next attached. */
  readonly weights: Float64Array;
  private readonly beliefs: Float64Array;
  /** exp(λ·point), for each job. */
  private readonly growth: Float64Array;
  private readonly messages: Float64Array[];
  private readonly factors = new Float64Array(WIDTH);
  private scratch = new Float64Array(0);

  /** `reach` is the greatest backlog to represent, in service times of the slowest server. */
  constructor(
    rates: Float64Array,
    readonly traffic: Float64Array,
    readonly writes: Float64Array,
    reach: number,
  ) {
    const [first, last] = [0.12 / largest(rates), reach / smallest(rates)];
    const ratio = findRoot((b) => Math.log((first * Math.expm1(b * GRID)) / b / last), 1e-3, 20);
    for (let g = 0; g < GRID; g++) {
      this.points[g] = (first * Math.expm1(ratio * (g + 0.5))) / ratio;
      this.widths[g] = first * Math.exp(ratio * (g + 0.5));
    }
    this.beliefs = new Float64Array(rates.length * WIDTH);
    this.tails = new Float64Array(rates.length * WIDTH);
    for (const [k, rate] of rates.entries()) {
      for (let i = 0; i < WIDTH; i++) {
        const exponent = rate * this.points[i % GRID];
        this.beliefs[k * WIDTH + i] = exponent > LARGEST_EXPONENT ? 0 : this.widths[i % GRID] * Math.exp(-exponent);
      }
      this.normalize(k);
    }
    this.growth = new Float64Array(traffic.length * GRID);
    for (const [j, rate] of traffic.entries()) {
      for (let g = 0; g < GRID; g++)
        this.growth[j * GRID + g] = Math.exp(Math.min(LARGEST_EXPONENT, rate * this.points[g]));
    }
    this.weights = traffic.slice();
    const none = new Float64Array(0);
    this.messages = Array.from(traffic, () => none);
  }

  /** Writes the tails that `server` would have without the job that holds it in `slot`. */
  cavityTails(server: number, job: number, slot: number, out: Float64Array, at: number): void {
    const { beliefs } = this;
    const message = this.messages[job];
    for (let layer = 0; layer < WIDTH; layer += GRID) {
      const [b, m, o] = [server * WIDTH + layer, slot * WIDTH + layer, at + layer];
      let total = 0;
      for (let g = GRID - 1; g >= 0; g--) {
        total += beliefs[b + g] / message[m + g];
        out[o + g] = total;
      }
      const scale = 1 / total;
      for (let g = 0; g < GRID; g++) out[o + g] *= scale;
    }
  }

  /** What `weigh` found: E[exp(λ min t)] in each layer, and the job's mean time. */
  first = 0;
  second = 0;
  time = 0;

  /** Weighs a job on servers whose least backlog has the tails `joint`. */
  weigh(job: number, joint: Float64Array): void {
    const { growth, points } = this;
    let [first, second, moment, below, belowMoment] = [0, 0, 0, 0, 0];
    for (let g = 0; g < GRID; g++) {
      const value = growth[job * GRID + g];
      first += (value - below) * joint[g];
      second += (value - below) * joint[GRID + g];
      moment += (value * points[g] - belowMoment) * joint[g];
      below = value;
      belowMoment = value * points[g];
    }
    this.first = first;
    this.second = second;
    this.time = moment / first;
  }

  /** The factor by which so much write traffic multiplies a server's law, in both layers. */
  writeFactors(amount: number): Float64Array {
    const { factors, points } = this;
    for (let g = 0; g < GRID; g++) {
      factors[g] = Math.exp(Math.min(LARGEST_EXPONENT / 4, amount * points[g]));
      factors[GRID + g] = factors[g] / (1 + STEP * amount * points[g]);
    }
    return factors;
  }

  /** Writes the tails that a server would have with that write traffic, and returns the jobs that it would add. */
  tilt(tails: Float64Array, at: number, amount: number, out: Float64Array): number {
    const factors = this.writeFactors(amount);
    let [first, second, moment] = [0, 0, 0];
    for (let g = GRID - 1; g >= 0; g--) {
      const mass = (tails[at + g] - (g < GRID - 1 ? tails[at + g + 1] : 0)) * factors[g];
      first += mass;
      second += (tails[at + GRID + g] - (g < GRID - 1 ? tails[at + GRID + g + 1] : 0)) * factors[g];
      moment += mass * this.points[g];
      out[g] = first;
      out[GRID + g] = second;
    }
    for (let g = 0; g < GRID; g++) [out[g], out[GRID + g]] = [out[g] / first, out[GRID + g] / second];
    return (first / second - 1) / STEP + (amount * moment) / first;
  }

  detach(job: number, set: readonly number[]): void {
    const { beliefs } = this;
    const message = this.messages[job];
    for (let slot = 0; slot < set.length; slot++) {
      const [b, m] = [set[slot] * WIDTH, slot * WIDTH];
      for (let i = 0; i < WIDTH; i++) beliefs[b + i] /= message[m + i];
      this.normalize(set[slot]);
    }
  }

  /** Sends each server the factor E[exp(λ min(t, least backlog of the job's other servers))], times that of its writes. */
  attach(job: number, set: readonly number[]): void {
    const { beliefs, tails, growth, points } = this;
    const size = set.length * WIDTH;
    if (this.messages[job].length < size) this.messages[job] = new Float64Array(size);
    if (this.scratch.length < size + WIDTH) this.scratch = new Float64Array(size + WIDTH);
    const [message, others] = [this.messages[job], this.scratch];
    const written = this.writes[job] > 0 ? this.writeFactors(this.writes[job]) : undefined;
    for (const k of written ? set : []) {
      for (let i = 0; i < WIDTH; i++) beliefs[k * WIDTH + i] *= (written as Float64Array)[i];
      this.normalize(k);
    }

    // The product over the other servers is that of those before times that of those after.
    others.fill(1, 0, WIDTH);
    for (let slot = 1; slot < set.length; slot++) {
      const [o, t] = [slot * WIDTH, set[slot - 1] * WIDTH];
      for (let i = 0; i < WIDTH; i++) others[o + i] = others[o - WIDTH + i] * tails[t + i];
    }
    others.fill(1, size, size + WIDTH);
    for (let slot = set.length - 2; slot >= 0; slot--) {
      const [o, t] = [slot * WIDTH, set[slot + 1] * WIDTH];
      for (let i = 0; i < WIDTH; i++) {
        others[size + i] *= tails[t + i];
        others[o + i] *= others[size + i];
      }
    }

    const lowered = STEP * this.weights[job];
    for (let slot = 0; slot < set.length; slot++) {
      const [o, b] = [slot * WIDTH, set[slot] * WIDTH];
      let [first, second, below, belowSecond] = [0, 0, 0, 0];
      for (let g = 0; g < GRID; g++) {
        const value = growth[job * GRID + g];
        const valueSecond = value / (1 + lowered * points[g]);
        first += (value - below) * others[o + g];
        second += (valueSecond - belowSecond) * others[o + GRID + g];
        below = value;
        belowSecond = valueSecond;
        message[o + g] = first;
        message[o + GRID + g] = second;
        beliefs[b + g] *= first;
        beliefs[b + GRID + g] *= second;
      }
      for (let i = 0; written && i < WIDTH; i++) message[o + i] *= written[i];
      this.normalize(set[slot]);
    }
  }

  private normalize(server: number): void {
    const { beliefs, tails } = this;
    for (let at = server * WIDTH; at < (server + 1) * WIDTH; at += GRID) {
      let total = 0;
      for (let g = GRID - 1; g >= 0; g--) {
        total += beliefs[at + g];
        tails[at + g] = total;
      }
      const scale = 1 / total;
      for (let g = 0; g < GRID; g++) {
        beliefs[at + g] *= scale;
        tails[at + g] *= scale;
      }
    }
  }
}
