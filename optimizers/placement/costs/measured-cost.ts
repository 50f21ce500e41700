import type { Gauge } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import type { Placement } from "../problem.js";

/** An objective that only the evaluator knows. It remembers what it has measured, as a small search comes back often. */
export class MeasuredCost implements Gauge {
  level: number;
  private readonly known = new Map<string, number>();
  private trial = 0;

  /** `measure` is infinite for a placement that breaks a rule on traffic. */
  constructor(
    private readonly layout: Layout,
    private readonly measure: (placement: Placement) => number,
  ) {
    this.level = this.recall(layout.sets);
  }

  value(): number {
    return this.level;
  }

  delta(): number {
    this.trial = this.layout.isStagedCarried() ? this.recall(this.layout.preview()) : Number.POSITIVE_INFINITY;
    return this.trial - this.level;
  }

  commit(): void {
    this.level = this.trial;
  }

  private recall(placement: Placement): number {
    const key = placement.map((set) => (this.layout.space.ordered ? set : set.toSorted())).join(";");
    const value = this.known.get(key) ?? this.measure(placement);
    this.known.set(key, value);
    return value;
  }
}
