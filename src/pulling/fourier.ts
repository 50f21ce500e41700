import {
  type Complex,
  conjugate,
  fourierSynthesis,
  over,
  plus,
  polar,
  polynomialAt,
  times,
} from "../numeric/complex.js";
import type { LeadLaw, RingSolution, TiltedLaw } from "./tilted-law.js";

/** The grid is fine enough that sums which alias to 0 have probability under e^−60. */
const ALIAS_LEVEL = 60;
/** The most that the terms of a sum may exceed it by, which keeps eleven digits. */
const WORST_CANCELLATION = 1e4;
/** In steps of Horner's rule; the rest of a node costs about `NODE_COST` of them. */
const MOST_WORK = 4e8;
const NODE_COST = 100;
const MOST_LAW_WORK = 3e8;
export const MOST_LEADS_LISTED = 2 ** 20;
/** The law is listed until the tilted law has this much left on each side. */
export const UNLISTED_MASS = 1e-16;

/** A point z = e^{iθ} of the circle, with z − 1 to full relative precision. */
interface Turn {
  readonly z: Complex;
  readonly step: Complex;
}

/** φ^{K−1} at θ = 2π·index/grid, doubled where it also stands for −θ. */
interface Node extends Complex {
  readonly index: number;
}

function turnBy(angle: number): Turn {
  const step = { re: -2 * Math.sin(angle / 2) ** 2, im: Math.sin(angle) };
  return { z: { re: 1 + step.re, im: step.im }, step };
}

function mirror({ z, step }: Turn): Turn {
  return { z: conjugate(z), step: conjugate(step) };
}

/** 1 − z·e^−decay, which is tiny near θ = 0 for a slow tail. */
function tailDivisor(decay: number, { step }: Turn): Complex {
  return plus({ re: -Math.expm1(-decay), im: 0 }, step, -Math.exp(-decay));
}

/** ln φ(θ). It is built from φ − 1, because the K-th power would multiply the rounding of φ itself by K. */
function logTransform(law: TiltedLaw): (angle: number, turn: Turn) => Complex {
  const { core, massAhead, massBehind } = law;
  const beyond = new Float64Array(core.length - 1);
  for (let i = beyond.length - 1, held = massAhead; i >= 0; i--) {
    held += core[i + 1];
    beyond[i] = held;
  }
  return (angle, turn) => {
    const back = mirror(turn);
    const tail = over(polar(massAhead, beyond.length * angle), tailDivisor(law.decayAhead, turn));
    const forward = times(turn.step, plus(polynomialAt(beyond, turn.z), tail));
    const { re, im } = plus(forward, over(back.step, tailDivisor(law.decayBehind, back)), massBehind);
    const excess = re * (2 + re) + im * im;
    return {
      re: (excess > -0.5 ? Math.log1p(excess) : Math.log((1 + re) ** 2 + im * im)) / 2,
      im: Math.atan2(im, 1 + re) + law.start * angle,
    };
  };
}

/** Σ |n| p(n) zⁿ over one side of 0. Leads add up to 0, so either side gives B; this takes one with a whole tail. */
function sideTransform(law: TiltedLaw): (angle: number, turn: Turn) => Complex {
  const side = law.end < 0 ? 1 : -1;
  const edge = side > 0 ? 0 : Math.max(0, -law.start);
  const decay = side > 0 ? law.decayAhead : law.decayBehind;
  const near = Float64Array.from({ length: edge + 1 }, (_, m) => m * law.at(side * m));
  const first = law.at(side * (edge + 1));
  return (angle, turn) => {
    const outward = side > 0 ? turn : mirror(turn);
    const divisor = tailDivisor(decay, outward);
    const mass = over(polar(first, side * (edge + 1) * angle), divisor);
    return plus(polynomialAt(near, outward.z), plus(over(mass, divisor), mass, edge));
  };
}

/** |φ(θ)| is at most this over 2 sin(θ/2). */
function totalVariation({ core }: TiltedLaw): number {
  return core.reduce((total, p, i) => total + Math.abs(p - (i > 0 ? core[i - 1] : 0)), core[core.length - 1]);
}

/**
 * T and B from the K-th power of the law's transform φ, by the trapezoid rule on the unit circle. Nodes are skipped
 * only where φ^{K−1} is proven negligible, so the cost hardly depends on K. Null when rounding or cost forbids it.
 */
