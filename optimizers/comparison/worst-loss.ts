import { sum } from "../../src/numeric/arrays.js";
import { type AnyPool, groupsOf, isRandomPool } from "../../src/pools/pool.js";
import { isStableLoad } from "../../src/stability.js";
import { exactCost } from "../../src/systems/effort.js";
import type { Figures, Request } from "../../src/systems/figures.js";
import { measure } from "../../src/systems/measure.js";
import { type Aftermath, afterLoss } from "../../src/systems/standing.js";
import type { System } from "../../src/systems/system.js";

/** A candidate in one layer and profile, and the servers, or groups, whose loss to try there. */
export interface Case {
  readonly system: System;
  readonly losses: readonly number[];
}

export interface WorstLoss {
  /** The position of the case, and a server or the group of one. */
  readonly at: number;
  readonly lost: number;
  /** The greatest bottleneck load after any one loss. Null if a loss leaves some job with no server. */
  readonly bottleneckLoad: number | null;
  /** Null if that loss overloads the bottleneck. */
  readonly figures: Pick<Figures, "stable" | "meanResponseTime" | "halfWidth"> | null;
  /** False if the delay was evaluated only after the losses likeliest to be the worst. */
  readonly proven: boolean;
}

type Loss = Pick<WorstLoss, "at" | "lost">;

/** The work for exact delays after all losses together, and the least that each one takes. */
const [BUDGET, OVERHEAD] = [2e9, 2e6];
/** Where delays are simulated, so many losses get a short run, each with this share of a full one. */
const SCREENING = { losses: 8, share: 1 / 4 };

/** The worst of the losses of one server each. Stability is checked after all, and the delay after all that are cheap. */
export function findWorstLoss(cases: readonly Case[], request: Request): WorstLoss {
  const after = ({ at, lost }: Loss): Aftermath => afterLoss(cases[at].system, [lost]);
  const losses = cases.flatMap(({ system, losses: servers }, at) => {
    const harm = servers.length > 0 ? lightTrafficHarm(system.pool) : [];
    const loadAfter = (lost: number): number => after({ at, lost }).bottleneck?.load ?? Number.MAX_VALUE;
    return servers.map((lost) => ({ at, lost, harm: Math.fround(harm[lost]), load: loadAfter(lost) }));
  });
  // Loads that differ only by rounding leave the order to the harm.
  losses.sort((a, b) => (Math.abs(a.load / b.load - 1) > 1e-9 ? b.load - a.load : b.harm - a.harm || a.lost - b.lost));
  const [first] = losses;
  const bottleneckLoad = first.load === Number.MAX_VALUE ? null : first.load;
  if (!isStableLoad(first.load)) return { at: first.at, lost: first.lost, bottleneckLoad, figures: null, proven: true };

  const worstOf = (tried: readonly Loss[], effort: Request): Loss & Pick<WorstLoss, "figures"> => {
    const evaluated = tried.map(({ at, lost }) => {
      const { stable, meanResponseTime, halfWidth } = measure(after({ at, lost }).system, {
        ...effort,
        overallOnly: true,
      });
      return { at, lost, figures: { stable, meanResponseTime, halfWidth } };
    });
    const delayOf = ({ figures }: (typeof evaluated)[number]): number =>
      figures.stable ? (figures.meanResponseTime ?? 0) : Number.POSITIVE_INFINITY;
    return evaluated.reduce((a, b) => (delayOf(b) > delayOf(a) * (1 + 1e-9) ? b : a));
  };
  // The greatest of many estimates would be mostly noise, so a pool that must be estimated gets one fresh run.
  const affordable = Math.floor(BUDGET / (OVERHEAD + exactCost(after(first).system, request)));
  const { simulation, samplingBudget = 0, seed = 1 } = request;
  const short = { ...request, samplingBudget: SCREENING.share * samplingBudget, seed: seed > 0 ? seed - 1 : 1 };
  const tried =
    simulation && losses.length > 1
      ? [worstOf(losses.slice(0, SCREENING.losses), short)]
      : losses.slice(0, Math.max(1, affordable));
  return { ...worstOf(tried, request), bottleneckLoad, proven: tried.length === losses.length };
}

/** The jobs that each server's loss would add at a low load. */
function lightTrafficHarm(pool: AnyPool): number[] {
  if (isRandomPool(pool)) return groupsOf(pool).map(({ rate }) => rate);
  const harm = pool.rates.map(() => 0);
  for (const { traffic, servers } of pool.classes.filter((row) => row.servers.length > 1)) {
    const capacity = sum(servers.map((k) => pool.rates[k]));
    for (const k of servers) harm[k] += traffic / (capacity - pool.rates[k]) - traffic / capacity;
  }
  return harm;
}
