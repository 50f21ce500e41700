import { closing } from "./closing.js";
import type { Rule } from "./rule.js";

declare module "../problem.js" {
  interface PlacementServer {
    readonly drain?: boolean;
  }
}

export const drain: Rule = {
  bind: (problem) => closing(problem, "drain", "drained", (server) => server.drain === true),
};
