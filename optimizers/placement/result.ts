import type { Baseline, SearchResult } from "../result.js";
import type { Score } from "./assess.js";
import type { Step } from "./migration/moves.js";
import type { Placement } from "./problem.js";
import type { Conflict } from "./proofs/conflicts.js";

export interface PlacementBaseline extends Baseline {
  /** Whether it is stable and keeps every rule. */
  readonly valid: boolean;
}

/** What a placement search gives beyond the shape that all searches share. */
export interface PlacementExtras {
  readonly baselines: readonly PlacementBaseline[];
  /** With no design: the rules that cannot hold together, each with a mend. */
  readonly conflicts: readonly Conflict[];
  /** The cap on the bottleneck's load, if there is one, and whether a short search without it did better. */
  readonly cap?: { readonly load: number; readonly binds: boolean };
  /** On equal servers, the objective if every job drew its servers afresh: a reference, not a bound. */
  readonly uniformSampling?: Score;
  /** The objective after the first so many moves. */
  readonly moveCurve?: readonly (Score & { readonly moves: number })[];
}

export interface PlacementSearch<Evaluation> {
  readonly result: SearchResult<{ placement: Placement; steps: readonly Step[] }, Evaluation> & PlacementExtras;
  /** The baseline to hold the design against: the best stable one, and a valid one if possible. */
  readonly rival?: { readonly name: string; readonly note?: string; readonly placement: Placement };
}
