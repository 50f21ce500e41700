import { Dispatch } from "../simulation/engines/dispatch.js";
import type { PolicyTraits } from "./traits.js";

export const primary = {
  family: "split",
  insensitive: false,
  takesUnequalWork: true,
  percentiles: [50, 99],
  share: (slot) => (slot === 0 ? 1 : 0),
  ordered: true,
  surelyStable: () => true,
  engine: (...run) => new Dispatch((_held, _workers, _rate, slot) => slot, ...run),
  routing:
    "Primary routing: a request goes to the first of its job's servers, its primary. After a loss, the next one listed takes over.",
} satisfies PolicyTraits;
