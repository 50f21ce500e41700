// A limit on what the copies on each server take of one resource, for the rules that set such limits.
import { groupBy, range, sum } from "../../../src/numeric/arrays.js";
import { FlowNetwork } from "../../../src/numeric/max-flow.js";
import { listNames, plural } from "../../../src/text.js";
import type { Placement, PlacementProblem } from "../problem.js";
import { type Conflict, type Constraint, named, ROUNDING, type Room } from "./rule.js";

export interface Resource {
  readonly key: string;
  readonly words: string;
  /** As in "the memory of a server". */
  readonly noun: string;
  /** What one copy of each job takes. */
  readonly amounts: readonly number[];
  /** By server: the most that may be in use, which may be infinite, and what is in use before any copy. */
  readonly limits: readonly number[];
  readonly taken?: readonly number[];
  /** The value of the server's own key under which so much may be in use. By default it is that much. */
  setting?(used: number): number;
  format(amount: number): string;
}

/** What is in use on each server. */
export function usage({ amounts, limits, taken }: Resource, placement: Placement): number[] {
  const lists = limits.map((_, k) => [taken?.[k] ?? 0]);
  for (const [j, set] of placement.entries()) for (const k of set) lists[k].push(amounts[j]);
  return lists.map(sum);
}

export function resourceConstraint({ servers }: PlacementProblem, resource: Resource): Constraint {
  const { key, words, noun, amounts, limits, taken, format, setting = (used) => used } = resource;
  const free = Float64Array.from(limits, (limit, k) => Math.max(0, limit * (1 + ROUNDING) - (taken?.[k] ?? 0)));
  // A server that other data has filled already is at fault only if it holds more.
  const overfull = (used: readonly number[]): number[] =>
    range(used.length).filter((k) => used[k] > Math.max(limits[k] * (1 + 2 * ROUNDING), taken?.[k] ?? 0));
  return {
    key,
    words,
    broken: (placement) => {
      const used = usage(resource, placement);
      const [k] = overfull(used);
      return k === undefined ? undefined : `${servers[k].name} is ${format(used[k] - limits[k])} over`;
    },
    tellsApart: { server: (k) => free[k], job: (j) => amounts[j] },
    tally: {
      ...{ scope: "server", bins: servers.length, unit: sum(amounts) / amounts.length || 1 },
      whole: amounts.every((amount) => Number.isInteger(amount) && amount <= 1000),
      bin: (_, k) => k,
      amount: (j) => amounts[j],
      most: (k) => free[k],
    },
    jobConflict: (room, job) => tooLarge(room, resource, free, job),
    conflict: (room, counts) => shortage(room, resource, free, counts),
    fix: (room, design, least) => {
      const used = usage(resource, design);
      const full = overfull(used);
      const wants = full.map(
        (k) => `${servers[k].name} to ${Number((setting(used[k]) * (1 + 1e-11)).toPrecision(11))}`,
      );
      const short = sum(full.map((k) => used[k] - limits[k]));
      return {
        rules: [key],
        ...named(
          room,
          room.heaviestFirst.filter((j) => design[j].some((k) => full.includes(k))),
          full,
        ),
        problem: `With whole copies, ${noun} is ${least ? "" : "at most "}${format(short)} short.`,
        mend: `Raise the ${noun} of ${listNames(wants, Number.POSITIVE_INFINITY)}.`,
      };
    },
  };
}

/** A job that too few of its servers could hold even if they were empty. */
function tooLarge(
  room: Room,
  { key, noun, amounts, format }: Resource,
  free: Float64Array,
  job: number,
): Conflict | undefined {
  const { name, minReplicas } = room.problem.jobs[job];
  const choices = room.choices(job);
  if (choices.every((k) => free[k] >= amounts[job])) return undefined;
  const roomy = room.reach(choices.filter((k) => free[k] >= amounts[job]));
  if (roomy >= minReplicas || room.reach(choices) < minReplicas) return undefined;
  return {
    rules: [key, "replicas", ...room.narrowing([job])],
    ...named(room, [job], choices),
    problem: `${name} needs ${plural(minReplicas, "replica")}, each with ${format(amounts[job])} of ${noun}, but ${roomy > 0 ? `only ${plural(roomy, "place")}` : "no server"} that it may use can hold one.`,
    mend: `Free that much ${noun} on ${plural(minReplicas - roomy, "more server")}${roomy > 0 ? `, or lower its replicas to ${roomy}` : ""}.`,
    change: { key, to: amounts[job] },
  };
}

/** Copies that do not fit even if they could be cut into pieces. */
function shortage(room: Room, resource: Resource, free: Float64Array, counts: readonly number[]): Conflict | undefined {
  const { key, noun, amounts, format } = resource;
  const { jobs } = room.problem;
  // Jobs with the same choices act as one in a flow, and copies of one size cannot use a remainder.
  const groups = [...groupBy(room.heaviestFirst, (j) => room.choices(j)).values()];
  const unit = amounts.every((amount) => amount === amounts[0]) ? amounts[0] : 0;
  const parts = groups.map((group) => [...groupBy(room.choices(group[0]), (k) => room.domains[k]).values()]);
  const source = free.length + groups.length + sum(parts.map((list) => list.length));
  const network = new FlowNetwork(source + 2, source + sum(groups.map(([j]) => room.choices(j).length)));
  let node = free.length + groups.length;
  const needs = groups.map((group, g) => {
    const need = sum(group.map((j) => amounts[j] * counts[j]));
    const [oneCopy, inDomain] = [
      sum(group.map((j) => amounts[j])),
      sum(group.map((j) => amounts[j] * room.mostInDomain(j))),
    ];
    network.addEdge(source, free.length + g, need);
    for (const part of parts[g]) {
      network.addEdge(free.length + g, node, inDomain);
      for (const k of part) network.addEdge(node, k, oneCopy);
      node++;
    }
    return need;
  });
  for (const k of free.keys()) network.addEdge(k, source + 1, unit > 0 ? Math.floor(free[k] / unit) * unit : free[k]);
  const short = sum(needs) - network.maximize(source, source + 1);
  if (short <= 1e-9 * sum(needs)) return undefined;
  const members = groups.filter((_, g) => network.onSourceSide(free.length + g)).flat();
  const names = named(
    room,
    members,
    range(free.length).filter((k) => network.onSourceSide(k)),
  );
  const who = members.length === jobs.length ? "all the jobs" : listNames(names.jobs);
  const forced = members.some((j) => counts[j] > jobs[j].minReplicas);
  return {
    rules: [key, "replicas", ...room.spreadKeys, ...(forced ? [room.trafficKey] : []), ...room.narrowing(members)],
    ...names,
    problem: `The copies of ${who} do not fit: ${noun} is ${format(Number(short.toPrecision(8)))} short on ${listNames(names.servers)}.`,
    mend: `Raise the ${noun} there by that much, or keep fewer copies.`,
  };
}
