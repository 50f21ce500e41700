// The servers that a scenario offers, and the scenario of any one fleet of them.
import type { Fleet, ServerType } from "../../optimizers/sizing/fleet.js";
import { InputError, LimitError } from "../../src/errors.js";
import { groupBy, range, sum } from "../../src/numeric/arrays.js";
import { formatCount } from "../../src/text.js";
import { PLACEMENT_LIMITS } from "../placement/problem.js";
import { listedJobs } from "../pool/demand.js";
import type { JobEntry, PoolScenario, ServerKind } from "../pool/schema.js";
import { quote } from "../suggest.js";

const MOST_KINDS_WITH_RANGES = 100;
const MOST_ROSTERS = 24;
const NO_ZONE = { name: undefined, zone: undefined, count: undefined };

/** By type, the names of a fleet's servers. */
export type Roster = readonly (readonly string[])[];

export class Catalogue {
  /** One for each entry of `servers`. One that is drained or down can have none. */
  readonly types: readonly ServerType[];
  /** By type, its servers' names in the order in which a fleet takes them: those that hold most today go first. */
  private readonly members: Roster;
  private readonly entries: readonly ServerKind[];
  private readonly jobs: readonly JobEntry[];
  /** The data on each server that holds a copy today. */
  private readonly held = new Map<string, number>();
  private readonly pinned = new Set<string>();
  /** For each server that a job's `allowed` names, the distinct lists that do. */
  private readonly listed = new Map<string, number[]>();

  constructor(private readonly scenario: PoolScenario) {
    this.entries = offered(scenario);
    this.jobs = listedJobs(scenario);
    const { pinned, listed } = this;
    const lists = new Set<string>();
    for (const { servers = [], allowed = [], size = 1, pinned: isPinned } of this.jobs) {
      for (const name of servers) this.held.set(name, (this.held.get(name) ?? 0) + size);
      for (const name of isPinned ? servers : []) pinned.add(name);
      if (lists.size === lists.add(JSON.stringify(allowed)).size) continue;
      for (const name of allowed) listed.get(name)?.push(lists.size) ?? listed.set(name, [lists.size]);
    }
    const rank = (a: string, b: string): number =>
      Number(pinned.has(b)) - Number(pinned.has(a)) ||
      (this.held.get(b) ?? -1) - (this.held.get(a) ?? -1) ||
      (listed.get(b)?.length ?? 0) - (listed.get(a)?.length ?? 0);
    this.members = this.entries.map((entry) => namesOf(entry).sort(rank));
    this.types = this.entries.map((entry, t) => {
      const { name, count = 1, cost = 1, drain, down } = entry;
      const { min = 0, max } = typeof count === "number" ? { min: count, max: count } : count;
      const needed = this.members[t].filter((member) => pinned.has(member)).length;
      const model = JSON.stringify(Object.entries({ ...entry, ...NO_ZONE, cost }).sort());
      return { name, cost, model, ...(drain || down ? { min: 0, max: 0 } : { min: Math.max(min, needed), max }) };
    });
  }

  /**
   * The ways to pick a fleet's servers that the rules can tell apart, the usual one first, and whether those are all.
   * They differ where a job may use only some of a type or, with `byCurrent`, in what they hold today.
   */
  rosters(fleet: Fleet, byCurrent: boolean): { rosters: Roster[]; all: boolean } {
    const usual = this.members.map((names, t) => names.slice(0, fleet[t]));
    const markOf = (name: string): string =>
      byCurrent && this.held.has(name) ? `=${name}` : `${this.listed.get(name)}`;
    let rosters: Roster[] = [usual];
    for (const [t, names] of this.members.entries()) {
      const fixed = usual[t].filter((name) => this.pinned.has(name));
      const alike = [...groupBy(names.slice(fixed.length), markOf).values()];
      const others = picks(alike, fleet[t] - fixed.length, MOST_ROSTERS)
        ?.filter((pick) => pick.some((name) => !usual[t].includes(name)))
        .map((pick) => [...fixed, ...pick]);
      if (!others || rosters.length * (1 + others.length) > MOST_ROSTERS) return { rosters, all: false };
      rosters = [...rosters, ...others.flatMap((pick) => rosters.map((roster) => roster.with(t, pick)))];
    }
    return { rosters, all: true };
  }

