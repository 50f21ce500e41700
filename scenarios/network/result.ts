import type { EarlyStop, SearchResult } from "../../optimizers/result.js";
import type { Bounds, MemberFigures } from "../../src/polymatroids/system.js";

/** A class, with the figures of one of its members. They are null when the system is unstable. */
export interface ClassRow extends MemberFigures<number | null> {
  readonly name: string;
  readonly count: number;
  /** Of one member, after `load` has scaled it. */
  readonly traffic: number;
  readonly link?: string;
  readonly access?: number;
  /** Present with a `tolerance`. Null when capacities that much lower would be overloaded. */
  readonly bounds?: MemberFigures<Bounds> | null;
}

export interface LinkRow {
  readonly name: string;
  readonly capacity: number;
  readonly traffic: number;
  readonly load: number;
  /** False when the link never holds a user back. */
  readonly constrains: boolean;
}

/** One class's figures as all traffic grows. */
export interface ClassCurve {
  readonly name: string;
  readonly points: readonly (MemberFigures & {
    readonly load: number;
    readonly bounds?: MemberFigures<Bounds> | null;
  })[];
}

export interface NetworkEvaluation {
  readonly model: "network" | "polymatroid";
  readonly kind: "evaluation";
  readonly stable: boolean;
  readonly exact: true;
  readonly method: string;
  /** For a polymatroid, the kind of its rank function. */
  readonly rank?: "table" | "random-assignment";
  /** That of the bottleneck. */
  readonly load: number;
  /** The most loaded link and the classes that cross it. With no link, the classes whose own limit is the most loaded. */
  readonly bottleneck: { readonly load: number; readonly link: string | null; readonly classes: readonly string[] };
  readonly emptyProbability: number | null;
  readonly logEmptyProbability: number | null;
  readonly meanJobs: number | null;
  readonly tolerance?: number;
  /** With bounds: the greatest ratio of a high end to its low end. Null when it has no finite value. */
  readonly boundsRatio?: number | null;
  readonly classes: readonly ClassRow[];
  readonly links?: readonly LinkRow[];
  /** For a few classes, from the slowest to the fastest. Present when curves are asked for and the work allows. */
  readonly curves?: readonly ClassCurve[];
  readonly notes: readonly string[];
}

export interface CapacityResult
  extends SearchResult<
    { readonly links: readonly { readonly name: string; readonly capacity: number }[] },
    NetworkEvaluation
  > {
  readonly model: "network";
  readonly kind: "capacity";
  readonly link: string;
  readonly minThroughput: number;
  /** With no design: the class that falls short, and the link that holds it back, or null for its access line. */
  readonly obstacle: { readonly class: string; readonly link: string | null; readonly ceiling: number | null } | null;
  /** With no design: the capacity tried that came nearest, and the least throughput there. */
  readonly nearest: { readonly capacity: number; readonly throughput: number } | null;
  /** The least throughput of any class against the link's capacity. Present as an evaluation's `curves` are. */
  readonly curve?: readonly { readonly capacity: number; readonly throughput: number }[];
}

export interface NetworkComparison {
  readonly model: "network" | "polymatroid";
  readonly kind: "comparison";
  /** The first candidate's. At each, every candidate carries the same total traffic. */
  readonly loads: readonly number[];
  readonly candidates: readonly {
    readonly name: string;
    /** The load at which the candidate's bottleneck is full. */
    readonly maxLoad: number;
    readonly bottleneck: NetworkEvaluation["bottleneck"];
    /** All traffic over all mean jobs. One a load, null where unstable. */
    readonly serviceRate: readonly (number | null)[];
    /** The least throughput of any class. */
    readonly throughput: readonly (number | null)[];
  }[];
  /** Present when the run was cut short. `loads` then lists those that were finished. */
  readonly stoppedEarly?: EarlyStop;
  readonly notes: readonly string[];
}
