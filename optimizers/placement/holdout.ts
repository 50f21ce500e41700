// How well a search on some profiles carries over to traffic that it was not shown.
import { range, sum } from "../../src/numeric/arrays.js";
import type { Run } from "../run-control.js";
import { assess, rankingAccuracy } from "./assess.js";
import { findOverProfiles } from "./focus.js";
import { meanDemand, type Placement, type PlacementProblem } from "./problem.js";
import { spaceOf } from "./space.js";

const LEAST_PROFILES = 5;
const EFFORT = 0.08;

/** Each value is the objective in the worst of the unseen profiles. It is null if that is unstable. */
export interface HoldoutFold {
  readonly shown: number;
  readonly unseen: number;
  /** Of a design made for the profiles shown, of one made for their mean alone, and of the real design, which saw all. */
  readonly searched: number | null;
  readonly forMean: number | null;
  readonly design: number | null;
}

/** Two folds. Runs of neighbouring profiles stay together, as the next minute is no test of the last. */
export async function holdOut(
  problem: PlacementProblem,
  design: Placement,
  effort: number,
  run: Run,
): Promise<HoldoutFold[] | undefined> {
  const { demands } = problem;
  if (demands.length < LEAST_PROFILES) return undefined;
  if (spaceOf(problem).allFixed) return undefined;
  const folds: HoldoutFold[] = [];
  for (const side of range(2)) {
    const isShown = (p: number): boolean => Math.floor(p / Math.ceil(demands.length / 8)) % 2 === side;
    const [shown, unseen] = [demands.filter((_, p) => isShown(p)), demands.filter((_, p) => !isShown(p))];
    const typical = meanDemand(shown);
    if (sum(typical.reads) + sum(typical.writes) === 0) continue;
    const onUnseen = (placement?: Placement): number | null =>
      placement
        ? assess({ ...problem, demands: unseen }, placement, rankingAccuracy(run.seed, placement, true)).value
        : null;
    const values: (number | null)[] = [];
    for (const searched of [shown, [typical]]) {
      const { finding } = await findOverProfiles(
        { ...problem, demands: searched, typical },
        EFFORT * Math.min(1, effort),
        run,
        { brisk: true },
      );
      values.push(onUnseen(finding.placement));
    }
    if (run.stoppedEarly) return undefined;
    folds.push({
      shown: shown.length,
      unseen: unseen.length,
      searched: values[0],
      forMean: values[1],
      design: onUnseen(design),
    });
  }
  return folds;
}
