// What a rule is to the search, the proofs and the report. Nothing outside a rule's own file names it.
import type { System } from "../../../src/systems/system.js";
import type { Placement, PlacementProblem } from "../problem.js";

export interface Rule {
  /** What it asks of a problem: nothing if the problem does not set it, and for some rules several things. */
  bind(problem: PlacementProblem): Constraint[];
  /** Keys of the rule that are given but can change nothing, in plain sentences. */
  idleKeys?(problem: PlacementProblem): string[];
}

export interface Constraint {
  /** The scenario key that sets it. */
  readonly key: string;
  /** What follows "breaks" in a sentence, where the key would be misread. */
  readonly label?: string;
  /** For the report's list of rules. */
  readonly words: string;
  /** One case in which a placement breaks it. This is the final check, so it must use none of the fields below. */
  broken(placement: Placement, facts: Facts): string | undefined;
  /**
   * All by which it tells two servers, or two jobs, apart, beyond which servers a job may use. The proofs skip
   * placements that differ only in alike servers or jobs, so whatever is missed here makes a false proof.
   */
  readonly tellsApart: { server?(server: number): unknown; job?(job: number): unknown };

  /** Whether a placement that keeps it may break it once an empty server is added. */
  readonly bindsEmptyServers?: boolean;

  /** Whether a server may hold nothing, and the only servers that a job may use. */
  closes?(server: number): boolean;
  narrows?(job: number): readonly number[] | undefined;
  /** Whether a job may have just these servers, in this order. */
  suits?(job: number, set: readonly number[]): boolean;
  readonly spread?: Spread;
  readonly tally?: Tally;
  /** The greatest load of any set of servers, and the disjoint sets whose loss must be survived. */
  readonly loadCap?: number;
  readonly losses?: readonly Loss[];

  /** Its rows in the integer program, beyond those that follow from the fields above. */
  rows?(program: Program): void;
  /** Why it cannot hold for one job, and why not for all, where `counts` are their fewest copies. */
  jobConflict?(room: Room, job: number): Conflict | undefined;
  conflict?(room: Room, counts: readonly number[]): Conflict | undefined;
  /** For a tally: the change to it under which `design` is valid. `least` says that no smaller one would do. */
  fix?(room: Room, design: Placement, least: boolean): Conflict;
  /** A milder form of the rule, with what to say if a design exists under that. */
  readonly milder?: { readonly problem: PlacementProblem; readonly conflict: Conflict };
}

/** What the final check may ask of a placement in which every job has a server. Each is computed once. */
export interface Facts {
  /** One a profile, built when it is reached. */
  systems(): Iterable<System>;
  /** The greatest bottleneck load of any. */
  load(): number;
}

/** How a job's copies lie over domains, such as zones. Any job's sets that suit are the bases of a matroid. */
export interface Spread {
  readonly domains: Int32Array;
  /** Whether `set` and `server` can be completed to a set of so many copies that suits, if servers were plenty. */
  admits(set: readonly number[], server: number, copies: number): boolean;
  /** The most of so many copies that one domain may hold. */
  most(copies: number): number;
  /** The most copies that a job with these choices can have. */
  reach(choices: readonly number[]): number;
}

/** A sum over copies that must stay within limits, in each of some bins. */
export interface Tally {
  /** `server`: bin k is server k's. `part`: there are several to a server. `pool`: there is one in all. */
  readonly scope: "server" | "part" | "pool";
  readonly bins: number;
  /** Whether it counts only copies that are not there now. Otherwise a copy counts the same on any server. */
  readonly countsNew?: boolean;
  /** Whether all amounts and limits are whole numbers. */
  readonly whole: boolean;
  /** A typical amount, above 0. */
  readonly unit: number;
  bin(job: number, server: number): number;
  amount(job: number, server: number): number;
  /** With room for rounding. Infinite where there is no limit. */
  most(bin: number): number;
  least?(bin: number): number;
}

export interface Loss {
  readonly name: string;
  readonly servers: readonly number[];
}

export type Term = readonly [column: number, value: number];

export interface Program {
  /** By job, the 0–1 column that says that it is on each server that it may use. */
  readonly holds: readonly ReadonlyMap<number, number>[];
  /** A new column, from 0 to `upper`. */
  column(upper: number, integer: boolean): number;
  row(terms: readonly Term[], min?: number, max?: number): void;
}

/** What all the rules together leave open, for one of them to explain a conflict by. */
export interface Room {
  readonly problem: PlacementProblem;
  readonly open: readonly number[];
  readonly heaviestFirst: readonly number[];
  readonly domains: Int32Array;
  choices(job: number): readonly number[];
  permits(job: number, server: number): boolean;
  /** The most copies of a job in one domain, and the most that it can have among some servers. */
  mostInDomain(job: number): number;
  reach(servers: readonly number[]): number;
  mostCopies(job: number): number;
  /** The keys that narrow these jobs' choice of servers, and those that may force more copies than their fewest. */
  narrowing(jobs: readonly number[]): string[];
  readonly spreadKeys: readonly string[];
  readonly trafficKey: string;
}

/** Rules that cannot hold together. */
export interface Conflict {
  /** The scenario keys at fault, or `stability`. */
  readonly rules: readonly string[];
  readonly jobs: readonly string[];
  readonly servers: readonly string[];
  readonly problem: string;
  readonly mend: string;
  /** True when a design is known to exist after the fix. Otherwise it is needed, but may not be enough. */
  readonly sufficient?: boolean;
  /** The key that the fix changes, and the value that it needs where that is one number. For `load` it is a factor on the traffic. */
  readonly change?: { readonly key: string; readonly to?: number };
}

export function named(
  { problem }: Pick<Room, "problem">,
  jobs: readonly number[],
  servers: readonly number[],
): Pick<Conflict, "jobs" | "servers"> {
  return { jobs: jobs.map((j) => problem.jobs[j].name), servers: servers.map((k) => problem.servers[k].name) };
}

/** Amounts are added in floating point, so a limit counts as reached, not passed, within this relative error. */
export const ROUNDING = 1e-10;
