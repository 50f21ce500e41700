import { groupBy, largest, sum } from "../../../src/numeric/arrays.js";
import { listNames, plural } from "../../../src/text.js";
import type { Placement, PlacementProblem } from "../problem.js";
import { named, type Rule } from "./rule.js";

declare module "../problem.js" {
  interface PlacementJob {
    readonly group?: string;
  }
  interface Settings {
    readonly maxPerGroup?: number | Readonly<Record<string, number>>;
  }
}

interface Group {
  readonly name: string;
  readonly members: readonly number[];
  readonly most: number;
}

/** Those that have a limit. */
function groupsOf({ jobs, settings: { maxPerGroup: given } }: PlacementProblem): Group[] {
  if (given === undefined) return [];
  return [...groupBy(jobs.keys(), (j) => jobs[j].group)].flatMap(([name, members]) => {
    if (name === undefined || (typeof given !== "number" && !Object.hasOwn(given, name))) return [];
    return [{ name, members, most: typeof given === "number" ? given : given[name] }];
  });
}

/** The most copies of a group on one server, and that server. */
function fullest({ members }: Group, placement: Placement): [count: number, server: number] {
  const counts = new Map<number, number>();
  for (const j of members) for (const k of placement[j]) counts.set(k, (counts.get(k) ?? 0) + 1);
  const most = largest([0, ...counts.values()]);
  return [most, [...counts.keys()].find((k) => counts.get(k) === most) ?? 0];
}

export const maxPerGroup: Rule = {
  bind: (problem) => {
    const { servers, jobs, settings } = problem;
    const groups = groupsOf(problem);
    if (groups.length === 0) return [];
    const groupOf = new Int32Array(jobs.length).fill(-1);
    for (const [g, { members }] of groups.entries()) for (const j of members) groupOf[j] = g;
    return [
      {
        key: "maxPerGroup",
        words:
          typeof settings.maxPerGroup === "number"
            ? `at most ${plural(settings.maxPerGroup, "copy", "copies")} of a group on a server`
            : "each group's most copies on a server",
        broken: (placement) => {
          for (const group of groups) {
            const [count, k] = fullest(group, placement);
            if (count > group.most) return `${servers[k].name} has ${count} of ${group.name}`;
          }
        },
        tellsApart: { job: (j) => groupOf[j] },
        tally: {
          ...{ scope: "part", bins: groups.length * servers.length, whole: true, unit: 1 },
          bin: (j, k) => Math.max(0, groupOf[j]) * servers.length + k,
          amount: (j) => (groupOf[j] < 0 ? 0 : 1),
          most: (bin) => groups[Math.floor(bin / servers.length)].most,
        },
        conflict: (room, counts) => {
          for (const { name, members, most } of groups) {
            const lists = [...new Set(members.map((j) => room.choices(j)))];
            const usable = lists.length === 1 ? lists[0] : [...new Set(lists.flat())];
            const copies = sum(members.map((j) => counts[j]));
            if (copies <= most * usable.length) continue;
            const needed = Math.ceil(copies / usable.length);
            return {
              rules: ["maxPerGroup", "replicas", ...room.narrowing(members)],
              ...named(room, members, usable),
              problem: `The group ${name} needs ${plural(copies, "copy", "copies")} on ${plural(usable.length, "server")}, but each may hold only ${most}.`,
              mend: `Raise maxPerGroup for ${name} to ${needed}.`,
              change: { key: `maxPerGroup.${name}`, to: needed },
            };
          }
        },
        fix: (room, design) => {
          const over = groups
            .map((group) => ({ ...group, count: fullest(group, design)[0] }))
            .filter(({ count, most }) => count > most);
          return {
            ...{
              rules: ["maxPerGroup"],
              ...named(
                room,
                over.flatMap(({ members }) => members),
                [],
              ),
            },
            problem: `The copies of ${listNames(over.map(({ name }) => name))} cannot be kept that far apart.`,
            mend: `Raise maxPerGroup for ${listNames(
              over.map(({ name, count }) => `${name} to ${count}`),
              Number.POSITIVE_INFINITY,
            )}.`,
            ...(over.length === 1 && { change: { key: `maxPerGroup.${over[0].name}`, to: over[0].count } }),
          };
        },
      },
    ];
  },
  idleKeys: (problem) => {
    const given = problem.settings.maxPerGroup;
    const known = new Set(groupsOf(problem).map(({ name }) => name));
    if (typeof given === "number")
      return known.size > 0 ? [] : ['"maxPerGroup" changes nothing, as no job has a "group".'];
    const unknown = Object.keys(given ?? {}).filter((name) => !known.has(name));
    return unknown.length > 0 ? [`"maxPerGroup" names ${listNames(unknown, 4)}, which no job has as its "group".`] : [];
  },
};
