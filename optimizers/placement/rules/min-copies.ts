import { groupBy, range, sum } from "../../../src/numeric/arrays.js";
import { formatCount, listNames, plural } from "../../../src/text.js";
import type { Placement } from "../problem.js";
import { named, type Rule } from "./rule.js";

declare module "../problem.js" {
  interface PlacementServer {
    readonly minCopies?: number;
  }
}

export const minCopies: Rule = {
  bind: ({ servers, jobs }) => {
    const floors = servers.map((server) => server.minCopies ?? 0);
    if (floors.every((floor) => floor === 0)) return [];
    const held = (placement: Placement): number[] => {
      const counts = floors.map(() => 0);
      for (const set of placement) for (const k of set) counts[k]++;
      return counts;
    };
    const short = (counts: readonly number[]): number[] => range(floors.length).filter((k) => counts[k] < floors[k]);
    return [
      {
        key: "minCopies",
        words: floors.every((floor) => floor === floors[0])
          ? `at least ${plural(floors[0], "copy", "copies")} a server`
          : "the fewest copies on each server",
        broken: (placement) => {
          const counts = held(placement);
          const [k] = short(counts);
          return k === undefined ? undefined : `${servers[k].name} has ${formatCount(counts[k])}`;
        },
        bindsEmptyServers: true,
        tellsApart: { server: (k) => floors[k] },
        tally: {
          ...{ scope: "server", bins: servers.length, whole: true, unit: 1 },
          ...{ bin: (_, k) => k, amount: () => 1, most: () => Number.POSITIVE_INFINITY, least: (k) => floors[k] },
        },
        conflict: (room) => {
          const offered = floors.map(() => 0);
          for (const [choices, group] of groupBy(jobs.keys(), (j) => room.choices(j)))
            for (const k of choices) offered[k] += group.length;
          const starved = short(offered);
          if (starved.length > 0) {
            return {
              rules: ["minCopies", ...room.narrowing(room.heaviestFirst)],
              ...named(room, [], starved),
              problem: `${servers[starved[0]].name} must hold ${plural(floors[starved[0]], "copy", "copies")}, but only ${plural(offered[starved[0]], "job")} may use it.`,
              mend: `Lower the minCopies of ${listNames(starved.map((k) => `${servers[k].name} to ${offered[k]}`))}.`,
            };
          }
          const [wanted, most] = [sum(floors), sum(jobs.map((_, j) => room.mostCopies(j)))];
          if (wanted <= most) return undefined;
          return {
            rules: ["minCopies", "replicas", ...room.spreadKeys],
            ...named(
              room,
              [],
              range(floors.length).filter((k) => floors[k] > 0),
            ),
            problem: `The servers must hold ${plural(wanted, "copy", "copies")} in all, but the jobs can have only ${formatCount(most)}.`,
            mend: `Allow ${plural(wanted - most, "more replica")}, or lower minCopies.`,
          };
        },
        fix: (room, design, least) => {
          const counts = held(design);
          const starved = short(counts);
          const lack = plural(sum(starved.map((k) => floors[k] - counts[k])), "copy", "copies");
          return {
            ...{ rules: ["minCopies"], ...named(room, [], starved) },
            problem: `The servers fall ${least ? "" : "at most "}${lack} short of their minCopies.`,
            mend: `Lower the minCopies of ${listNames(
              starved.map((k) => `${servers[k].name} to ${counts[k]}`),
              Number.POSITIVE_INFINITY,
            )}.`,
          };
        },
      },
    ];
  },
};
