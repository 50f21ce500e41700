import { addConvolution, addGeometric, certainCount } from "./count-law.js";
import type { Means, Plan, TailTransform } from "./plan.js";
import type { Runs } from "./runs.js";

/** The tables take 80 bytes for each pair of servers. */
const MOST_SERVERS = 3500;
/** 2^−n by n, down to where it underflows. */
const HALVINGS = Float64Array.from({ length: 1000 }, (_, n) => 2 ** -n);

/**
 * Any line or ring, in O(K³). Taking a server out of a run leaves two independent runs (Bonald, Comte and Mathieu,
 * Propositions 5 and 7). One pass down, over the chance that each run arises, then serves all classes.
 */
export function planArcs(runs: Runs): Plan {
  const size = runs.rates.length;
  const terms = size > MOST_SERVERS ? Number.POSITIVE_INFINITY : size ** 3 / (runs.ring ? 2 : 6) + 4 * size ** 2;
  return {
    method: `recursion over the runs of a ${runs.ring ? "ring" : "line"}`,
    means: { cost: 13 * terms, run: () => means(runs) },
    tails: { cost: 9 * terms, run: () => new ArcTable(runs).tails() },
    counts: (most) => ({ cost: terms * (30 + 0.6 * most ** 2), run: () => new ArcTable(runs).counts(most) }),
  };
}

function means(runs: Runs): Means {
  const table = new ArcTable(runs);
  const [delays, unused] = [0, 1].map(() => new Float64Array(runs.classes.length));
  table.tails()(0, 0, delays, unused);
  const { logEmpty, idle } = table.whole();
  return { logEmpty, delays, utilization: Float64Array.from(runs.positions, (position) => 1 - idle[position]) };
}

/** Z and the gap of every run. A run is stored by its start and again by its end, so that inner loops read in order. */
class ArcTable {
  private readonly size: number;
  /** Twice over, so that a run need not wrap. */
  private readonly rates: Float64Array;
  private readonly gaps: Float64Array;
  private readonly confined: Float64Array;
  /** Z as a mantissa and a power of two, as it can leave the range of a double. */
  private readonly byStart: Float64Array;
  private readonly byEnd: Float64Array;
  private readonly powersByStart: Int32Array;
  private readonly powersByEnd: Int32Array;
  /** After `weigh`: μ_k Z(run − k) for each server of a run, in some common scale. */
  private readonly weights: Float64Array;
  private power = 0;

  constructor(private readonly runs: Runs) {
    this.size = runs.rates.length;
    this.rates = Float64Array.from([...runs.rates, ...runs.rates]);
    [this.gaps, this.confined, this.byStart, this.byEnd] = [0, 0, 1, 1].map((value) => this.blank().fill(value));
    [this.powersByStart, this.powersByEnd] = [0, 1].map(() => new Int32Array(this.gaps.length));
    this.weights = new Float64Array(this.size);
    this.fillGaps();
    for (let length = 1; length <= this.size; length++) {
      for (let start = 0; start < this.starts(length); start++) {
        const [head, tail] = [this.at(start, length), this.at(start + length, length)];
        const value = this.weigh(start, length) / this.gaps[head];
        const shift = Math.floor(Math.log2(value));
        this.byStart[head] = this.byEnd[tail] = value / 2 ** shift;
        this.powersByStart[head] = this.powersByEnd[tail] = this.power + shift;
      }
    }
  }

  /** ln ψ, and the chance that the server at each position is idle. */
  whole(): { logEmpty: number; idle: Float64Array } {
    const root = this.at(0, this.size);
    const scale = this.gaps[root] / this.weigh(0, this.size);
    return {
      logEmpty: -Math.log(this.byStart[root]) - this.powersByStart[root] * Math.LN2,
      idle: this.weights.map((weight, k) => (weight * scale) / this.rates[k]),
    };
  }

  /** At s = 0 the transform is the mean response time. */
  tails(): TailTransform {
    const { size, gaps, weights } = this;
    const [headRe, headIm, tailRe, tailIm] = [0, 1, 2, 3].map(() => this.blank());
    return (re, im, outRe, outIm) => {
      for (const values of [headRe, headIm, tailRe, tailIm]) values.fill(0);
      headRe[this.at(0, size)] = 1;
      for (let length = size; length > 0; length--) {
        for (let start = 0; start < this.starts(length); start++) {
          const [head, tail] = [this.at(start, 0), this.at(start + length, length)];
          const here = head + length;
          const [enterRe, enterIm] = [headRe[here] + tailRe[tail], headIm[here] + tailIm[tail]];
          const leave = gaps[here] + re;
          const scale = 1 / (leave * leave + im * im);
          headRe[here] = (enterRe * leave + enterIm * im) * scale;
          headIm[here] = (enterIm * leave - enterRe * im) * scale;
          const share = gaps[here] / this.weigh(start, length);
          const [x, y] = [headRe[here] * share, headIm[here] * share];
          if (this.isRing(length)) {
            for (let k = 0; k < size; k++) {
              headRe[this.at(k + 1, size - 1)] += weights[k] * x;
              headIm[this.at(k + 1, size - 1)] += weights[k] * y;
            }
            continue;
          }
          for (let k = 0; k < length; k++) {
            headRe[head + k] += weights[k] * x;
            headIm[head + k] += weights[k] * y;
            tailRe[tail - 1 - k] += weights[k] * x;
            tailIm[tail - 1 - k] += weights[k] * y;
          }
        }
      }
      this.sumEnclosing(headRe, outRe);
      this.sumEnclosing(headIm, outIm);
    };
  }

