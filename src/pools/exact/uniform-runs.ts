import { addConvolution, addGeometric, certainCount } from "./count-law.js";
import { allEqual, type Means, type Plan, type TailTransform } from "./plan.js";
import type { Runs } from "./runs.js";

/** The most classes of a line whose response times are tabled: 128 MB. */
const WIDEST_WINDOW = 4000;
/** The share of the mean job count that the classes' figures may leave unaccounted for. */
const SHORTFALL = 1e-11;
/** The length of line that is tried first, to see whether a longer one needs the full recursion. */
const PROBED = 16_384;

/**
 * A line or ring of equal servers in which every run of d has the same traffic, in O(K²): all runs of one length are
 * alike (Bonald, Comte and Mathieu, Proposition 6 and equation 28).
 */
export function planUniformRuns(runs: Runs): Plan | undefined {
  const { ring, rates, classes } = runs;
  const [size, { traffic, length: degree }] = [rates.length, classes[0]];
  if (classes.length !== (ring ? size : size - degree + 1) || traffic === 0 || !allEqual(rates)) return undefined;
  if (classes.some((row) => row.length !== degree || row.traffic !== traffic)) return undefined;
  const lines = (): UniformLines => new UniformLines(ring ? size - 1 : size, rates[0], traffic, degree);
  const cost = 2 * size ** 2;
  const settles = size > PROBED && new UniformLines(PROBED, rates[0], traffic, degree).settled;
  return {
    method: `recursion over the run lengths of a uniform ${ring ? "ring" : "line"}`,
    means: {
      cost: settles ? 2 * PROBED ** 2 + 100 * size : cost,
      run: (spare) => (ring ? ringMeans(lines()) : lineMeans(lines(), runs, spare)),
    },
    ...(ring && { tails: { cost, run: () => ringTails(lines()) } }),
    counts: (most) => ({ cost: cost * (1 + 0.08 * most ** 2), run: () => counts(lines(), ring, most) }),
  };
}

/** Z and L of the lines of every length up to `size`. */
class UniformLines {
  readonly logWeights: Float64Array;
  readonly meanJobs: Float64Array;
  /** Z(n)/exp(slope·(n + 1)). The slope cancels from the recursion, and is reset when these drift out of range. */
  private readonly scaled: Float64Array;
  private slope = 0;
  /** Whether the ends of a line stopped feeling each other, so that the longer lines were not recurred over. */
  settled = false;
  private readonly chances: Float64Array;

  constructor(
    readonly size: number,
    readonly rate: number,
    readonly traffic: number,
    readonly degree: number,
  ) {
    [this.logWeights, this.meanJobs, this.scaled, this.chances] = [0, 1, 2, 3].map(() => new Float64Array(size + 1));
    const { logWeights, meanJobs, scaled } = this;
    scaled[0] = 1;
    for (let n = 1; n <= size && !this.settled; n++) {
      this.centreOn(n - 1);
      let [total, jobs] = [0, 0];
      for (let k = 0; k < n; k++) {
        const weight = scaled[k] * scaled[n - 1 - k];
        total += weight;
        jobs += weight * meanJobs[k];
      }
      scaled[n] = (rate * total) / this.gap(n);
      logWeights[n] = Math.log(scaled[n]) + this.slope * (n + 1);
      meanJobs[n] = (this.classes(n) * traffic) / this.gap(n) + (2 * jobs) / total;
      if (n % 512 === 0 && n >= 8 * degree) this.extendIfSettled(n);
    }
  }

  /**
   * ln Z and L are linear in the length, but for terms that fade exponentially. Once those are lost in rounding from
   * n/4 on, they are far below it from n/2 on, and each further server adds the same.
   */
  private extendIfSettled(n: number): void {
    const series = [this.logWeights, this.meanJobs];
    const growth = (values: Float64Array, from: number): number => (values[2 * from] - values[from]) / from;
    this.settled = series.every((values) => Math.abs(growth(values, n / 4) / growth(values, n / 2) - 1) < 1e-12);
    if (!this.settled) return;
    for (const values of series) {
      const step = growth(values, n / 2);
      for (let longer = n + 1; longer <= this.size; longer++) values[longer] = values[n] + (longer - n) * step;
    }
    this.rescale(this.size);
  }

  classes(length: number): number {
    return Math.max(0, length - this.degree + 1);
  }

  gap(length: number): number {
    return length * this.rate - this.classes(length) * this.traffic;
  }

  /** The chance that each server of a line of n is the first to leave it. The array is reused. */
  splits(n: number): Float64Array {
    const { scaled, chances } = this;
    this.centreOn(n);
    let total = 0;
    for (let k = 0; k < n; k++) total += chances[k] = scaled[k] * scaled[n - 1 - k];
    for (let k = 0, scale = 1 / total; k < n; k++) chances[k] *= scale;
    return chances;
  }

  private centreOn(n: number): void {
    if (!(this.scaled[n] < 1e50 && this.scaled[n] > 1e-50)) this.rescale(n);
  }

  private rescale(n: number): void {
    this.slope = this.logWeights[n] / (n + 1);
    for (let k = 0; k <= this.size; k++) this.scaled[k] = Math.exp(this.logWeights[k] - this.slope * (k + 1));
  }
}

