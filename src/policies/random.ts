import { EvenSplit } from "../simulation/engines/even-split.js";
import type { PolicyTraits } from "./traits.js";

export const random = {
  family: "split",
  insensitive: false,
  takesUnequalWork: true,
  percentiles: [50, 99],
  share: (_, copies) => 1 / copies,
  surelyStable: () => true,
  engine: (...run) => new EvenSplit(...run),
  routing: "Random routing: a request goes to one of its job's copies, each as likely.",
} satisfies PolicyTraits;
