import { groupBy, sum } from "../../../src/numeric/arrays.js";
import type { LinearProgram, Row } from "../../linear-program.js";
import type { Placement } from "../problem.js";
import type { Constraint, Program, Tally, Term } from "../rules/rule.js";
import type { Space } from "../space.js";
import type { Traffic } from "../traffic.js";

/** What a program may bend, by as little as it can: the cap on traffic, the jobs' most replicas, or a rule with a tally. */
export type Bend = "load" | "replicas" | Constraint;

/** The share by which a `loose` program widens every limit. It is far beyond the solver's tolerances, so its verdict is a proof. */
export const MARGIN = 1e-5;
/** A loose program drops smaller coefficients, which the solver would treat at its own discretion, and cuts larger ones. */
const [SMALLEST, LARGEST] = [1e-6, 1e4];
const MOST_COLUMNS = 60_000;

export function fitsSolver(space: Space): boolean {
  const pairs = sum(space.problem.jobs.map((_, job) => space.choices(job).length));
  return pairs * (1 + (1 + space.losses.length) * (space.share ? 1 : space.traffics.length)) <= MOST_COLUMNS;
}

/**
 * The rules as a mixed-integer program. A 0–1 column says that a job is on a server. Traffic fits exactly when each
 * job can split it over its servers with none overloaded, so there is one such split for now and one for each loss.
 * A fixed split adds rows that tie the shares to the copies.
 */
export class PlacementProgram implements Program {
  readonly holds: Map<number, number>[];
  private readonly cost: number[] = [];
  private readonly upper: number[] = [];
  private readonly integer: boolean[] = [];
  private readonly rows: Row[] = [];
  /** For now and for each loss: by job, the column of its share on each server. */
  private readonly splits: Map<number, number>[][] = [];

  constructor(
    private readonly space: Space,
    private readonly bend: Bend,
    private readonly loose = false,
  ) {
    const { jobs } = space.problem;
    this.holds = jobs.map((_, job) => new Map(space.choices(job).map((k) => [k, this.column(1, true)])));
    for (const [job, { minReplicas, maxReplicas }] of jobs.entries()) {
      const copies = [...this.holds[job].values()].map((column): Term => [column, 1]);
      this.row(copies, minReplicas);
      this.row(bend === "replicas" ? [...copies, [this.slack(1, true), -1]] : copies, undefined, maxReplicas);
    }
    for (const constraint of space.constraints) {
      constraint.rows?.(this);
      if (constraint.tally) this.count(constraint.tally, constraint === bend);
    }
    const load = bend === "load" ? this.slack(1, false) : undefined;
    for (const lost of [[], ...space.losses.map(({ servers }) => servers)]) {
      const cap = lost.length > 0 ? 1 : space.loadCap;
      const fixed = space.share && this.split(lost);
      if (fixed) this.splits.push(fixed);
      if (lost.length === 0 && !space.isCapped) continue;
      for (const traffic of space.traffics) this.carry(traffic, fixed ?? this.split(lost), cap, load);
    }
  }

  /** With `load` bent, its value is the greatest load as a share of its cap. Otherwise it is the excess over the rule. */
  program(whole: boolean): LinearProgram {
    const { cost, upper, rows } = this;
    return { cost, upper, rows, ...(whole && { integer: this.integer }) };
  }

  placement(point: readonly number[]): Placement {
    return this.holds.map((columns, job) => {
      const set = [...columns].filter(([, column]) => point[column] > 0.5).map(([k]) => k);
      if (!this.space.ordered) return set;
      if (this.isSettled(job)) return this.space.problem.jobs[job].current;
      const takers = this.splits.flatMap((split) =>
        [...split[job]].filter(([, column]) => point[column] > 0.5).map(([k]) => k),
      );
      return [...new Set([...takers, ...set])];
    });
  }

  column(upper: number, integer: boolean): number {
    this.upper.push(upper);
    this.integer.push(integer);
    return this.cost.push(0) - 1;
  }

  row(terms: readonly Term[], min?: number, max?: number): void {
    this.rows.push({ columns: terms.map(([column]) => column), values: terms.map(([, value]) => value), min, max });
  }

  private slack(price: number, integer: boolean): number {
    const column = this.column(Number.POSITIVE_INFINITY, integer);
    this.cost[column] = price;
    return column;
  }

