import { InputError } from "../errors.js";
import { checkRanks, type NameRank } from "./check-rank.js";
import { checkClasses, type MemberClass, type MergedClass, mergeExchangeable, requireFewStates } from "./classes.js";
import { randomAssignmentRank, type SetRank } from "./rank-functions.js";
import { findTightestState } from "./state-passes.js";
import { type CardinalityRank, tabulateRank } from "./states.js";
import { type BoundOptions, measure, type PolymatroidMetrics, type SharedSystem } from "./system.js";

/** A poly-symmetric capacity set: a set's rank depends only on how many members of each class it holds. */
export interface Polymatroid {
  readonly classes: readonly MemberClass[];
  readonly rank: CardinalityRank;
}

export interface RankedSystem extends SharedSystem {
  /** The classes whose members together are the most loaded set. */
  readonly bottleneck: readonly number[];
}

function systemOf(classes: readonly MemberClass[], merged: readonly MergedClass[], rank: Float64Array): RankedSystem {
  const [counts, traffic] = [merged.map(({ count }) => count), merged.map((each) => each.traffic)];
  const { load, active } = findTightestState({ counts, traffic, rank });
  const bottleneck = merged.flatMap(({ sources }, k) => (active[k] > 0 && traffic[k] > 0 ? sources : []));
  const parts = [{ classes: merged, copies: 1, ranks: (): Float64Array => rank }];
  return { classes, load, bottleneck: bottleneck.sort((a, b) => a - b), parts: () => parts };
}

/** Checks the classes, and that the rank function defines a polymatroid. */
export function preparePolymatroid({ classes, rank }: Polymatroid, nameRank: NameRank): RankedSystem {
  checkClasses(classes);
  if (typeof rank !== "function") throw new InputError("There is no rank function.", "Give one.", ["rank"]);
  const own = classes.map(({ count, traffic, name }, k) => ({
    count,
    traffic,
    name: name ?? `classes[${k}]`,
    sources: [k],
  }));
  requireFewStates(
    own.map((each) => ({ ...each, place: 0, reach: 1 })),
    "class",
  );
  const counts = classes.map(({ count }) => count);
  const ranks = tabulateRank(counts, rank);
  checkRanks(counts, ranks, nameRank);
  return systemOf(classes, own, ranks);
}

/** The mean rank of a random assignment is a polymatroid's, and classes of equal degree and traffic merge. */
export function prepareRandomAssignment(
  classes: readonly MemberClass[],
  servers: number,
  degrees: readonly number[],
): RankedSystem {
  checkClasses(classes);
  const merged = mergeExchangeable(classes, (k) => ({ place: 0, reach: degrees[k] }));
  requireFewStates(merged, "degree and traffic");
  const rank = randomAssignmentRank(
    servers,
    merged.map(({ reach }) => reach),
  );
  return systemOf(
    classes,
    merged,
    tabulateRank(
      merged.map(({ count }) => count),
      rank,
    ),
  );
}

/**
 * Theorem 3: balanced fairness in any poly-symmetric polymatroid, in O(Π (count + 1)) states.
 *
 * @param polymatroid The classes, and the rank as a function of the active members of each.
 * @param options A `tolerance` on every rank, which asks for bounds.
 * @example
 * const metrics = evaluatePolymatroid({ classes: [{ count: 20, traffic: 0.3 }], rank: randomAssignmentRank(10, [2]) });
 * if (metrics.stable) console.log(metrics.meanJobs);
 */
export function evaluatePolymatroid(polymatroid: Polymatroid, options?: BoundOptions): PolymatroidMetrics {
  const nameRank: NameRank = (active) => ({ label: `rank([${active.join(", ")}])`, path: ["rank"] });
  return measure(preparePolymatroid(polymatroid, nameRank), options);
}

/**
 * Theorem 2: balanced fairness in any polymatroid, in O(2ⁿ) states. Each queue is a class of one in the result.
 *
 * @param queues Each queue's `traffic`, and the `rank` as a function of a list of queues.
 * @param options A `tolerance` on every rank, which asks for bounds.
 * @example
 * const metrics = evaluateRankFunction({ traffic: [0.8, 0.5], rank: (queues) => Math.sqrt(3 * queues.length) });
 * if (metrics.stable) console.log(metrics.meanJobs);
 */
export function evaluateRankFunction(
  { traffic, rank }: { readonly traffic: readonly number[]; readonly rank: SetRank },
  options?: BoundOptions,
): PolymatroidMetrics {
  const queuesOf = (active: readonly number[]): number[] => {
    const queues: number[] = [];
    for (let k = 0; k < active.length; k++) if (active[k] > 0) queues.push(k);
    return queues;
  };
  const classes = traffic.map((each) => ({ count: 1, traffic: each }));
  const nameRank: NameRank = (active) => ({ label: `rank([${queuesOf(active).join(", ")}])`, path: ["rank"] });
  return measure(preparePolymatroid({ classes, rank: (active) => rank(queuesOf(active)) }, nameRank), options);
}
