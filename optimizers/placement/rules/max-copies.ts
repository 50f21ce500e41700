import { formatCount } from "../../../src/text.js";
import { resourceConstraint } from "./resource.js";
import type { Rule } from "./rule.js";

declare module "../problem.js" {
  interface PlacementServer {
    readonly maxCopies?: number;
  }
}

export const maxCopies: Rule = {
  bind: (problem) => {
    const limits = problem.servers.map((server) => server.maxCopies ?? Number.POSITIVE_INFINITY);
    if (!limits.some(Number.isFinite)) return [];
    const words = limits.every((limit) => limit === limits[0])
      ? `at most ${formatCount(limits[0])} copies a server`
      : "the most copies on each server";
    const amounts = problem.jobs.map(() => 1);
    return [
      resourceConstraint(problem, { key: "maxCopies", words, noun: "maxCopies", amounts, limits, format: formatCount }),
    ];
  },
};
