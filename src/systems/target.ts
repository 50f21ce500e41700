// Whether a system meets a target, and how far its traffic can grow until it just does.
import { largest } from "../numeric/arrays.js";
import { findRoot } from "../numeric/root.js";
import { traitsOf } from "../policies/index.js";
import { compileLaw } from "../simulation/service-law.js";
import { isStableLoad } from "../stability.js";
import { routeOf } from "./effort.js";
import type { Figures, Request } from "./figures.js";
import { measure } from "./measure.js";
import { hasEqualWork, readRate, type System, scaleSystem, writeRate } from "./system.js";

/** The most that one figure may be. `level` is that of a percentile. */
export interface Limit {
  readonly figure: "meanResponseTime" | "percentiles" | "waitPercentiles" | "bottleneckLoad";
  readonly level?: number;
  readonly most: number;
}

export interface Check extends Limit {
  /** Null if the system is unstable, has no such requests, or too few samples lay beyond a percentile. */
  readonly value: number | null;
  readonly halfWidth?: number;
  /** Set where the value is null although the system is stable. */
  readonly unmeasured?: true;
  /** An estimate meets its limit only if its whole interval does. */
  readonly met: boolean;
}

/** The part of a system's figures that a target reads. */
export type Measured = Pick<
  Figures,
  "stable" | "bottleneck" | "meanResponseTime" | "percentiles" | "waitPercentiles" | "halfWidth"
>;

const ROUNDING = 1e-10;
/** Traffic this light shows the delay of an empty system. */
const LIGHTEST = 1e-6;
const HURRIED = { stretch: 0.03, exactBudget: 1e8, precision: 0.03 };

export function limitName({ figure, level }: Pick<Limit, "figure" | "level">): string {
  const names = {
    meanResponseTime: "mean response time",
    percentiles: `p${level}`,
    waitPercentiles: `p${level} of the wait`,
    bottleneckLoad: "bottleneck load",
  };
  return names[figure];
}

/** What must be measured for some limits. */
export function requestFor(limits: readonly Limit[]): Required<Pick<Request, "percentiles" | "waitPercentiles">> {
  const levels = (figure: Limit["figure"]): number[] =>
    limits.flatMap((one) => (one.figure === figure ? (one.level ?? []) : []));
  return { percentiles: levels("percentiles"), waitPercentiles: levels("waitPercentiles") };
}

/** Given the `system`, a limit on requests that it never gets is met. */
export function checksOf(limits: readonly Limit[], figures: Measured, system?: System): Check[] {
  return limits.map((limit) => {
    const { figure, level = 0, most } = limit;
    const read = (from?: Figures["halfWidth"] | Measured): number | null =>
      (figure === "meanResponseTime" ? from?.[figure] : figure === "bottleneckLoad" ? null : from?.[figure]?.[level]) ??
      null;
    // The load is infinite where a loss leaves a job with no server.
    const load = Number.isFinite(figures.bottleneck.load) ? figures.bottleneck.load : null;
    const value = figure === "bottleneckLoad" ? load : read(figures);
    const halfWidth = read(figures.halfWidth);
    const unasked = (): boolean =>
      system !== undefined && readRate(system) + (figure === "meanResponseTime" ? writeRate(system) : 0) === 0;
    const met = figures.stable && (value === null ? unasked() : value + (halfWidth ?? 0) <= most * (1 + ROUNDING));
    const unmeasured = value === null && figures.stable && ({ unmeasured: true } as const);
    return { ...limit, value, ...(halfWidth !== null && { halfWidth }), ...unmeasured, met };
  });
}

/** The greatest ratio of a figure to its limit, which is at most 1 just when all are met. */
export function strainOf(checks: readonly Check[]): number {
  return largest(
    checks.map(({ value, halfWidth = 0, most, met }) => {
      if (value === null && met) return 0;
      const ratio = value === null ? Number.POSITIVE_INFINITY : (value + halfWidth) / most || 0;
      return met ? Math.min(1, ratio) : ratio > 1 ? ratio : Number.POSITIVE_INFINITY;
    }),
  );
}

/** Whether queues may grow though the bottleneck has room, as when join-idle-queue swamps a slow server. */
export function needsRunToSettle(system: System, request: Request): boolean {
  if (routeOf(system) !== "simulation" && !request.simulation) return false;
  return !traitsOf(system.policy).surelyStable({
    equalWork: hasEqualWork(system),
    exponential: compileLaw(system.service).kind === "exponential",
    identicalCopies: request.simulation?.copies === "identical",
    interrupted: true,
    evenSplitFits: () => false,
  });
}

/** A system whose delay can be had at any factor on its traffic. */
export class Trial {
  /** False once any figure has been an estimate. */
  exact = true;

  constructor(
    private readonly system: System,
    private readonly bottleneckLoad: number,
    private readonly limits: readonly Limit[],
    private readonly request: Request,
  ) {}

  checks(factor: number): Check[] {
    const { system, limits } = this;
    const bottleneck = { load: this.bottleneckLoad * factor, servers: [], rows: [] };
    if (limits.every(({ figure }) => figure === "bottleneckLoad") && !needsRunToSettle(system, this.request)) {
      return checksOf(limits, { stable: isStableLoad(bottleneck.load), bottleneck, meanResponseTime: null });
    }
    // A run that was cut short would read as a miss, so after a stop runs are shorter but whole.
    const { control, ...request } = this.request;
    const figures = measure(scaleSystem(system, factor), {
      ...request,
      ...(control?.stopped() && HURRIED),
      ...requestFor(limits),
      overallOnly: true,
      bottleneck,
    });
    this.exact &&= figures.exact;
    return checksOf(limits, figures, system);
  }

  /** The factor at which the limits are just met, given the strain at one factor. It is 0 if no traffic is light enough. */
  growth(known: number, strain: number): number {
    const full = 1 / this.bottleneckLoad;
    // With no traffic there is no end to the growth, and with a job that has no server no traffic is light enough.
    if (full === 0 || full === Number.POSITIVE_INFINITY) return full;
    // Racing copies can carry more than the capacity says, and nothing tells how much more.
    if (strain <= 1 && full <= known) return known;
    // Unlike the strain itself, this stays finite as the system fills.
    const gap = (value: number): number => 1 - 2 / (1 + value);
    const cache = new Map([
      [full, 1],
      [known, gap(strain)],
    ]);
    const gapAt = (factor: number): number => {
      cache.set(factor, cache.get(factor) ?? gap(strainOf(this.checks(factor))));
      return cache.get(factor) as number;
    };
    const [low, high] = strain <= 1 ? [known, full] : [LIGHTEST * Math.min(known, full), Math.min(known, full)];
    if (gapAt(low) > 0) return 0;
    if (this.exact) gapAt((low + high) / 2);
    return findRoot(gapAt, low, high, this.exact ? 1e-9 : this.request.control?.stopped() ? 0.03 : 4e-3);
  }
}
