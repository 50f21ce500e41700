import { Dispatch } from "../simulation/engines/dispatch.js";
import type { PolicyTraits } from "./traits.js";

export const random = {
  family: "split",
  insensitive: false,
  takesUnequalWork: true,
  percentiles: [50, 99],
  share: (_, copies) => 1 / copies,
  surelyStable: () => true,
  engine: (...run) => new Dispatch(() => 0, ...run),
  routing: "Random routing: a request goes to one of its job's copies, each as likely.",
} satisfies PolicyTraits;
