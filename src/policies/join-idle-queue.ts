import { Dispatch } from "../simulation/engines/dispatch.js";
import type { PolicyTraits } from "./traits.js";

export const joinIdleQueue = {
  family: "dispatched",
  insensitive: false,
  takesUnequalWork: true,
  percentiles: [50, 99],
  // A busy server gets a request only if all of its copies are busy, and then at random.
  surelyStable: ({ evenSplitFits }) => evenSplitFits(),
  engine: (...run) => new Dispatch((held, workers) => (held < workers ? 0 : 1), ...run),
  routing:
    "Join-idle-queue: a request goes to a copy whose server has an idle worker if there is one, and else to any copy at random.",
} satisfies PolicyTraits;
