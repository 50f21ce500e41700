import { ParallelService } from "../simulation/engines/parallel-service.js";
import type { PolicyTraits } from "./traits.js";

export const balancedFairness = {
  family: "pooled",
  insensitive: true,
  takesUnequalWork: true,
  percentiles: {
    problem: "Under balanced-fairness only the means are known: percentiles depend on the law of job sizes.",
    mend: 'Set the "policy" that your system has, such as random or cancel-on-complete, or use the "simulate" command.',
  },
  interrupts: true,
  // With interruptions, the condition of ideal sharing is taken to hold.
  surelyStable: ({ interrupted, equalWork, exponential }) => interrupted || (equalWork && exponential),
  engine: (...run) => new ParallelService(...run),
  routing:
    "Balanced fairness: a request is served by all of its job's servers at once, and each server divides its speed among its requests. Splitting a request costs nothing.",
  assumes: "The means hold for any distribution of request sizes.",
} satisfies PolicyTraits;
