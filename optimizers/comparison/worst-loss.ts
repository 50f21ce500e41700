import { sum } from "../../src/numeric/arrays.js";
import { type AnyPool, groupsOf, isRandomPool } from "../../src/pools/pool.js";
import { isStableLoad } from "../../src/stability.js";
import { exactCost } from "../../src/systems/effort.js";
import type { Figures, Request } from "../../src/systems/figures.js";
import { measure } from "../../src/systems/measure.js";
import { afterLoss } from "../../src/systems/standing.js";
import type { System } from "../../src/systems/system.js";

export interface WorstLoss {
  /** A server, or the group of one. */
  readonly lost: number;
  /** The greatest bottleneck load after any one loss. Null if a loss leaves some job with no server. */
  readonly bottleneckLoad: number | null;
  /** Null if that loss is unstable, or the candidate must be simulated. */
  readonly figures: Pick<Figures, "meanResponseTime" | "halfWidth"> | null;
  /** False if the delay was evaluated only after the losses likeliest to be the worst. */
  readonly proven: boolean;
}

/** The work for exact delays after all losses together, and the least that each one takes. */
const [BUDGET, OVERHEAD] = [2e9, 2e6];

/** The worst of the losses of one server each. Stability is checked after all, and the delay after all that are cheap. */
export function findWorstLoss(
  system: System,
  losses: readonly number[],
  simulated: boolean,
  request: Request,
): WorstLoss {
  const harm = lightTrafficHarm(system.pool);
  const cases = losses.map((lost) => ({ lost, load: afterLoss(system, [lost]).bottleneck?.load ?? Number.MAX_VALUE }));
  // Loads that differ only by rounding leave the order to the harm.
  cases.sort((a, b) => (Math.abs(a.load / b.load - 1) > 1e-9 ? b.load - a.load : harm[b.lost] - harm[a.lost]));
  const [first] = cases;
  const bottleneckLoad = first.load === Number.MAX_VALUE ? null : first.load;
  const stable = isStableLoad(first.load);
  if (!stable || simulated) return { lost: first.lost, bottleneckLoad, figures: null, proven: !stable };

  // The greatest of many estimates would be mostly noise, so a pool that must be sampled gets one.
  const affordable = Math.floor(BUDGET / (OVERHEAD + exactCost(afterLoss(system, [first.lost]).system)));
  const evaluated = cases.slice(0, Math.max(1, affordable)).map(({ lost }) => {
    const { meanResponseTime, halfWidth } = measure(afterLoss(system, [lost]).system, {
      ...request,
      overallOnly: true,
    });
    return { lost, figures: { meanResponseTime, halfWidth } };
  });
  const worst = evaluated.reduce((a, b) =>
    (b.figures.meanResponseTime ?? 0) > (a.figures.meanResponseTime ?? 0) * (1 + 1e-9) ? b : a,
  );
  return { ...worst, bottleneckLoad, proven: evaluated.length === cases.length };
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
