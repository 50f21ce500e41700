import { StateCursor, stridesOf } from "./states.js";

/** Classes of exchangeable members under balanced fairness, with the rank of every state (see `tabulateRank`). */
export interface RankedClasses {
  readonly counts: readonly number[];
  /** The traffic of one member of each class. */
  readonly traffic: readonly number[];
  readonly rank: Float64Array;
}

/** Figures for one member of each class. Both lists are defined at zero traffic too. */
export interface StateSums {
  readonly logEmptyProbability: number;
  /** The mean response time of a job of unit size: mean jobs over traffic. */
  readonly responseTimes: number[];
  /** The mean rate while the member is active: traffic over the probability of that. */
  readonly throughputs: number[];
}

// Weights span thousands of orders of magnitude, so each is a mantissa within BLOCK^±1 and a whole power of BLOCK.
const BLOCK = 2 ** 128;
const POWERS = Float64Array.from({ length: 16 }, (_, i) => BLOCK ** (i - 8));
const POWER_OF_ZERO = -(2 ** 29);
/** Below this probability of being active, a member never holds two jobs, to rounding. */
const RARELY_ACTIVE = 1e-100;

function blockPower(power: number): number {
  return power < -8 ? 0 : POWERS[power + 8];
}

interface ScaledTotal {
  readonly total: number;
  readonly totalPower: number;
}

class ScaledArray {
  readonly mantissas: Float64Array;
  readonly powers: Int32Array;

  constructor(length: number) {
    this.mantissas = new Float64Array(length);
    this.powers = new Int32Array(length);
  }

  set(index: number, value: number, power: number): void {
    this.mantissas[index] = value;
    this.powers[index] = power;
    if (value > BLOCK || value < 1 / BLOCK) this.rescale(index);
  }

  private rescale(index: number): void {
    const value = this.mantissas[index];
    const shift = Math.trunc(Math.log2(value) / 128);
    this.mantissas[index] = value === 0 ? 0 : value / BLOCK ** shift;
    this.powers[index] = value === 0 ? POWER_OF_ZERO : this.powers[index] + shift;
  }
}

/** Equation (6): the weight of each state. Returns the total weight of all states but the empty one. */
function passUp({ counts, traffic, rank }: RankedClasses, scale: number, weights: ScaledArray): ScaledTotal {
  const { mantissas, powers } = weights;
  const [strides, sizes, rates] = [stridesOf(counts), Int32Array.from(counts), Float64Array.from(traffic)];
  const cursor = new StateCursor(counts, traffic, "empty");
  const { active, tails } = cursor;
  let total = 0;
  let totalPower = 0;
  weights.set(0, 1, 0);
  for (let state = 1; state < rank.length; state++) {
    cursor.up();
    let inflow = 0;
    let power = POWER_OF_ZERO;
    for (let k = 0; k < sizes.length; k++) {
      if (active[k] === 0) continue;
      const below = state - strides[k];
      const term = (sizes[k] - active[k] + 1) * rates[k] * mantissas[below];
      if (powers[below] <= power) inflow += term * blockPower(powers[below] - power);
      else {
        inflow = inflow * blockPower(power - powers[below]) + term;
        power = powers[below];
      }
    }
    weights.set(state, inflow / (scale * rank[state] - tails[0]), power);
    if (powers[state] > totalPower) {
      total *= blockPower(totalPower - powers[state]);
      totalPower = powers[state];
    }
    total += mantissas[state] * blockPower(powers[state] - totalPower);
  }
  return { total, totalPower };
}

/**
 * For each class, the sum over its members of the response time and of the chance of being active. Each weight is
 * replaced by G = (∂Z/∂weight) / (rank − traffic), which the states below it need.
 */
function passDown(
  { counts, traffic, rank }: RankedClasses,
  scale: number,
  cells: ScaledArray,
  { total, totalPower }: ScaledTotal,
): { times: Float64Array; busy: Float64Array } {
  const normalizer = total + blockPower(-totalPower);
  const { mantissas, powers } = cells;
  const [strides, sizes, rates] = [stridesOf(counts), Int32Array.from(counts), Float64Array.from(traffic)];
  const [times, busy, terms] = [0, 1, 2].map(() => new Float64Array(counts.length));
  const cursor = new StateCursor(counts, traffic, "full");
  const { active, tails } = cursor;
  for (let state = rank.length - 1; state >= 0; state--) {
    let power = 0;
    for (let k = 0; k < sizes.length; k++) {
      if (active[k] < sizes[k] && powers[state + strides[k]] > power) power = powers[state + strides[k]];
    }
    let onward = blockPower(-power);
    for (let k = 0; k < sizes.length; k++) {
      const above = state + strides[k];
      terms[k] =
        active[k] < sizes[k] ? (sizes[k] - active[k]) * mantissas[above] * blockPower(powers[above] - power) : 0;
      onward += rates[k] * terms[k];
    }
    const own = state === 0 ? 0 : onward / (scale * rank[state] - tails[0]);
    const share = mantissas[state] / normalizer;
    const flow = share * blockPower(powers[state] + power - totalPower);
    if (flow > 0) {
      const probability = share * blockPower(powers[state] - totalPower);
      for (let k = 0; k < sizes.length; k++) {
        times[k] += flow * (terms[k] + active[k] * own);
        busy[k] += probability * active[k];
      }
    }
    if (state === 0) break;
    cells.set(state, own, power);
    cursor.down();
  }
  return { times, busy };
}

/**
 * Theorem 3 of Bonald, Comte, Shah and de Veciana, "Poly-symmetry in processor-sharing systems", with the ranks
 * multiplied by each of `scales` in turn. It checks nothing, so the system must be stable at each.
 *
 * The paper repeats its pass for each class. But a class's response time is the derivative of ln Z in its traffic, so
 * one reverse pass gives them all, in O(states × classes), and adds only positive terms.
 */
export function sumOverStates(system: RankedClasses, scales: readonly number[]): StateSums[] {
  const { counts, traffic, rank } = system;
  const cells = new ScaledArray(rank.length);
  return scales.map((scale) => {
    const { total, totalPower } = passUp(system, scale, cells);
    const { times, busy } = passDown(system, scale, cells, { total, totalPower });
    const logNormalizer =
      totalPower === 0 ? Math.log1p(total) : Math.log(total + blockPower(-totalPower)) + totalPower * Math.log(BLOCK);
    return {
      logEmptyProbability: 0 - logNormalizer,
      responseTimes: counts.map((count, k) => times[k] / count),
      throughputs: counts.map((count, k) =>
        busy[k] > RARELY_ACTIVE ? (count * traffic[k]) / busy[k] : count / times[k],
      ),
    };
  });
}

/** The most loaded set of members, as the number of them in each class. Among ties it is the largest set. */
export function findTightestState({ counts, traffic, rank }: RankedClasses): { load: number; active: number[] } {
  // Submodularity makes the largest such set a union of whole classes, so only those are tried.
  const strides = stridesOf(counts);
  const cursor = new StateCursor(
    counts.map(() => 1),
    traffic.map((each, k) => each * counts[k]),
    "empty",
  );
  let [load, tightest, state] = [0, 0, 0];
  for (let set = 1; set < 2 ** counts.length; set++) {
    cursor.up();
    const lowest = 31 - Math.clz32(set & -set);
    state += counts[lowest] * strides[lowest] - (strides[lowest] - 1);
    const here = cursor.tails[0] / rank[state];
    if (here >= load * (1 - 1e-14)) [load, tightest] = [Math.max(load, here), set];
  }
  return { load, active: counts.map((count, k) => ((tightest >> k) & 1) * count) };
}
