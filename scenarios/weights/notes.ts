import { goalOf } from "../../optimizers/placement/goals/index.js";
import { familyOf } from "../../src/policies/index.js";
import { formatNumber, listNames } from "../../src/text.js";
import type { PoolScenario } from "../pool/schema.js";
import { quote } from "../suggest.js";
import type { Splits } from "./splits.js";
import type { LayerTuning } from "./tune-layer.js";

/** What the reader must know of one layer's search. `binds` says whether its design presses against its cap. */
export function notesOn(scenario: PoolScenario, { jobs }: Splits, tuning: LayerTuning, binds: boolean): string[] {
  const { cap, shares, basis, forced, reached, request } = tuning;
  const { goal, policy, rates } = request.problem;
  const [isAlpha, waiting] = [goal.order !== undefined, familyOf(policy) === "waiting"];
  const unreached =
    reached > forced.load * (1 + 1e-6) &&
    `The least bottleneck load is known only to lie between ${formatNumber(forced.load)} and ${formatNumber(reached)}, so the greatest load that any weights carry may be overstated.`;
  if (!shares) return unreached ? [unreached] : [];
  const barring = jobs.filter(({ options }) => options.some(({ barred }) => barred));
  const writers = barring.filter(({ copies }) => copies.length > 0).map(({ name }) => quote(name));
  const notes = [
    unreached,
    binds &&
      `The cap of ${formatNumber(cap ?? 1)} on the bottleneck's load binds: a higher maxBottleneckLoad would lower the objective, and leave less room for growth.`,
    binds &&
      goal.percentile !== undefined &&
      request.maxBottleneckLoad === undefined &&
      "A percentile does not see the slowest reads, so it gains by running some server nearly full. Set a lower maxBottleneckLoad before you use these weights.",
    barring.length > 0 &&
      `The options of ${listNames(
        barring.map(({ name }) => quote(name)),
        4,
      )} that have a server outside "allowed" get weight 0.`,
    writers.length > 0 &&
      `The writes of ${listNames(writers, 4)} still go to the servers of those options. Remove an option to stop its writes.`,
    isAlpha &&
      new Set(rates).size > 1 &&
      "α describes light traffic, and on unequal servers it favours the fast ones too much. The objective mean-response-time gives less delay at this load.",
    isAlpha && waiting && `α describes requests that use all of their copies at once, not ${policy}.`,
    basis === "samples" &&
      waiting &&
      `The search sampled requests that use all of their copies at once. The figures are those of ${policy}.`,
    basis === "approximation" &&
      "The approximation only guided the search: its weights were then measured against the baselines, and no figure here comes from it.",
    goalOf({ name: scenario.optimize?.objective ?? goal.name }).byJob &&
      scenario.topology &&
      "A topology counts as one job, so its worst job's time is the overall mean.",
  ];
  return notes.filter((note) => typeof note === "string");
}
