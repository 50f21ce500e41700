import { formatSize } from "../../../src/text.js";
import { moveBudget } from "./move-budget.js";
import type { Rule } from "./rule.js";

declare module "../problem.js" {
  interface Settings {
    readonly maxMovedSize?: number;
  }
}

export const maxMovedSize: Rule = {
  bind: (problem) => {
    const { maxMovedSize: most, sizeUnit } = problem.settings;
    if (most === undefined) return [];
    const format = (size: number): string => `${formatSize(size, sizeUnit)} of new copies`;
    return [
      moveBudget(problem, { key: "maxMovedSize", most, whole: false, amount: (j) => problem.jobs[j].size, format }),
    ];
  },
};
