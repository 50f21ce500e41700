import type { PlacementExtras } from "../../optimizers/placement/result.js";
import type { SearchResult } from "../../optimizers/result.js";
import type { AnalyticPolicy } from "../../src/pools/pool.js";
import type { LoadPoint, PoolEvaluation } from "../pool/result.js";

export type { Conflict } from "../../optimizers/placement/proofs/conflicts.js";
export type { PlacementBaseline } from "../../optimizers/placement/result.js";

/** Copy the job to `to`, then remove it from `from`. A copy that is only added, or only dropped, has a null. */
export interface PlacementMove {
  readonly job: string;
  readonly from: string | null;
  readonly to: string | null;
  /** Present when `to` is over its storage until a later move. */
  readonly overfills?: true;
}

export interface PlacementDesign {
  readonly placement: readonly { readonly job: string; readonly servers: readonly string[] }[];
  /** In the order in which to make them. */
  readonly moves: readonly PlacementMove[];
}

export interface PlacementResult
  extends Omit<SearchResult<PlacementDesign, PoolEvaluation>, "baselines">,
    PlacementExtras {
  readonly model: "pool";
  readonly kind: "placement";
  readonly policy: AnalyticPolicy;
  /** The q of the objective alpha. */
  readonly order?: number;
  /** The rules that a design must keep, in words. */
  readonly rules: readonly string[];
  /** What the design puts on each server that has a limit on storage. */
  readonly storage?: readonly { readonly server: string; readonly used: number; readonly storage: number }[];
  /** With `survive`: the loss that leaves the least room. Absent where there are too many to try. */
  readonly worstLoss?: { readonly lost: string; readonly bottleneckLoad: number };
  /** The best baseline's delay against load. */
  readonly baselineCurve?: { readonly name: string; readonly points: readonly LoadPoint[] };
}
