import { sum } from "../../../src/numeric/arrays.js";
import type { Gauge } from "../local/cost.js";
import type { Layout } from "../local/layout.js";
import type { Traffic } from "../traffic.js";
import { FIELDS, SplitLoads } from "./split-loads.js";

/** An objective under a fixed split, as a sum over servers once a `reference` near its value is fixed. */
export interface Separable {
  /** What one server adds. It is within the cap on load. */
  term(loads: SplitLoads, server: number, reference: number): number;
  /** The objective, or a smooth stand-in for it, from the sum of the terms. */
  level(loads: SplitLoads, total: number, reference: number): number;
  /** The objective itself. Absent if that is the level. */
  value?(loads: SplitLoads): number;
}

/** Loads that can take a staged move and give it back to the last bit, with the servers that it touches. */
export class TrialLoads extends SplitLoads {
  readonly touched: number[] = [];
  count = 0;
  private saved = new Float64Array(16 * FIELDS);
  private readonly marks = new Uint8Array(this.workers.length);

  make({ staged, stagedJobs, stagedSets, sets }: Layout): void {
    this.count = 0;
    for (let i = 0; i < staged; i++) {
      this.touch(sets[stagedJobs[i]]);
      this.touch(stagedSets[i]);
    }
    for (let i = 0; i < this.count; i++) this.marks[this.touched[i]] = 0;
    for (let i = 0; i < staged; i++) {
      this.place(stagedJobs[i], sets[stagedJobs[i]], -1);
      this.place(stagedJobs[i], stagedSets[i], 1);
    }
  }

  /** Whether the move has changed the traffic of the i-th server touched. */
  differs(i: number): boolean {
    const [at, was] = [this.touched[i] * FIELDS, i * FIELDS];
    for (let field = 0; field < FIELDS; field++) {
      if (Math.abs(this.sums[at + field] - this.saved[was + field]) > 1e-15 * this.saved[was + field]) return true;
    }
    return false;
  }

  /** Exchanges the sums from before the move and after it. */
  swap(): void {
    const { sums, saved } = this;
    for (let i = 0; i < this.count; i++) {
      for (let field = 0, at = this.touched[i] * FIELDS, was = i * FIELDS; field < FIELDS; field++, at++, was++) {
        const kept = saved[was];
        saved[was] = sums[at];
        sums[at] = kept;
      }
    }
  }

  private touch(set: readonly number[]): void {
    for (let slot = 0; slot < set.length; slot++) {
      const k = set[slot];
      if (this.marks[k]) continue;
      this.marks[k] = 1;
      if (this.saved.length < (this.count + 1) * FIELDS) this.saved = Float64Array.from([...this.saved, ...this.saved]);
      for (let field = 0; field < FIELDS; field++)
        this.saved[this.count * FIELDS + field] = this.sums[k * FIELDS + field];
      this.touched[this.count++] = k;
    }
  }
}

/** Prices a move in constant time. It starts within the cap on load and never leaves it. */
export class SplitCost implements Gauge {
  level = 0;
  private readonly loads: TrialLoads;
  private readonly terms: Float64Array;
  private readonly trialTerms: number[] = [];
  private reference = 0;
  private total = 0;
  private trialTotal = 0;

  constructor(
    private readonly layout: Layout,
    traffic: Traffic,
    private readonly form: Separable,
  ) {
    this.loads = new TrialLoads(layout.space, traffic, layout.sets);
    this.terms = new Float64Array(layout.held.length);
    this.retune();
  }

  value(): number {
    return this.form.value?.(this.loads) ?? this.level;
  }

  retune(): void {
    this.reference = this.form.value?.(this.loads) ?? 0;
    for (let k = 0; k < this.terms.length; k++) this.terms[k] = this.form.term(this.loads, k, this.reference);
    this.total = sum(this.terms);
    this.level = this.form.level(this.loads, this.total, this.reference);
  }

  audit(): [number, number] {
    const loads = new SplitLoads(this.layout.space, this.loads.traffic, this.layout.sets);
    const total = sum(this.terms.map((_, k) => this.form.term(loads, k, this.reference)));
    return [this.level, this.form.level(loads, total, this.reference)];
  }

  delta(): number {
    const { loads, terms, trialTerms, form } = this;
    const { loadCap } = this.layout.space;
    loads.make(this.layout);
    let change = 0;
    for (let i = 0; i < loads.count; i++) {
      const k = loads.touched[i];
      if (!loads.differs(i)) trialTerms[i] = terms[k];
      else
        trialTerms[i] = loads.utilization(k) < loadCap ? form.term(loads, k, this.reference) : Number.POSITIVE_INFINITY;
      change += trialTerms[i] - terms[k];
    }
    loads.swap();
    this.trialTotal = this.total + change;
    return change === 0 ? 0 : form.level(loads, this.trialTotal, this.reference) - this.level;
  }

  commit(): void {
    const { loads, terms } = this;
    loads.swap();
    for (let i = 0; i < loads.count; i++) terms[loads.touched[i]] = this.trialTerms[i];
    // A sum that has lost most of its size has lost its digits too.
    this.total = this.trialTotal < this.total / 2 ? sum(terms) : this.trialTotal;
    this.level = this.form.level(loads, this.total, this.reference);
  }
}
