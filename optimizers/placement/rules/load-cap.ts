import { isStableLoad, STABILITY_MARGIN } from "../../../src/stability.js";
import { formatNumber } from "../../../src/text.js";
import type { Constraint, Rule } from "./rule.js";

declare module "../problem.js" {
  interface Settings {
    /** 1 asks only for stability. */
    readonly maxBottleneckLoad?: number;
  }
}

const stability: Constraint = {
  key: "stability",
  words: "no server overloaded",
  broken: (_, facts) => (isStableLoad(facts.load()) ? undefined : `bottleneck load ${formatNumber(facts.load())}`),
  tellsApart: {},
  loadCap: 1 - STABILITY_MARGIN,
};

export const loadCap: Rule = {
  bind: ({ settings: { maxBottleneckLoad: cap, mayOverload } }) => {
    if (cap === undefined && mayOverload) return [];
    if (cap === undefined || cap >= 1) return [stability];
    return [
      stability,
      {
        key: "maxBottleneckLoad",
        words: `a bottleneck load of at most ${formatNumber(cap)}`,
        broken: (_, facts) =>
          isStableLoad(facts.load()) && facts.load() > cap * (1 + 1e-11) ? formatNumber(facts.load()) : undefined,
        tellsApart: {},
        loadCap: cap * (1 + 5e-12),
      },
    ];
  },
};
