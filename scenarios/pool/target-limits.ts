import { InputError } from "../../src/errors.js";
import { type AnyPolicy, POLICY_NAMES, runsOnOneWorker, traitsOf } from "../../src/policies/index.js";
import type { Limit } from "../../src/systems/target.js";
import { listNames } from "../../src/text.js";
import { quote } from "../suggest.js";
import type { PoolScenario } from "./schema.js";

/** The limits of the scenario's `target`, if it has one, checked against what its policy's formulas or a simulation can give. */
export function limitsOf({ target }: PoolScenario, policy: AnyPolicy, simulated = false): Limit[] | undefined {
  if (!target) return undefined;
  const plain = (["meanResponseTime", "bottleneckLoad"] as const).flatMap((figure): Limit[] => {
    const most = target[figure];
    return most === undefined ? [] : [{ figure, most }];
  });
  const tails = (["percentiles", "waitPercentiles"] as const).flatMap((figure) =>
    Object.entries(target[figure] ?? {}).map(([key, most]): Limit => {
      const [level, path] = [Number(key.replace(/^p/i, "")), ["target", figure, key]];
      if (!(level >= 0.001 && level <= 99.9999)) {
        throw new InputError(
          `${quote(key)} is no percentile.`,
          "Give one from 0.001 to 99.9999, as in {99: 0.25}.",
          path,
        );
      }
      const { percentiles } = traitsOf(policy);
      if (runsOnOneWorker(policy)) return { figure, level, most };
      if (figure === "waitPercentiles") {
        const mend = `Use "percentiles", or a policy in which requests wait: ${listNames(POLICY_NAMES.filter(runsOnOneWorker))}.`;
        throw new InputError(`Under ${policy} a request has no wait apart from its service.`, mend, path);
      }
      if ("problem" in percentiles && !simulated) throw new InputError(percentiles.problem, percentiles.mend, path);
      return { figure, level, most };
    }),
  );
  if (plain.length + tails.length > 0) return [...tails, ...plain];
  // With a loss alone, the target is to survive it.
  if (target.afterLoss) return [{ figure: "bottleneckLoad", most: 1 }];
  throw new InputError("The target is empty.", 'Give a limit, as in "target: {percentiles: {99: 0.25}}".', ["target"]);
}
