import type { SearchResult, Status } from "../../optimizers/result.js";
import type { Unseen } from "../../optimizers/weights/unseen.js";
import type { AnyPolicy } from "../../src/policies/index.js";
import type { LoadPoint, PoolEvaluation } from "../pool/result.js";

export interface OptionWeight {
  readonly job: string;
  readonly servers: readonly string[];
  /** The option's share of its job's reads. */
  readonly weight: number;
  /** Its share in the scenario as given. */
  readonly current: number;
  /** In the worst profile. */
  readonly traffic: number;
}

export interface WeightsDesign {
  /** The options of every job that has some, in input order. */
  readonly weights: readonly OptionWeight[];
}

export interface WeightsResult extends SearchResult<WeightsDesign, PoolEvaluation> {
  readonly model: "pool";
  readonly kind: "weights";
  readonly policy: AnyPolicy;
  /** In the heaviest profile. */
  readonly load: number;
  /** The q of the objective `alpha`. */
  readonly order?: number;
  /** The level of the objective `percentile`. */
  readonly percentile?: number;
  /** The relative gap of a convex objective, or else the relative first-order residual. Null without exact formulas. */
  readonly residual: number | null;
  readonly gradients: "exact" | "sampled";
  /** The greatest load that any weights within the bounds can carry. */
  readonly maxLoad: number;
  /** The servers that set `maxLoad`, with the load that they have under the best weights for them. */
  readonly bottleneck: PoolEvaluation["bottleneck"];
  /** With profiles: those in which that load is forced. */
  readonly bottleneckProfiles?: readonly string[];
  /** The cap on the bottleneck's load, if there is one, and whether the design presses against it. */
  readonly cap?: { readonly load: number; readonly binds: boolean };
  /** With profiles: each one's figures under the design, and the name of the worst. */
  readonly profiles?: PoolEvaluation["profiles"];
  readonly worstProfile?: string;
  /** With five profiles or more: how weights hold on profiles that their search was not shown. */
  readonly unseen?: Unseen;
  /** With layers: each one's objective, whose mean is the whole's. Other figures are those of the worst. */
  readonly layers?: readonly { readonly name: string; readonly value: number | null; readonly status: Status }[];
  /** For the report's before and after: the first baseline, with its objective in each profile. */
  readonly before?: {
    readonly name: string;
    /** In the design's worst profile, and in the order of `evaluation.servers`. */
    readonly utilization?: readonly (number | null)[];
    readonly profiles?: readonly { readonly value: number | null; readonly stable: boolean }[];
  };
  /** For the report's picture: each server's rate, in the order of `evaluation.servers`. */
  readonly serverRates?: readonly number[];
  /** For the report's chart. */
  readonly baselineCurves?: readonly { readonly name: string; readonly points: readonly LoadPoint[] }[];
}