  /** A run holds a geometric number of jobs of its own, beside those of the two runs that it splits into. */
  counts(most: number): Float64Array {
    const none = certainCount(most);
    const laws: Float64Array[] = new Array(this.gaps.length).fill(none);
    for (let length = 1; length <= this.size; length++) {
      for (let start = 0; start < this.starts(length); start++) {
        const law = new Float64Array(most + 1);
        const total = this.weigh(start, length);
        for (let k = 0; k < length; k++) {
          const before = this.isRing(length) ? none : laws[this.at(start, k)];
          const after = laws[this.at(start + k + 1, this.isRing(length) ? length - 1 : length - 1 - k)];
          addConvolution(law, before, after, this.weights[k] / total);
        }
        const here = this.at(start, length);
        addGeometric(law, this.confined[here] / (this.confined[here] + this.gaps[here]));
        laws[here] = law;
      }
    }
    return laws[this.at(0, this.size)];
  }

  private blank(): Float64Array {
    return new Float64Array(this.size * (this.size + 1));
  }

  private at(position: number, length: number): number {
    return (position % this.size) * (this.size + 1) + length;
  }

  /** The number of runs of a length. */
  private starts(length: number): number {
    return this.runs.ring && length < this.size ? this.size : this.size - length + 1;
  }

  private isRing(length: number): boolean {
    return this.runs.ring && length === this.size;
  }

  private fillGaps(): void {
    const { size, gaps, confined } = this;
    const ending = this.blank();
    let all = 0;
    for (const { traffic, start, length } of this.runs.classes) {
      ending[this.at(start + length, length)] += traffic;
      all += traffic;
    }
    for (let end = 0; end < size; end++) {
      for (let here = this.at(end, 1); here <= this.at(end, size); here++) ending[here] += ending[here - 1];
    }
    for (let start = 0; start < size; start++) {
      let capacity = 0;
      for (let length = 1; length <= size && start < this.starts(length); length++) {
        const here = this.at(start, length);
        capacity += this.rates[start + length - 1];
        confined[here] = length === size ? all : confined[here - 1] + ending[this.at(start + length, length)];
        gaps[here] = capacity - confined[here];
      }
    }
  }

  /** Fills `weights` and `power` for a run, and returns the weights' total. */
  private weigh(start: number, length: number): number {
    const { byStart, byEnd, powersByStart, powersByEnd, rates, weights } = this;
    if (this.isRing(length)) return this.weighRing();
    const head = this.at(start, 0);
    const tail = this.at(start + length, length - 1);
    let power = -1;
    for (let k = 0; k < length; k++) power = Math.max(power, powersByStart[head + k] + powersByEnd[tail - k]);
    let total = 0;
    for (let k = 0; k < length; k++) {
      const halvings = power - powersByStart[head + k] - powersByEnd[tail - k];
      const scale = halvings < HALVINGS.length ? HALVINGS[halvings] : 0;
      total += weights[k] = rates[start + k] * byStart[head + k] * byEnd[tail - k] * scale;
    }
    this.power = power;
    return total;
  }

  /** Taking a server out of the whole ring leaves one run. */
  private weighRing(): number {
    const rests = this.runs.rates.map((_, k) => this.at(k + 1, this.size - 1));
    this.power = Math.max(...rests.map((rest) => this.powersByStart[rest]));
    this.weights.set(
      rests.map((rest, k) => this.rates[k] * this.byStart[rest] * 2 ** (this.powersByStart[rest] - this.power)),
    );
    return this.weights.reduce((total, weight) => total + weight);
  }

  /** For each class, the sum of `values` over the runs that hold it. It overwrites them. */
  private sumEnclosing(values: Float64Array, out: Float64Array): void {
    const { size } = this;
    const whole = values[this.at(0, size)];
    const longer = new Float64Array(size);
    for (let length = size - 1; length > 0; length--) {
      for (let start = 0; start < this.starts(length); start++) {
        const here = this.at(start, length);
        longer[start] += values[here];
        const earlier = length < size - 1 && (start > 0 || this.runs.ring);
        values[here] = longer[start] + (earlier ? values[this.at(start + size - 1, length + 1)] : 0);
      }
    }
    for (const [i, { start, length }] of this.runs.classes.entries()) {
      out[i] = whole + (length < size ? values[this.at(start, length)] : 0);
    }
  }
}
