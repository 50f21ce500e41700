import type { RingSolution, TiltedLaw } from "./tilted-law.js";

const MOST_WORK = 3e9;
const WIDEST_REACH = 2 ** 22;
/** Terms below this are dropped, so a sum must stay well above it. */
const SMALLEST_TERM = 1e-290;
const SMALLEST_SUM = 1e-260;
/** What is cut off is at most e^−36 of each sum. */
const MARGIN = 36;

/** The law of the sum of two variables, all three listed from −reach to reach. */
function convolve(a: Float64Array, b: Float64Array): Float64Array {
  const reach = (a.length - 1) / 2;
  const result = new Float64Array(a.length);
  const [first, last] = [b.findIndex((p) => p > SMALLEST_TERM), b.findLastIndex((p) => p > SMALLEST_TERM)];
  for (let i = 0; i < a.length && first >= 0; i++) {
    const weight = a[i];
    if (weight < SMALLEST_TERM) continue;
    const shift = i - reach;
    const end = Math.min(last, a.length - 1 - shift);
    for (let j = Math.max(first, -shift); j <= end; j++) result[j + shift] += weight * b[j];
  }
  return result;
}

function convolutionPower(single: Float64Array, power: number): Float64Array {
  if (power === 1) return single;
  const half = convolutionPower(single, Math.floor(power / 2));
  const even = convolve(half, half);
  return power % 2 === 0 ? even : convolve(even, single);
}

/**
 * T and B by convolving K − 1 copies of the law, in O(reach² log K). It adds only positive terms, so it serves tables
 * for which the Fourier sums cancel. Null when it would cost too much or leave the range of a double.
 */
export function solveByConvolution(servers: number, law: TiltedLaw): RingSolution | null {
  // How far to reach depends on how small the sums are. A first pass bounds them from below, and a second is enough.
  for (let rarity = 10; ; ) {
    const level = MARGIN + rarity + 2 * Math.log(servers);
    // Where some leads add up to more than the reach, the others add up to as much below, so the nearer side decides.
    const reach = 1 + Math.min(law.reachOfSum(servers, level, 1), law.reachOfSum(servers, level, -1));
    if (!(reach <= WIDEST_REACH) || 4.5 * reach ** 2 * Math.log2(servers - 1) > MOST_WORK) return null;
    const single = new Float64Array(2 * reach + 1).map((_, i) => law.at(i - reach));
    const others = convolutionPower(single, servers - 1);
    let [even, oneAhead, moment] = [0, 0, 0];
    for (let i = 0; i < single.length; i++) {
      const joint = single[i] * others[2 * reach - i];
      even += joint;
      if (i > 0) oneAhead += single[i] * others[2 * reach + 1 - i];
      if (i > reach) moment += (i - reach) * joint;
    }
    const least = Math.min(even, oneAhead, moment);
    const found = -Math.log(Math.max(least, SMALLEST_SUM));
    if (found > rarity) rarity = found + 1;
    else if (!(least > SMALLEST_SUM)) return null;
    else {
      return {
        throughput: (servers * law.tilt * oneAhead) / even,
        balance: (servers * moment) / even,
        leadLaw: () => ({
          from: -reach,
          probabilities: Array.from(single, (p, i) => (p * others[2 * reach - i]) / even),
        }),
      };
    }
  }
}
