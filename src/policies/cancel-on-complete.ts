import { CancelOnComplete } from "../simulation/engines/cancel-on-complete.js";
import type { PolicyTraits } from "./traits.js";

export const cancelOnComplete = {
  family: "pooled",
  insensitive: false,
  takesUnequalWork: false,
  percentiles: [99],
  races: true,
  surelyStable: ({ equalWork, exponential, identicalCopies }) => equalWork && exponential && !identicalCopies,
  engine: (...run) => new CancelOnComplete(...run),
  routing:
    "Cancel-on-complete: a request is sent to all of its job's servers, each serves in order of arrival, and the first to finish cancels the others at no cost.",
  assumes:
    "A request's service times on its servers are independent. If a slow request is slow on every server, real delay is higher.",
} satisfies PolicyTraits;
