// Tails under a fixed split. They are exact for M/M/c queues, and elsewhere match two moments of the sizes.
import { largest, sum } from "../../../src/numeric/arrays.js";
import { compileLaw } from "../../../src/simulation/service-law.js";
import { timeAtLevel } from "../../../src/systems/split/tails.js";
import type { Demand, WeightsProblem } from "../problem.js";
import { crowding, Queues } from "./queues.js";
import { single, type Terms } from "./terms.js";

/** With this chance, a size of mean 1 is `shift` plus an exponential time of this mean. */
type Branch = readonly [chance: number, shift: number, mean: number];

/** The share of all reads that take longer than some time. */
interface Lateness {
  readonly share: number;
  /** Its fall with time, and its derivatives in the shares. */
  readonly density: number;
  gradient(): Float64Array;
}

/** Keeps a fixed size from making a step, which has no slope. */
const LEAST_CV = 0.05;

function branchesOf(cv: number): Branch[] {
  const spread = Math.max(cv, LEAST_CV);
  if (spread <= 1) return [[1, 1 - spread, spread]];
  const rare = (1 - Math.sqrt((cv ** 2 - 1) / (cv ** 2 + 1))) / 2;
  return [rare, 1 - rare].map((chance) => [chance, 0, 1 / (2 * chance)]);
}

/**
 * A server past the load `ceiling` counts as at it. A percentile need not rise as a little-used server fills, so it is
 * a cap below the ceiling that keeps the search stable, and the search must be able to cross that cap.
 */
function latenessOf(
  problem: WeightsProblem,
  ceiling: number,
): (demand: Demand, shares: Float64Array) => { typical: number; at(time: number): Lateness } {
  const [{ rates, workers, jobs }, queues] = [problem, new Queues(problem)];
  const branches = branchesOf(compileLaw(problem.service).cv);
  // Reads of one work at one server share a tail.
  const legs: { readonly server: number; readonly service: number }[] = [];
  const known = rates.map(() => new Map<number, number>());
  const legOf = queues.streams.map(({ job, server }) => {
    const { work } = jobs[job];
    const leg = known[server].get(work) ?? legs.push({ server, service: (work * workers[server]) / rates[server] }) - 1;
    known[server].set(work, leg);
    return leg;
  });
  return (demand, shares) => {
    const [{ traffic, squares }, reads] = [queues.momentsAt(demand, shares), sum(demand.reads)];
    const flows = new Float64Array(legs.length);
    for (const [s, { job, option, part }] of queues.streams.entries())
      flows[legOf[s]] += (demand.reads[job] * shares[option] * part) / reads;
    const waits = rates.map((rate, k) => {
      const load = Math.min(traffic[k] / rate, ceiling);
      const { ratio, slope } = crowding(workers[k], load);
      const drain = traffic[k] > 0 ? (rate * (1 - load) * traffic[k]) / (queues.variability * squares[k]) : rate;
      const open = Number(load < ceiling);
      return {
        chance: ratio * load,
        drain,
        rise: (open * (ratio + slope * load)) / rate,
        fall: open / (rate * (1 - load)),
      };
    });
    const at = (time: number): Lateness => {
      const tails = new Float64Array(legs.length);
      const slopes = { traffic: new Float64Array(rates.length), squares: new Float64Array(rates.length) };
      let [share, density] = [0, 0];
      for (const [leg, { server: k, service }] of legs.entries()) {
        const { chance, drain, rise, fall } = waits[k];
        for (const [likelihood, shift, mean] of branches) {
          const [speed, left, flow] = [
            1 / (mean * service),
            Math.max(0, time - shift * service),
            likelihood * flows[leg],
          ];
          const { served, delayed, byDrain } = tailParts(speed, drain, left);
          tails[leg] += likelihood * (served + chance * delayed);
          if (left > 0) density += flow * ((1 - chance) * speed * served + chance * drain * delayed);
          if (!(traffic[k] > 0)) continue;
          const byLogDrain = flow * chance * drain * byDrain;
          slopes.traffic[k] += flow * rise * delayed + byLogDrain * (1 / traffic[k] - fall);
          slopes.squares[k] -= byLogDrain / squares[k];
        }
        share += flows[leg] * tails[leg];
      }
      const direct = (s: number): number => (demand.reads[queues.streams[s].job] * tails[legOf[s]]) / reads;
      return { share, density, gradient: () => queues.gradient(demand, slopes, direct) };
    };
    return { at, typical: largest(flows.map((flow, leg) => (flow > 0 ? legs[leg].service : 0))) };
  };
}

/** For a service at rate `a` and a wait at rate `b`: the chance that service outlasts `t`, and that only both do. */
function tailParts(a: number, b: number, t: number): { served: number; delayed: number; byDrain: number } {
  const [served, waited, z] = [Math.exp(-a * t), Math.exp(-b * t), Math.abs(b - a) * t];
  const delayed = a * t * Math.max(served, waited) * (z < 1e-12 ? 1 : -Math.expm1(-z) / z);
  const y = (b - a) * t;
  const byDrain =
    z < 1e-3 ? -a * t * t * served * (1 / 2 - y / 3 + y ** 2 / 8 - y ** 3 / 30) : (a * t * waited - delayed) / (b - a);
  return { served, delayed, byDrain };
}

/** A profile with no reads has no late ones. */
function overReads(terms: Terms): Terms {
  return (demand, shares) => (sum(demand.reads) > 0 ? terms(demand, shares) : single(0, () => shares.map(() => 0)));
}

export function queuePercentile(problem: WeightsProblem, level: number, ceiling: number): Terms {
  const lateness = latenessOf(problem, ceiling);
  return overReads((demand, shares) => {
    const { at, typical } = lateness(demand, shares);
    const rough = timeAtLevel((time) => at(time).share, level, typical);
    const { share, density, gradient } = at(rough);
    // A step of Newton's gives the last digits, which a descent needs to compare near points.
    return single(rough + (share - (1 - level / 100)) / density, () => gradient().map((slope) => slope / density));
  });
}

/** The share of reads that take longer than `time`. For M/M/c queues it is convex in the shares. */
export function lateShare(problem: WeightsProblem, time: number, ceiling: number): Terms {
  const lateness = latenessOf(problem, ceiling);
  return overReads((demand, shares) => {
    const { share, gradient } = lateness(demand, shares).at(time);
    return single(share, gradient);
  });
}
