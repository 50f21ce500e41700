import { CancelOnStart } from "../simulation/engines/cancel-on-start.js";
import type { PolicyTraits } from "./traits.js";

export const cancelOnStart = {
  family: "waiting",
  insensitive: false,
  takesUnequalWork: false,
  percentiles: {
    problem: "Under cancel-on-start there is no formula for the percentiles of the response time.",
    mend: 'Use the "simulate" command, or another "policy", such as join-shortest-queue or cancel-on-complete.',
  },
  surelyStable: ({ equalWork }) => equalWork,
  engine: (...run) => new CancelOnStart(...run),
  routing:
    "Cancel-on-start: a request queues at all of its job's servers and runs on the first that is free, or on the one idle longest.",
} satisfies PolicyTraits;
