import { plural } from "../../../src/text.js";
import { moveBudget } from "./move-budget.js";
import type { Rule } from "./rule.js";

declare module "../problem.js" {
  interface Settings {
    readonly maxMoves?: number;
  }
}

export const maxMoves: Rule = {
  bind: (problem) => {
    const { maxMoves: most } = problem.settings;
    if (most === undefined) return [];
    return [
      moveBudget(problem, {
        key: "maxMoves",
        most,
        whole: true,
        amount: () => 1,
        format: (count) => plural(count, "move"),
      }),
    ];
  },
};
