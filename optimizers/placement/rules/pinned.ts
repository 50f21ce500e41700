import { traitsOf } from "../../../src/policies/index.js";
import { listNames } from "../../../src/text.js";
import { some } from "./closing.js";
import { named, type Rule } from "./rule.js";

declare module "../problem.js" {
  interface PlacementJob {
    readonly pinned?: boolean;
  }
}

export const pinned: Rule = {
  bind: ({ jobs, policy }) => {
    const fixed = some(jobs, (job) => job.pinned);
    if (!fixed) return [];
    const { ordered } = traitsOf(policy);
    return [
      {
        key: "pinned",
        words: `${fixed} pinned`,
        broken: (placement) => {
          const text = (set: readonly number[]): string => `${ordered ? set : set.toSorted()}`;
          const moved = jobs.find((job, j) => job.pinned && text(placement[j]) !== text(job.current));
          return moved && `${moved.name} is moved`;
        },
        tellsApart: {
          job: (j) => jobs[j].pinned && jobs[j].current,
          server: ordered ? (k) => jobs.flatMap((job) => (job.pinned ? job.current.indexOf(k) : [])) : undefined,
        },
        narrows: (j) => (jobs[j].pinned ? jobs[j].current : undefined),
        suits: ordered ? (j, set) => !jobs[j].pinned || set.every((k, i) => k === jobs[j].current[i]) : undefined,
        jobConflict: (room, job) => {
          const { name, current } = jobs[job];
          const barred = jobs[job].pinned ? current.filter((k) => !room.permits(job, k)) : [];
          if (barred.length === 0) return undefined;
          const names = named(room, [job], barred);
          const problem = `${name} is pinned to ${listNames(names.servers)}, which it may not use.`;
          return { rules: room.narrowing([job]), ...names, problem, mend: `Unpin ${name}.`, change: { key: "pinned" } };
        },
      },
    ];
  },
};
