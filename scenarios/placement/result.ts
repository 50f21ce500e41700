import type { PlacementExtras } from "../../optimizers/placement/result.js";
import type { Objective, SearchResult, Status } from "../../optimizers/result.js";
import type { AnyPolicy } from "../../src/policies/index.js";
import type { LoadPoint, PoolEvaluation, TargetCheck } from "../pool/result.js";

export type { PlacementBaseline } from "../../optimizers/placement/result.js";
export type { Conflict } from "../../optimizers/placement/rules/rule.js";

/** Copy the job to `to`, then remove it from `from`. A copy that is only added, or only dropped, has a null. */
export interface PlacementMove {
  readonly job: string;
  readonly from: string | null;
  readonly to: string | null;
  /** From 1 up. The moves of one wave can run at once. */
  readonly wave?: number;
  /** Present when the move breaks a rule until a later one, as when `to` is over its storage. */
  readonly overfills?: true;
  readonly breaks?: { readonly rule: string; readonly by?: number };
}

export interface PlacementWave {
  readonly wave: number;
  /** Its new copies, their size, and its changes of first server. */
  readonly moves: number;
  readonly movedSize: number;
  readonly primaries: number;
  /** The objective after it: null if the pool is then unstable, and absent if it was not evaluated. */
  readonly value?: number | null;
  readonly halfWidth?: { readonly value: number };
}

/** Mean response times under another policy. Null where unstable, and for `current` where there is none. */
export interface OtherPolicy {
  readonly policy: AnyPolicy;
  readonly design: number | null;
  readonly current: number | null;
  /** Under a fixed split, when the scenario named no policy: least-loaded greedy's. */
  readonly greedy?: number | null;
  readonly halfWidth?: { readonly design?: number; readonly current?: number };
}

export interface PlacementDesign {
  readonly placement: readonly { readonly job: string; readonly servers: readonly string[] }[];
  /** In the order in which to make them. */
  readonly moves: readonly PlacementMove[];
  /** The changes of first server, under `primary`. They copy no data. */
  readonly primaries?: readonly { readonly job: string; readonly from: string; readonly to: string }[];
  /** The total size of the new copies. */
  readonly movedSize?: number;
  readonly waves?: readonly PlacementWave[];
  /** From a search on servers: how many of each kind, in input order. */
  readonly servers?: readonly { readonly name: string; readonly count: number }[];
}

/** What a search on servers adds to a placement's result, whose objective is then the cost. */
export interface SizingResult {
  /** In input order: the price of one server, and how many hold a copy today. */
  readonly kinds: readonly { readonly name: string; readonly cost: number; readonly today: number }[];
  /** From a current placement: the servers that are new, and those to empty and retire. */
  readonly add?: readonly string[];
  readonly retire?: readonly string[];
  /** What the placement on the fleet minimizes. Baselines, waves and `bestFound` are in its terms. */
  readonly placement?: Objective;
  /** The fleets tried, cheapest first, each with its figure for one limit of the target. That is null if it had none. */
  readonly limit: Pick<TargetCheck, "figure" | "level" | "most">;
  readonly tried: readonly {
    readonly counts: readonly number[];
    readonly cost: number;
    readonly met: boolean;
    readonly value: number | null;
    readonly halfWidth?: number;
  }[];
}

export interface PlacementResult
  extends Omit<SearchResult<PlacementDesign, PoolEvaluation>, "baselines">,
    PlacementExtras {
  readonly model: "pool";
  readonly kind: "placement";
  readonly policy: AnyPolicy;
  /** Present when the scenario named no policy. */
  readonly policyAssumed?: true;
  /** The q of the objective alpha. */
  readonly order?: number;
  /** The level of the objective percentile. */
  readonly percentile?: number;
  /** The rules that a design must keep, in words. */
  readonly rules: readonly string[];
  /** What the design puts on each server that has a limit on storage. */
  readonly storage?: readonly { readonly server: string; readonly used: number; readonly storage: number }[];
  /** With `survive`: the loss that leaves the least room. Absent where there are too many to try. */
  readonly worstLoss?: { readonly lost: string; readonly bottleneckLoad: number };
  /** Today's placement, for the report's before and after. Absent if some job has no server. */
  readonly current?: Pick<
    PoolEvaluation,
    "stable" | "meanResponseTime" | "percentiles" | "halfWidth" | "servers" | "profiles"
  > & {
    readonly bottleneckLoad: number;
  };
  readonly otherPolicies?: readonly OtherPolicy[];
  /** With layers: each one's objective, whose mean is the whole's. */
  readonly layers?: readonly { readonly name: string; readonly value: number | null; readonly status: Status }[];
  /** With profiles: each one's figures under the design, and the name of the worst. */
  readonly profiles?: PoolEvaluation["profiles"];
  readonly worstProfile?: string;
  readonly sizing?: SizingResult;
  /** The best baseline's delay against load. */
  readonly baselineCurve?: { readonly name: string; readonly points: readonly LoadPoint[] };
}
