import type { SearchResult } from "../../optimizers/result.js";
import type { AnyPolicy } from "../../src/policies/index.js";
import type { LoadPoint, PoolEvaluation } from "../pool/result.js";

export interface OptionWeight {
  readonly job: string;
  readonly servers: readonly string[];
  /** The option's share of its job's traffic. */
  readonly weight: number;
  /** Its share in the scenario as given. */
  readonly current: number;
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
  readonly load: number;
  /** The q of the objective `alpha`. */
  readonly order?: number;
  /** The relative gap of α_q, or the relative first-order residual of a delay. Null with sampled gradients. */
  readonly residual: number | null;
  readonly gradients: "exact" | "sampled";
  /** The greatest load that any weights within the bounds can carry. */
  readonly maxLoad: number;
  /** The servers that set `maxLoad`, with the load that they have under the best weights for them. */
  readonly bottleneck: PoolEvaluation["bottleneck"];
  /** The cap on the bottleneck's load, if there is one, and whether the design presses against it. */
  readonly cap?: { readonly load: number; readonly binds: boolean };
  /** For the report's picture: each server's rate, in the order of `evaluation.servers`. */
  readonly serverRates?: readonly number[];
  /** For the report's chart. */
  readonly baselineCurves?: readonly { readonly name: string; readonly points: readonly LoadPoint[] }[];
}
