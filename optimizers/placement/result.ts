import type { Baseline, SearchResult } from "../result.js";
import type { Score } from "./goals/goal.js";
import type { HoldoutFold } from "./holdout.js";
import type { CurvePoint, MigrationPlan } from "./migration/plan.js";
import type { Placement } from "./problem.js";
import type { Conflict } from "./rules/rule.js";

export interface PlacementBaseline extends Baseline {
  /** Whether it is stable and keeps every rule. */
  readonly valid: boolean;
  /** The keys of the rules that it breaks, or `stability`. */
  readonly breaks?: readonly string[];
  /** From a current placement: the new copies that it would take, and their total size. */
  readonly moves?: number;
  readonly movedSize?: number;
}

/** What a placement search gives beyond the shape that all searches share. */
export interface PlacementExtras {
  readonly baselines: readonly PlacementBaseline[];
  /** With no design: the rules that cannot hold together, each with a fix. */
  readonly conflicts: readonly Conflict[];
  /** The method that proved the best design found to be the best of all, or that there is none. */
  readonly proof?: string;
  /** With a tolerance above 0: that, and the best design found, which the design may fall short of by that share. */
  readonly tolerance?: number;
  readonly bestFound?: CurvePoint & { readonly primaries?: number };
  /** The cap on the bottleneck's load, if there is one, and whether a short search without it did better. */
  readonly cap?: { readonly load: number; readonly binds: boolean };
  /** On equal servers, the objective if every job drew its servers afresh: a reference, not a bound. */
  readonly uniformSampling?: Score;
  /** The objective after the first so many moves. */
  readonly moveCurve?: readonly (Score & { readonly moves: number; readonly movedSize?: number })[];
  /** With five or more profiles: short searches on some of them, judged on the rest. */
  readonly holdout?: readonly HoldoutFold[];
}

export interface PlacementSearch<Evaluation> {
  readonly result: SearchResult<MigrationPlan & { readonly placement: Placement }, Evaluation> & PlacementExtras;
  /** The baseline to hold the design against: the best stable one, and a valid one if possible. */
  readonly rival?: { readonly name: string; readonly note?: string; readonly placement: Placement };
}
