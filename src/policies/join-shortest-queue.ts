import { Dispatch } from "../simulation/engines/dispatch.js";
import type { PolicyTraits } from "./traits.js";

export const joinShortestQueue = {
  family: "dispatched",
  insensitive: false,
  takesUnequalWork: true,
  percentiles: [50, 99],
  surelyStable: ({ equalWork }) => equalWork,
  engine: (...run) => new Dispatch((held) => held, ...run),
  routing:
    "Shortest queue: a request goes to the copy whose server holds the fewest requests, those in service included. Ties are broken at random.",
} satisfies PolicyTraits;
