import { some } from "./closing.js";
import type { Rule } from "./rule.js";

declare module "../problem.js" {
  interface PlacementJob {
    /** In rising order. Jobs with the same list should share one array. */
    readonly allowed?: readonly number[];
  }
}

export const allowed: Rule = {
  bind: ({ jobs, servers }) => {
    const held = some(jobs, (job) => job.allowed);
    if (!held) return [];
    return [
      {
        key: "allowed",
        words: `${held} held to a list of servers`,
        broken: (placement) => {
          for (const [j, job] of jobs.entries()) {
            const stray = placement[j].find((k) => job.allowed && !job.allowed.includes(k));
            if (stray !== undefined) return `${job.name} is on ${servers[stray].name}`;
          }
        },
        tellsApart: {},
        narrows: (j) => jobs[j].allowed,
      },
    ];
  },
};