export function solveByFourier(servers: number, law: TiltedLaw): RingSolution | null {
  const reach = Math.max(law.reachOfSum(servers, ALIAS_LEVEL, 1), law.reachOfSum(servers, ALIAS_LEVEL, -1));
  const grid = 2 ** Math.ceil(Math.log2(reach + 2));
  if (!(grid <= 2 ** 50)) return null;
  const spacing = (2 * Math.PI) / grid;
  const negligible = (1e-17 / grid) ** (1 / (servers - 1));
  const lastIndex = (2 * Math.asin(Math.min(1, totalVariation(law) / (2 * negligible)))) / spacing;
  const [logPhi, sideSum] = [logTransform(law), sideTransform(law)];
  // If φ still matters at the last node that the work allows, give up now and not after the work.
  const lastAngle = (spacing * MOST_WORK) / (NODE_COST + law.core.length);
  if (lastAngle < lastIndex * spacing && Math.exp(logPhi(lastAngle, turnBy(lastAngle)).re) > negligible) return null;

  const visit = (onNode: (node: Node, log: Complex, angle: number, turn: Turn) => void): boolean => {
    for (let index = 0, work = 0; index <= lastIndex; index++) {
      work += NODE_COST + law.core.length;
      if (work > MOST_WORK) return false;
      const angle = index * spacing;
      const turn = turnBy(angle);
      const log = logPhi(angle, turn);
      const room = negligible - Math.exp(log.re);
      // |φ| changes no faster than the law's standard deviation.
      if (room > 0) index += Math.floor(room / law.deviation / spacing);
      else {
        const weight = index === 0 || 2 * index === grid ? 1 : 2;
        const { re, im } = polar(weight * Math.exp((servers - 1) * log.re), (servers - 1) * log.im);
        onNode({ re, im, index }, log, angle, turn);
      }
    }
    return true;
  };

  let [level, oneAhead, moment, size, momentSize, nodes] = [0, 0, 0, 0, 0, 0];
  const finished = visit((others, log, angle, turn) => {
    const all = times(others, polar(Math.exp(log.re), log.im));
    const weighted = times(others, sideSum(angle, turn));
    level += all.re;
    oneAhead += all.re * turn.z.re + all.im * turn.z.im;
    moment += weighted.re;
    size += Math.abs(all.re) + Math.abs(all.im);
    momentSize += Math.abs(weighted.re) + Math.abs(weighted.im);
    nodes++;
  });
  const sound = Math.min(level / size, oneAhead / size, moment / momentSize) > 1 / WORST_CANCELLATION;
  if (!finished || !sound) return null;
  return {
    throughput: (servers * law.tilt * oneAhead) / level,
    balance: (servers * moment) / level,
    leadLaw: () => listLeads(law, { grid, nodes, level, visit }),
  };
}

interface Quadrature {
  readonly grid: number;
  readonly nodes: number;
  readonly level: number;
  visit(onNode: (node: Node) => void): void;
}

/** P(lead = n) is p(n) times the chance that the other leads add up to −n, over the chance that all add up to 0. */
function listLeads(law: TiltedLaw, { grid, nodes, level, visit }: Quadrature): LeadLaw | null {
  const [from, to] = law.span(UNLISTED_MASS);
  const length = to - from + 1;
  const [directWork, fastWork] = [nodes * length, 2 * grid * Math.log2(grid)];
  if (length > MOST_LEADS_LISTED || Math.min(directWork, fastWork) > MOST_LAW_WORK) return null;
  const others = new Float64Array(length);
  if (directWork <= fastWork) {
    visit((node) => {
      const angle = (2 * Math.PI * node.index) / grid;
      const z = polar(1, angle);
      let { re, im } = times(node, polar(1, from * angle));
      for (let i = 0; i < length; i++) {
        others[i] += re;
        const next = re * z.re - im * z.im;
        im = re * z.im + im * z.re;
        re = next;
      }
    });
  } else {
    const [re, im] = [new Float64Array(grid), new Float64Array(grid)];
    visit((node) => {
      re[node.index] = node.re;
      im[node.index] = node.im;
    });
    fourierSynthesis(re, im);
    for (let i = 0; i < length; i++) others[i] = re[(from + i) & (grid - 1)];
  }
  return { from, probabilities: Array.from(others, (chance, i) => Math.max(0, (law.at(from + i) * chance) / level)) };
}
