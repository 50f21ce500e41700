import { Dispatch } from "../simulation/engines/dispatch.js";
import type { PolicyTraits } from "./traits.js";

export const weightedShortestQueue = {
  family: "dispatched",
  insensitive: false,
  takesUnequalWork: true,
  percentiles: [50, 99],
  surelyStable: ({ equalWork }) => equalWork,
  engine: (...run) => new Dispatch((held, _workers, rate) => (held + 1) / rate, ...run),
  routing:
    "Weighted shortest queue: a request goes to the copy whose server has the least (requests + 1) / rate. Ties are broken at random.",
} satisfies PolicyTraits;