/** Taking any server out of a ring leaves a line. */
function ringMeans({ size, rate, traffic, logWeights, meanJobs }: UniformLines): Means {
  const [servers, load] = [size + 1, traffic / rate];
  const delay = (load / (1 - load) + meanJobs[size]) / (servers * traffic);
  return {
    logEmpty: Math.log1p(-load) - logWeights[size],
    delays: new Float64Array(servers).fill(delay),
    utilization: new Float64Array(servers).fill(load),
  };
}

function lineMeans(lines: UniformLines, { positions, classes }: Runs, spare: number): Means {
  const { size, rate } = lines;
  const idle = lines.splits(size).map((chance) => (chance * lines.gap(size)) / rate);
  const times = lineTimes(lines, spare);
  return {
    logEmpty: -lines.logWeights[size],
    delays: times && classes.map(({ start }) => times[start]),
    delayed: lines.meanJobs[size],
    utilization: Float64Array.from(positions, (position) => 1 - idle[position]),
  };
}

/**
 * The response time of each class of a line, which takes O(K³) (equation 23). A long line needs only a window:
 * more traffic never lowers a response time, so a class's time in a shorter line is a lower bound, and once these
 * bounds add up to the exact mean job count they are the answer. Null if the work allowed does not get that far.
 */
function lineTimes(lines: UniformLines, spare: number): Float64Array | null {
  const count = lines.classes(lines.size);
  const reach = (work: number): number => Math.min(WIDEST_WINDOW, Math.floor(Math.cbrt(4 * work)));
  const width = count <= reach(spare) ? count : reach(spare / 8);
  // If each further server still changes the growth of the job count at half the window, the bounds will not close.
  const growth = (length: number): number => lines.meanJobs[length] - lines.meanJobs[length - 1];
  if (width < count && Math.abs(growth(lines.degree + (width >> 1)) / growth(lines.size) - 1) > 1e-5) return null;
  // By the numbers of servers to the left and to the right of the class.
  const table = new Float64Array(width * width);
  const times = new Float64Array(count);
  for (let others = 0; others < width; others++) {
    const length = others + lines.degree;
    const chances = lines.splits(length);
    for (let left = 0, right = others; left <= right; left++, right--) {
      let time = 1 / lines.gap(length);
      for (let k = 0, at = right * width + left - 1; k < left; k++) time += chances[k] * table[at - k];
      for (let k = 0, at = left * width + right - 1; k < right; k++) time += chances[k] * table[at - k];
      table[left * width + right] = table[right * width + left] = time;
    }
    if (others % 16 > 0 && others < width - 1) continue;
    let total = 0;
    for (let i = 0; i < count; i++) {
      const left = Math.min(i, count - 1 - i, others >> 1);
      total += times[i] = table[left * width + others - left];
    }
    if (others === count - 1 || total * lines.traffic >= (1 - SHORTFALL) * lines.meanJobs[lines.size]) return times;
  }
  return null;
}

/** `enter` transforms the rate at which runs of each length arise. All classes are alike, so each gets its share. */
function ringTails(lines: UniformLines): TailTransform {
  const servers = lines.size + 1;
  const [enterRe, enterIm] = [0, 1].map(() => new Float64Array(servers + 1));
  return (re, im, outRe, outIm) => {
    enterRe.fill(0)[servers] = 1;
    enterIm.fill(0);
    let [totalRe, totalIm] = [0, 0];
    for (let n = servers; n >= lines.degree; n--) {
      const gap = n === servers ? n * (lines.rate - lines.traffic) : lines.gap(n);
      const scale = 1 / ((gap + re) ** 2 + im * im);
      const x = (enterRe[n] * (gap + re) + enterIm[n] * im) * scale;
      const y = (enterIm[n] * (gap + re) - enterRe[n] * im) * scale;
      const share = n === servers ? 1 : lines.classes(n) / servers;
      totalRe += share * x;
      totalIm += share * y;
      if (n === servers) {
        [enterRe[n - 1], enterIm[n - 1]] = [gap * x, gap * y];
        continue;
      }
      const chances = lines.splits(n);
      for (let k = 0; k < n; k++) {
        enterRe[k] += 2 * gap * x * chances[k];
        enterIm[k] += 2 * gap * y * chances[k];
      }
    }
    outRe.fill(totalRe);
    outIm.fill(totalIm);
  };
}

function counts(lines: UniformLines, ring: boolean, most: number): Float64Array {
  const laws = [certainCount(most)];
  for (let n = 1; n <= lines.size; n++) {
    const chances = lines.splits(n);
    const law = new Float64Array(most + 1);
    for (let k = 0; 2 * k < n; k++) addConvolution(law, laws[k], laws[n - 1 - k], chances[k] * (2 * k + 1 < n ? 2 : 1));
    addGeometric(law, (lines.classes(n) * lines.traffic) / (n * lines.rate));
    laws.push(law);
  }
  if (ring) addGeometric(laws[lines.size], lines.traffic / lines.rate);
  return laws[lines.size];
}
