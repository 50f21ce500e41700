import { groupBy } from "../../../src/numeric/arrays.js";
import { plural } from "../../../src/text.js";
import { named, type Rule } from "./rule.js";

declare module "../problem.js" {
  interface Settings {
    readonly spread?: "zone" | "even";
  }
}

const MILDER = 'Use "spread: even", which lets a zone hold several copies of a job, as evenly as can be.';

export const spreadZone: Rule = {
  bind: (problem) => {
    const { servers, jobs, settings } = problem;
    if (settings.spread !== "zone") return [];
    const domains = Int32Array.from(servers, ({ zone }) => zone);
    const reach = (choices: readonly number[]): number => new Set(choices.map((k) => domains[k])).size;
    const admits = (set: readonly number[], server: number, end = set.length): boolean => {
      for (let i = 0; i < end; i++) if (domains[set[i]] === domains[server]) return false;
      return true;
    };
    return [
      {
        key: "spread",
        words: "a job's copies in different zones",
        broken: (placement) => {
          const j = placement.findIndex((set) =>
            set.some((k, i) => set.findIndex((other) => servers[other].zone === servers[k].zone) < i),
          );
          return j < 0 ? undefined : `${jobs[j].name} has two copies in one zone`;
        },
        tellsApart: { server: (k) => servers[k].zone },
        suits: (_, set) => {
          for (let i = 1; i < set.length; i++) if (!admits(set, set[i], i)) return false;
          return true;
        },
        spread: { domains, admits: (set, server) => admits(set, server), most: () => 1, reach },
        rows: (program) => {
          for (const columns of program.holds) {
            for (const zone of groupBy(columns, ([k]) => domains[k]).values()) {
              if (zone.length > 1)
                program.row(
                  zone.map(([, column]) => [column, 1]),
                  undefined,
                  1,
                );
            }
          }
        },
        jobConflict: (room, job) => {
          const { name, minReplicas } = jobs[job];
          const choices = room.choices(job);
          const zones = room.reach(choices);
          if (zones >= minReplicas || choices.length < minReplicas) return undefined;
          return {
            rules: ["replicas", "spread", ...room.narrowing([job])],
            ...named(room, [job], choices),
            problem: `${name} needs ${plural(minReplicas, "replica")} in different zones, but may use only ${plural(zones, "zone")}.`,
            mend: `${MILDER} Or let ${name} use ${minReplicas - zones} more, or lower its replicas to ${zones}.`,
            change: { key: "spread" },
          };
        },
        milder: {
          problem: { ...problem, settings: { ...settings, spread: "even" } },
          conflict: {
            ...{ rules: ["spread"], jobs: [], servers: [], change: { key: "spread" } },
            ...{ problem: "Some job needs two of its copies in one zone.", mend: MILDER },
          },
        },
      },
    ];
  },
};
