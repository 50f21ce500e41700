// What an objective is to the search, the proofs and the report. Nothing outside an objective's own file names it.
import type { Figures } from "../../../src/systems/figures.js";
import type { System } from "../../../src/systems/system.js";
import type { Baseline } from "../../result.js";
import type { CavityAim } from "../costs/cavity-cost.js";
import type { SetTable } from "../costs/set-table.js";
import type { SplitLoads } from "../costs/split-loads.js";
import type { TableGoal } from "../costs/table-times.js";
import type { Gauge } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import type { Placement } from "../problem.js";
import type { Space } from "../space.js";
import type { Traffic } from "../traffic.js";

/** The objective of a design: null when it is unstable, and with a half-width when it is an estimate. */
export type Score = Pick<Baseline, "value" | "halfWidth">;

/** The part of a system's figures, or of an evaluation, that an objective is read from. */
export interface Readable extends Pick<Figures, "meanResponseTime" | "percentiles" | "halfWidth" | "rows"> {
  readonly bottleneck: { readonly load: number };
  readonly alpha?: readonly number[];
}

/** A `smooth` form rewards help to the next worst job or server too, which a search needs at first. */
export interface Goal {
  /** As in "the mean response time". */
  readonly noun: string;
  readonly isTime: boolean;
  /** Whether it needs each job's figures, and which percentiles. */
  readonly byJob?: boolean;
  readonly percentiles?: readonly number[];
  /** Whether an overloaded design has a value too. */
  readonly mayOverload?: boolean;
  /** Whether it would overload the fastest servers, unless the load is capped. */
  readonly needsCap?: boolean;
  /** Whether its `smooth` form differs from it. */
  readonly hasEdges?: boolean;
  read(figures: Readable): Score;
  /** For an objective that follows from traffic and rates alone, and so is exact under any policy and law. */
  direct?(system: System): number | null;
  /** No placement gets below this in one profile. `design` is any valid one. */
  bound(space: Space, traffic: Traffic, design: Placement): number;
  /** What a result says of it, beyond its value. */
  readonly caveat?: string;

  /** Where requests choose among copies: on a table of all sets of servers, with the work of one call. */
  readonly table?: {
    on(table: SetTable, smooth: boolean): TableGoal;
    work(space: Space): number;
    readonly isMean?: boolean;
  };
  /** And on the fast model. Without this, that stage only evens out the load. */
  readonly cavity?: CavityAim;
  /** Under a fixed split. */
  readonly split?: SplitGoal;
}

export interface SplitGoal {
  gauge(layout: Layout, traffic: Traffic, smooth: boolean): Gauge;
  /** For a placement that may lack some jobs. Adding a job never lowers it. */
  value(loads: SplitLoads, sets: Placement): number;
  /** A quicker or sharper test of whether any completion of some loads can get below a value. */
  mayBeat?(space: Space, traffic: Traffic): (loads: SplitLoads, toBeat: number) => boolean;
  /** The work of pricing one move, where a sum over servers takes 1. */
  stepWork?(space: Space): number;
}

export function scoreFrom(value: number | null | undefined, halfWidth?: number | null): Score {
  return { value: value ?? null, ...(typeof halfWidth === "number" && { halfWidth: { value: halfWidth } }) };
}

export function scoreIn(goal: Goal, figures: Readable, system: System): Score {
  return goal.direct ? scoreFrom(goal.direct(system)) : goal.read(figures);
}