  /** Whether a job's list, order and all, is beyond choice. */
  private isSettled(job: number): boolean {
    return this.space.isFixed(job) && this.space.suits(job, this.space.problem.jobs[job].current);
  }

  /** Terms of a row whose limit is about 1. Dropping or cutting a coefficient only loosens such a row. */
  private tamed(terms: readonly Term[]): Term[] {
    return terms
      .filter(([, value]) => value >= (this.loose ? SMALLEST : 1e-9))
      .map(([column, value]) => [column, Math.min(value, LARGEST)]);
  }

  private count(tally: Tally, bent: boolean): void {
    const copies = this.holds.flatMap((columns, job) =>
      [...columns].map(([k, column]) => ({ column, bin: tally.bin(job, k), amount: tally.amount(job, k) })),
    );
    for (const [bin, members] of groupBy(copies, (copy) => copy.bin)) {
      const [most, least = 0] = [tally.most(bin), tally.least?.(bin)];
      const used = members.filter(({ amount }) => amount > 0);
      const scale = tally.whole
        ? 1
        : bent
          ? Math.max(most, ...used.map(({ amount }) => amount))
          : most || Number.MIN_VALUE;
      const terms = this.tamed(used.map(({ column, amount }) => [column, amount / scale]));
      const slack = (sign: number): Term[] =>
        bent ? [[this.slack(tally.whole ? 1 : Math.min(LARGEST, scale / tally.unit), tally.whole), sign]] : [];
      const limit = tally.whole ? Math.floor(most) : (most / scale) * (this.loose ? 1 + MARGIN : 1);
      if (Number.isFinite(most) && terms.length > 0) this.row([...terms, ...slack(-1)], undefined, limit);
      if (least > 0) this.row([...terms, ...slack(1)], least);
    }
  }

  /** Each job's shares of its reads on the servers that are left. */
  private split(lost: readonly number[]): Map<number, number>[] {
    const { share, ordered, problem } = this.space;
    return this.holds.map((columns, job) => {
      const left = [...columns].filter(([k]) => !lost.includes(k));
      const shares = new Map(left.map(([k]) => [k, this.column(1, ordered)]));
      const even = share && !ordered ? this.column(1, false) : undefined;
      for (const [k, holds] of left) {
        const own = shares.get(k) as number;
        this.row(
          [
            [own, 1],
            [holds, -1],
          ],
          undefined,
          0,
        );
        if (even !== undefined) {
          this.row(
            [
              [own, 1],
              [even, -1],
            ],
            undefined,
            0,
          );
          this.row(
            [
              [own, 1],
              [even, -1],
              [holds, -1],
            ],
            -1,
          );
          if (this.bend !== "replicas")
            this.row(
              [
                [own, 1],
                [holds, -1 / problem.jobs[job].maxReplicas],
              ],
              -1e-9,
            );
        }
        // The first server stays so while it is up.
        if (ordered && lost.length > 0)
          this.row(
            [
              [own, 1],
              [this.splits[0][job].get(k) as number, -1],
            ],
            0,
          );
      }
      const first =
        ordered && this.isSettled(job)
          ? shares.get(problem.jobs[job].current.find((k) => shares.has(k)) ?? -1)
          : undefined;
      if (first !== undefined) this.row([[first, 1]], 1);
      this.row(
        [...shares.values()].map((column) => [column, 1]),
        1,
        1,
      );
      return shares;
    });
  }

  private carry({ reads, writes }: Traffic, split: readonly Map<number, number>[], cap: number, load?: number): void {
    const served = new Map<number, Term[]>();
    for (const [job, shares] of split.entries()) {
      for (const [k, share] of shares) {
        const most = this.space.rates[k] * cap;
        if (!served.has(k)) served.set(k, []);
        served.get(k)?.push([share, reads[job] / most], [this.holds[job].get(k) as number, writes[job] / most]);
      }
    }
    for (const terms of served.values()) {
      // Where traffic is not what bends, it stays clear of its cap by more than the solver's tolerance.
      if (load === undefined) this.row(this.tamed(terms), undefined, 1 - MARGIN);
      else this.row([...this.tamed(terms), [load, -1]], undefined, 0);
    }
  }
}
