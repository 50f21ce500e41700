import type { Baseline } from "../../optimizers/result.js";
import type { PlacementResult } from "../../scenarios/placement/index.js";
import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import { figure, type Units } from "../figures.js";

type Value = Pick<Baseline, "value" | "halfWidth">;

/** Words and units for a search's objective, which is a time unless it is α. */
export class ObjectiveText {
  /** For a sentence, and for a column or an axis. */
  readonly name: string;
  readonly title: string;
  private readonly isTime: boolean;

  constructor(
    { objective, order }: Pick<PlacementResult, "objective" | "order">,
    private readonly units: Units,
  ) {
    this.isTime = objective.name !== "alpha";
    const time = objective.name === "max-response-time" ? "worst job's mean response time" : "mean response time";
    const noun = this.isTime ? time : `light-traffic coefficient α${order}`;
    this.name = `the ${noun}`;
    this.title = noun[0].toUpperCase() + noun.slice(1);
  }

  sentence({ value, halfWidth }: Value): string {
    return this.isTime ? this.units.time(value, halfWidth?.value) : figure(value, halfWidth?.value);
  }

  cell({ value, halfWidth }: Value): string {
    return this.isTime ? this.units.cell(value, halfWidth?.value) : figure(value, halfWidth?.value);
  }

  mean({ meanResponseTime, halfWidth }: PoolEvaluation): string {
    return this.units.time(meanResponseTime, halfWidth?.meanResponseTime);
  }

  /** An axis title, and the factor that converts values near `typical` to its unit. */
  axis(typical: number): { readonly title: string; readonly factor: number } {
    const { label, factor } = this.units.scale(typical);
    return this.isTime ? { title: `${this.title} (${label})`, factor } : { title: this.title, factor: 1 };
  }
}

export function baselineLabel(name: string): string {
  return name === "current" ? "the current placement" : name === "random" ? "a random placement" : name;
}
