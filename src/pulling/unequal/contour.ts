import { type Complex, plus, times } from "../../numeric/complex.js";

/** Functions of u = ln z that have period 2πi, are real on the real axis, and have no pole off it. */
export interface Integrands {
  /** Their values, and a direction in which they fall. */
  at(u: Complex): { readonly values: readonly Complex[]; readonly downhill: Complex };
  /** The distance from 0 over which they first change much. */
  readonly scale: number;
  /** No step is longer, so that none passes over a narrow peak. */
  readonly longestStep: number;
  readonly mostNodes: number;
}

/** An integral is the sum, over the nodes, of the imaginary part of weight × value. */
export interface Node {
  readonly u: Complex;
  readonly weight: Complex;
}

/** Kronrod's 15-point rule on [−1, 1] from the middle outward: a node, its weight, and its weight in Gauss's 7. */
const HALF_RULE = [
  [0, 0.20948214108472782, 0.4179591836734694],
  [0.20778495500789848, 0.20443294007529889, 0],
  [0.4058451513773972, 0.19035057806478542, 0.3818300505051189],
  [0.5860872354676911, 0.1690047266392679, 0],
  [0.7415311855993945, 0.14065325971552592, 0.27970539148927664],
  [0.8648644233597691, 0.10479001032225019, 0],
  [0.9491079123427585, 0.06309209262997856, 0.1294849661688697],
  [0.9914553711208126, 0.022935322010529224, 0],
];
const RULE = [...HALF_RULE.slice(1).map(([x, ...weights]) => [-x, ...weights]), ...HALF_RULE];
/** A step's error, as a share of the size of all terms so far. */
const TOLERANCE = 1e-13;
const NEGLIGIBLE = 1e-17;
/** The most that the terms of an integral may exceed it by, which keeps eight digits. */
const WORST_CANCELLATION = 1e5;
/** The path leans at most this far from the upward direction, in radians, which keeps it clear of the poles. */
const STEEPEST_LEAN = 0.9;
const ZERO: Complex = { re: 0, im: 0 };

interface Step {
  readonly nodes: Node[];
  readonly parts: { sum: Complex; difference: Complex; size: number }[];
  readonly downhill: Complex;
}

function stepFrom(integrands: Integrands, from: Complex, half: Complex): Step {
  const nodes = RULE.map(([x, weight]) => ({ u: plus(from, half, 1 + x), weight: plus(ZERO, half, weight / Math.PI) }));
  const found = nodes.map(({ u }) => integrands.at(u));
  const parts = found[0].values.map((_, j) => {
    let [sum, difference, size] = [ZERO, ZERO, 0];
    for (const [i, { weight }] of nodes.entries()) {
      const term = times(weight, found[i].values[j]);
      sum = plus(sum, term);
      difference = plus(difference, term, 1 - RULE[i][2] / RULE[i][1]);
      size += Math.abs(term.re) + Math.abs(term.im);
    }
    return { sum, difference, size };
  });
  return { nodes, parts, downhill: found[found.length - 1].downhill };
}

/**
 * The mean of each function over the unit circle, all of which are above 0. By Cauchy's theorem any path from u = 0 up
 * to Im u = π gives it, so this one bends downhill, where the functions die out and do not oscillate. The steps
 * adapt, so a pole next to 0 costs only the logarithm of its distance. Null when rounding or cost forbids it.
 */
export function integrateRound(integrands: Integrands): { means: number[]; nodes: Node[] } | null {
  const nodes: Node[] = [];
  const [means, sizes]: number[][] = [[], []];
  let [u, lean, length] = [ZERO, 0, integrands.scale];
  for (let spent = 0; spent < integrands.mostNodes; spent += RULE.length) {
    const left = (Math.PI - u.im) / Math.cos(lean);
    length = Math.min(length, left, integrands.longestStep);
    const half = { re: (length / 2) * Math.sin(lean), im: (length / 2) * Math.cos(lean) };
    const step = stepFrom(integrands, u, half);
    // Kronrod's rule has over 1.5 times the order of Gauss's, whose error the difference measures.
    const errors = step.parts.map(({ difference, size }, j) =>
      size === 0 ? 0 : (Math.hypot(difference.re, difference.im) / size) ** 1.5 / (1 + (sizes[j] ?? 0) / size),
    );
    const error = Math.max(...errors) / TOLERANCE;
    if (!(error <= 1)) {
      length /= 2;
      continue;
    }
    nodes.push(...step.nodes);
    for (const [j, { sum, size }] of step.parts.entries()) {
      means[j] = (means[j] ?? 0) + sum.im;
      sizes[j] = (sizes[j] ?? 0) + size;
    }
    if (length === left)
      return means.every((mean, j) => mean * WORST_CANCELLATION > sizes[j]) ? { means, nodes } : null;
    u = plus(u, half, 2);
    const faded = step.parts.every(({ size }, j) => (size / length) * Math.PI <= NEGLIGIBLE * sizes[j]);
    const wanted = faded ? 0 : Math.atan2(step.downhill.re, step.downhill.im);
    lean = Math.max(-STEEPEST_LEAN, Math.min(STEEPEST_LEAN, wanted));
    length *= faded ? 6 : Math.min(2, 0.9 * error ** -0.05);
  }
  return null;
}
