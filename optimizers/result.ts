/** What a search has proven, and so what its result holds. */
export type Status =
  /** No design is better. `design` holds it. */
  | "optimal"
  /** First- and second-order conditions hold within a stated tolerance. `design` holds the point. */
  | "locally-optimal"
  /** `design` keeps every rule, and a better one may exist. */
  | "best-found"
  /** No design exists. `design` and `evaluation` are null, and `reason` gives the proof. */
  | "infeasible"
  /** No design was found, yet one may exist. `design` and `evaluation` are null. */
  | "none-found";

export type EarlyStop = "time-limit" | "interrupted";

export interface Objective {
  readonly name: string;
  readonly value: number | null;
  /** A proven bound on the best value, or null. */
  readonly bound: number | null;
  /** Present when `value` is an estimate. */
  readonly halfWidth?: { readonly value: number };
}

/** A design that the search is measured against. */
export interface Baseline {
  readonly name: string;
  /** Null when the baseline is unstable or could not be built. */
  readonly value: number | null;
  readonly halfWidth?: { readonly value: number };
  /** Why `value` is null, or which rule the baseline breaks. */
  readonly note?: string;
}

/** The one shape that every search returns. A search may add fields of its own. */
export interface SearchResult<Design, Evaluation> {
  readonly status: Status;
  /** Why the search stopped, in plain sentences. */
  readonly reason: string;
  /** Present when the search was cut short. */
  readonly stoppedEarly?: EarlyStop;
  readonly objective: Objective;
  readonly design: Design | null;
  readonly evaluation: Evaluation | null;
  readonly baselines: readonly Baseline[];
  /** What else the reader must know, in plain sentences. */
  readonly notes: readonly string[];
}

export const OBJECTIVE_NAMES = [
  "mean-response-time",
  "max-response-time",
  "percentile",
  "bottleneck-load",
  "alpha",
] as const;

/** What a search on a pool minimizes, as plain data. */
export interface GoalSpec {
  readonly name: (typeof OBJECTIVE_NAMES)[number];
  /** The q of α_q. */
  readonly order?: number;
  readonly percentile?: number;
}
