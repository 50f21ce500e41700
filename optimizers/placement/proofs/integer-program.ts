import { groupBy, largest, sum } from "../../../src/numeric/arrays.js";
import type { LinearProgram, Row } from "../../linear-program.js";
import type { Placement } from "../problem.js";
import type { Rules } from "../space.js";

/** The rule that a program may bend, by as little as it can. `load` is the cap on traffic. */
export type Bend = "load" | "maxMoves" | "storage" | "totalReplicas" | "replicas";

/** Where traffic is not the rule that bends, it stays this far inside its cap, to be clear of the solver's tolerance. */
const CLEARANCE = 1e-5;
const MOST_COLUMNS = 60_000;

export function fitsSolver(rules: Rules): boolean {
  const pairs = sum(rules.problem.jobs.map((_, job) => rules.choices(job).length));
  return pairs * (2 + rules.losses.length) <= MOST_COLUMNS;
}

/**
 * The rules as a mixed-integer program. A 0–1 variable says that a job is on a server. Traffic fits exactly when each
 * job can split it over its servers with none overloaded, so there is one such split for now and one for each loss.
 */
export class PlacementProgram {
  private readonly cost: number[] = [];
  private readonly upper: number[] = [];
  private readonly integer: boolean[] = [];
  private readonly rows: Row[] = [];
  /** By job, the variable of each server that it may use. */
  private readonly holds: Map<number, number>[];

  constructor(
    private readonly rules: Rules,
    private readonly bend: Bend,
  ) {
    const { jobs, maxMoves, totalReplicas } = rules.problem;
    this.holds = jobs.map((_, job) => new Map(rules.choices(job).map((k) => [k, this.column(0, 1, true)])));
    for (const [job, { minReplicas, maxReplicas, pinned }] of jobs.entries()) {
      const columns = [...this.holds[job].values()];
      this.rows.push({ columns, values: columns.map(() => 1), min: minReplicas });
      this.atMost(
        columns.map((column) => [column, 1]),
        maxReplicas,
        bend === "replicas" && !pinned,
      );
      for (const zone of groupBy(this.holds[job], ([k]) => rules.domains[k]).values()) {
        if (zone.length > 1)
          this.atMost(
            zone.map(([, column]) => [column, 1]),
            1,
            false,
          );
      }
    }
    const unit = largest(jobs.map(({ size }) => size)) || 1;
    for (const k of rules.open) {
      const terms = this.terms((job, server) => (server === k ? jobs[job].size / unit : 0));
      this.atMost(terms, rules.room[k] / unit, bend === "storage", unit);
    }
    this.atMost(
      this.terms((job, k) => Number(!jobs[job].current.includes(k))),
      maxMoves,
      bend === "maxMoves",
    );
    this.atMost(
      this.terms(() => 1),
      totalReplicas,
      bend === "totalReplicas",
    );
    const load = bend === "load" ? this.column(1, Number.POSITIVE_INFINITY, false) : undefined;
    for (const lost of [[], ...rules.losses]) this.route(lost, load);
  }

  /** With `load` bent, its value is the greatest load as a share of its cap. Otherwise it is the excess over the rule. */
  program(whole: boolean): LinearProgram {
    const { cost, upper, rows } = this;
    return { cost, upper, rows, ...(whole && { integer: this.integer }) };
  }

  placement(point: readonly number[]): Placement {
    return this.holds.map((columns) => [...columns].filter(([, column]) => point[column] > 0.5).map(([k]) => k));
  }

  private column(cost: number, upper: number, integer: boolean): number {
    this.upper.push(upper);
    this.integer.push(integer);
    return this.cost.push(cost) - 1;
  }

  private terms(weight: (job: number, server: number) => number): Term[] {
    const all = this.holds.flatMap((columns, job) => [...columns].map(([k, column]): Term => [column, weight(job, k)]));
    return all.filter(([, value]) => value !== 0);
  }

  private atMost(terms: Term[], max: number, bent: boolean, price = 1): void {
    if (!Number.isFinite(max)) return;
    if (bent) terms.push([this.column(price, Number.POSITIVE_INFINITY, this.bend !== "storage"), -1]);
    this.rows.push({ columns: terms.map(([column]) => column), values: terms.map(([, value]) => value), max });
  }

  private route(lost: readonly number[], load?: number): void {
    const { rules } = this;
    const cap = lost.length > 0 ? 1 : rules.problem.maxBottleneckLoad;
    const served = new Map(rules.open.filter((k) => !lost.includes(k)).map((k): [number, Term[]] => [k, []]));
    for (const [job, { traffic }] of rules.problem.jobs.entries()) {
      const shares: number[] = [];
      for (const [k, holds] of this.holds[job]) {
        if (!served.has(k)) continue;
        const share = this.column(0, 1, false);
        shares.push(share);
        this.rows.push({ columns: [share, holds], values: [1, -1], max: 0 });
        if (traffic > 0) served.get(k)?.push([share, traffic / rules.rates[k] / cap]);
      }
      this.rows.push({ columns: shares, values: shares.map(() => 1), min: 1, max: 1 });
    }
    for (const terms of served.values()) {
      if (load === undefined) this.atMost(terms, 1 - CLEARANCE, false);
      else this.atMost([...terms, [load, -1]], 0, false);
    }
  }
}

type Term = [column: number, value: number];
