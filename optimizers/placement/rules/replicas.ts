import { plural } from "../../../src/text.js";
import type { Rule } from "./rule.js";

/** The search reads each job's range of copies from the problem itself. */
export const replicas: Rule = {
  bind: ({ jobs }) => {
    const [{ minReplicas: min, maxReplicas: max }] = jobs;
    const alike = jobs.every(({ minReplicas, maxReplicas }) => minReplicas === min && maxReplicas === max);
    return [
      {
        key: "replicas",
        words: alike
          ? `${min === max ? plural(min, "replica") : `${min} to ${max} replicas`} a job`
          : "each job's replica count",
        broken: (placement) => {
          const j = placement.findIndex(
            (set, j) =>
              set.length < jobs[j].minReplicas ||
              set.length > jobs[j].maxReplicas ||
              set.some((k, i) => set.indexOf(k) < i),
          );
          return j < 0 ? undefined : `${jobs[j].name} has ${new Set(placement[j]).size}`;
        },
        tellsApart: { job: (j) => [jobs[j].minReplicas, jobs[j].maxReplicas] },
      },
    ];
  },
};
