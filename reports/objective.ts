import { goalOf } from "../optimizers/placement/goals/index.js";
import type { Baseline, GoalSpec, Objective } from "../optimizers/result.js";
import type { LoadPoint, PoolEvaluation } from "../scenarios/pool/result.js";
import { figure, percent, type Units } from "./figures.js";
import { type Inline, md } from "./markdown.js";
import { relativeTo } from "./search.js";

type Value = Pick<Baseline, "value" | "halfWidth">;

/** Words and units for the objective of a search on a pool. */
export class ObjectiveText {
  /** Bare, for a sentence, and for a column or an axis. */
  readonly noun: string;
  readonly name: string;
  readonly title: string;
  readonly isTime: boolean;
  private readonly objective: Objective;

  constructor(
    { objective, order, percentile }: { readonly objective: Objective } & Omit<GoalSpec, "name">,
    private readonly units: Units,
  ) {
    const { noun, isTime } = goalOf({ name: objective.name as GoalSpec["name"], order, percentile });
    [this.objective, this.noun, this.isTime] = [objective, noun, isTime];
    const isSymbol = /^p\d/.test(noun);
    this.name = isSymbol ? noun : `the ${noun}`;
    this.title = isSymbol ? noun : noun[0].toUpperCase() + noun.slice(1);
  }

  sentence({ value, halfWidth }: Value): string {
    return this.isTime ? this.units.time(value, halfWidth?.value) : figure(value, halfWidth?.value);
  }

  cell({ value, halfWidth }: Value): string {
    return this.isTime ? this.units.cell(value, halfWidth?.value) : figure(value, halfWidth?.value);
  }

  /** "3% less than", unless the two intervals overlap. */
  against({ value, halfWidth }: Value): string {
    const [own, other] = [this.objective.value ?? 0, value ?? 0];
    const noise = (this.objective.halfWidth?.value ?? 0) + (halfWidth?.value ?? 0);
    return own !== other && Math.abs(own - other) < noise
      ? "too close to call against"
      : relativeTo(own, other, this.ratioHalfWidth({ value, halfWidth }));
  }

  /** The share of a baseline's value that the design saves, with rounding noise removed. */
  saving(other: Value): string {
    const own = this.objective.value;
    return percent(
      other.value && own ? Number((1 - own / other.value).toFixed(8)) + 0 : null,
      this.ratioHalfWidth(other),
    );
  }

  /** The half-width of the design's value over another, to first order and for independent samples. */
  private ratioHalfWidth({ value, halfWidth }: Value): number | undefined {
    const own = this.objective;
    if (!value || !own.value || own.value === value) return undefined;
    return Math.hypot(own.halfWidth?.value ?? 0, ((halfWidth?.value ?? 0) * own.value) / value) / value || undefined;
  }

  /** Another objective can gain while the mean loses, so the mean is set beside it, with a baseline's. */
  meanBeside(
    design: PoolEvaluation,
    baseline?: { readonly name: string; readonly points: readonly LoadPoint[] },
  ): Inline {
    if (this.objective.name === "mean-response-time" || design.meanResponseTime === null) return false;
    const time = ({ meanResponseTime, halfWidth }: Pick<PoolEvaluation, "meanResponseTime" | "halfWidth">): string =>
      this.units.time(meanResponseTime, halfWidth?.meanResponseTime);
    const other = baseline?.points.find(
      ({ load, meanResponseTime }) => load === design.load && meanResponseTime !== null,
    );
    return md`The overall mean response time is ${time(design)}${other && md`, against ${time(other)} with ${baseline?.name}`}.`;
  }

  /** An axis title, and the factor that converts values near `typical` to its unit. */
  axis(typical: number): { readonly title: string; readonly factor: number } {
    const { label, factor } = this.units.scale(typical);
    return this.isTime ? { title: `${this.title} (${label})`, factor } : { title: this.title, factor: 1 };
  }
}
