import { checkStrategy, type Strategy } from "../../src/pulling/strategy.js";
import { needed } from "../names.js";
import type { PullingScenario } from "./schema.js";
import { type NamedServers, readServers } from "./servers.js";

export interface PullingModel extends NamedServers {
  readonly strategy: Strategy;
}

export type GivenStrategy = NonNullable<PullingScenario["strategy"]>;

/** The servers and the strategy as given, whose tuned key may be missing. */
export function readPullingScenario(scenario: PullingScenario): { servers: NamedServers; given: GivenStrategy } {
  const servers = readServers(needed(scenario.servers, ["servers"], "servers: 5"));
  return { servers, given: needed(scenario.strategy, ["strategy"], "strategy: { kind: window, size: 2 }") };
}

export function buildPullingModel(scenario: PullingScenario): PullingModel {
  const { servers, given } = readPullingScenario(scenario);
  const strategy = completeStrategy(given);
  checkStrategy(strategy);
  return { ...servers, strategy };
}

function completeStrategy(given: GivenStrategy): Strategy {
  const tuned = <Value>(value: Value | undefined, key: string, example: string): Value =>
    needed(value, ["strategy", key], `${key}: ${example}, or run "optimize" to have it chosen`);
  switch (given.kind) {
    case "bimodal":
      return { kind: "bimodal", slow: tuned(given.slow, "slow", "0.35"), fast: given.fast ?? 1 };
    case "proportional":
      return { kind: "proportional", rate: given.rate ?? 1 };
    case "window":
      return { kind: "window", rate: given.rate ?? 1, size: tuned(given.size, "size", "2") };
    case "table":
      return { kind: "table", from: given.from ?? 0, rates: tuned(given.rates, "rates", "[1, 0.5, 0.1]") };
  }
}