  /** By type, the servers that hold a copy today. */
  get today(): Fleet {
    return this.members.map((names) => names.filter((name) => this.held.has(name)).length);
  }

  firstOf(type: number): string | undefined {
    return this.types[type].max > 0 ? this.members[type][0] : undefined;
  }

  /** The servers that a fleet adds to those that hold a copy today, and those of them that it does without. */
  changes(roster: Roster): { add: string[]; retire: string[] } {
    const kept = new Set(roster.flat());
    return {
      add: [...kept].filter((name) => !this.held.has(name)),
      retire: this.members.flat().filter((name) => !kept.has(name) && this.held.has(name)),
    };
  }

  /** With every server offered, in the entries as they stand, so that an error names the right one. */
  whole(scenario = this.scenario): PoolScenario {
    const servers = this.entries.map((entry) => {
      if (typeof entry.count !== "object") return entry;
      return entry.count.max > 0 ? { ...entry, count: entry.count.max } : { ...entry, count: 1, drain: true };
    });
    return { ...scenario, servers };
  }

  /** A scenario on a fleet. With `leaving`, the servers that it retires are there too, drained. */
  on(roster: Roster, scenario: PoolScenario, leaving: boolean): PoolScenario {
    const present = new Set<string>();
    const servers = this.entries.flatMap((entry, t): ServerKind[] => {
      const { count, ...keys } = entry;
      const kept = new Set(entry.down ? this.members[t] : roster[t]);
      const names = namesOf(entry).filter((name) => kept.has(name) || (leaving && this.held.has(name)));
      for (const name of names) present.add(name);
      if (
        count !== undefined &&
        names.length > 0 &&
        names.length === kept.size &&
        names.at(-1) === `${entry.name}-${kept.size}`
      )
        return [{ ...keys, count: kept.size }];
      const { minCopies: _, ...retired } = keys;
      return names.map((name) => (kept.has(name) ? { ...keys, name } : { ...retired, name, drain: true }));
    });
    const jobs = listedJobs(scenario).map((job) =>
      job.allowed ? { ...job, allowed: job.allowed.filter((name) => present.has(name)) } : job,
    );
    return { ...scenario, servers, jobs };
  }
}

/** Each way to take so many from the fronts of some lists. Undefined if there are more than `most`. */
function picks(lists: readonly (readonly string[])[], count: number, most: number): string[][] | undefined {
  let [heads, left] = [[[]] as string[][], sum(lists.map(({ length }) => length))];
  for (const list of lists) {
    left -= list.length;
    heads = heads.flatMap((head) => {
      const [low, high] = [Math.max(0, count - head.length - left), Math.min(list.length, count - head.length)];
      return range(Math.min(most + 1, high - low + 1)).map((fewer) => [...head, ...list.slice(0, high - fewer)]);
    });
    if (heads.length > most) return undefined;
  }
  return heads;
}

function namesOf({ name, count }: ServerKind): string[] {
  if (count === undefined) return [name];
  return range(typeof count === "number" ? count : count.max).map((i) => `${name}-${i + 1}`);
}

function offered({ servers }: PoolScenario): readonly ServerKind[] {
  if (typeof servers !== "object") {
    const mend = 'List the kinds on offer, as in "servers: [{name: node, count: {min: 2, max: 40}}]".';
    throw new InputError("A search on servers needs kinds of server to choose from.", mend, ["servers"]);
  }
  for (const [t, { name, count }] of servers.entries()) {
    if (typeof count === "object" && (count.min ?? 0) > count.max)
      throw new InputError(`The least count of ${quote(name)} is above its greatest.`, "Swap them.", [
        "servers",
        t,
        "count",
      ]);
  }
  const most = sum(servers.map(({ count = 1 }) => (typeof count === "number" ? count : count.max)));
  if (most > PLACEMENT_LIMITS.servers) {
    const problem = `A search on servers takes at most ${formatCount(PLACEMENT_LIMITS.servers)} in all, and these ranges offer ${formatCount(most)}.`;
    throw new LimitError(problem, 'Lower "max" to what you might buy.', ["servers"]);
  }
  if (servers.filter(({ count }) => typeof count === "object").length > MOST_KINDS_WITH_RANGES)
    throw new LimitError(`At most ${MOST_KINDS_WITH_RANGES} kinds of server may have a range.`, "Leave some out.", [
      "servers",
    ]);
  return servers;
}
