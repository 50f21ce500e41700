import { closing } from "./closing.js";
import type { Rule } from "./rule.js";

/** A pinned job's copies on such a server are no part of the problem, so they stay. */
export const down: Rule = {
  bind: (problem) =>
    closing(
      problem,
      "down",
      "down, and left by every job that is not pinned",
      (server) => server.down === true,
      "the rule on dead servers",
    ),
};
