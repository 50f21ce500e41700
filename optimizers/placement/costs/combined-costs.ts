import { largest } from "../../../src/numeric/arrays.js";
import type { Cost, Gauge } from "../local/cost.js";

/** A cost plus a multiple of a penalty. */
export function penalized(cost: Cost, penalty: Cost, weight: number): Cost {
  const both = (act: (one: Cost) => void): void => [cost, penalty].forEach(act);
  return {
    delta: (threshold) => {
      const charge = weight * penalty.delta(Number.POSITIVE_INFINITY);
      return charge + cost.delta(threshold - charge);
    },
    commit: () => both((one) => one.commit()),
    visit: (job) => both((one) => one.visit?.(job)),
    retune: () => both((one) => one.retune?.()),
  };
}

/** What may forbid the staged move. */
export interface Guard {
  allows(): boolean;
  commit?(): void;
}

/** A gauge that refuses the moves which a guard forbids. Only moves that would be taken are put to it. */
export function guarded(gauge: Gauge, guard: Guard): Gauge {
  return {
    get level() {
      return gauge.level;
    },
    value: () => gauge.value(),
    delta: (threshold) => {
      const delta = gauge.delta(threshold);
      return delta < threshold && !guard.allows() ? Number.POSITIVE_INFINITY : delta;
    },
    commit: () => {
      gauge.commit();
      guard.commit?.();
    },
    visit: gauge.visit?.bind(gauge),
    retune: gauge.retune?.bind(gauge),
    audit: gauge.audit?.bind(gauge),
  };
}

/** (Σ x^(2^squarings))^(1/2^squarings): the greatest of some values, rounded off so that the next greatest count too. */
export function smoothMaximum(values: ArrayLike<number>, squarings: number): number {
  const top = largest(values);
  if (!(top > 0 && top < Number.POSITIVE_INFINITY)) return top;
  let total = 0;
  for (let i = 0; i < values.length; i++) total += raised(Math.max(0, values[i] / top), squarings);
  return top * total ** (2 ** -squarings);
}

export function raised(value: number, squarings: number): number {
  let power = value;
  for (let i = 0; i < squarings; i++) power *= power;
  return power;
}

/** The worst of one gauge a profile. */
export function worstOf(gauges: readonly Gauge[], squarings: number): Gauge {
  return gauges.length === 1 ? gauges[0] : new WorstGauge(gauges, squarings);
}

class WorstGauge implements Gauge {
  level = 0;
  private readonly levels: Float64Array;

  constructor(
    private readonly gauges: readonly Gauge[],
    private readonly squarings: number,
  ) {
    this.levels = new Float64Array(gauges.length);
    this.settle();
  }

  private settle(): void {
    for (let p = 0; p < this.gauges.length; p++) this.levels[p] = this.gauges[p].level;
    this.level = smoothMaximum(this.levels, this.squarings);
  }

  value(): number {
    let worst = 0;
    for (const gauge of this.gauges) worst = Math.max(worst, gauge.value());
    return worst;
  }

  delta(threshold: number): number {
    const { gauges, levels } = this;
    for (let p = 0; p < gauges.length; p++) {
      levels[p] = gauges[p].level + gauges[p].delta(Number.POSITIVE_INFINITY);
      if (!(levels[p] - this.level < threshold)) return Number.POSITIVE_INFINITY;
    }
    return smoothMaximum(levels, this.squarings) - this.level;
  }

  commit(): void {
    for (const gauge of this.gauges) gauge.commit();
    this.settle();
  }

  visit(job: number): void {
    for (const gauge of this.gauges) gauge.visit?.(job);
  }

  retune(): void {
    for (const gauge of this.gauges) gauge.retune?.();
    this.settle();
  }

  audit(): [number, number] {
    return [
      this.level,
      smoothMaximum(
        this.gauges.map((gauge) => gauge.audit?.()[1] ?? gauge.level),
        this.squarings,
      ),
    ];
  }
}
