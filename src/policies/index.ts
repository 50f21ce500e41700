import { balancedFairness } from "./balanced-fairness.js";
import { cancelOnComplete } from "./cancel-on-complete.js";
import { cancelOnStart } from "./cancel-on-start.js";
import { joinIdleQueue } from "./join-idle-queue.js";
import { joinShortestQueue } from "./join-shortest-queue.js";
import { primary } from "./primary.js";
import { random } from "./random.js";
import type { Family, PolicyTraits } from "./traits.js";
import { weightedShortestQueue } from "./weighted-shortest-queue.js";

const REGISTRY = {
  "balanced-fairness": balancedFairness,
  "cancel-on-complete": cancelOnComplete,
  "cancel-on-start": cancelOnStart,
  random,
  primary,
  "join-shortest-queue": joinShortestQueue,
  "weighted-shortest-queue": weightedShortestQueue,
  "join-idle-queue": joinIdleQueue,
};

export type AnyPolicy = keyof typeof REGISTRY;

/** The policies of the papers, which `evaluatePool` takes. */
export type AnalyticPolicy = {
  [Name in AnyPolicy]: (typeof REGISTRY)[Name]["family"] extends "pooled" | "waiting" ? Name : never;
}[AnyPolicy];

export const POLICY_NAMES = Object.keys(REGISTRY) as [AnyPolicy, ...AnyPolicy[]];
export const DEFAULT_POLICY = "balanced-fairness" satisfies AnyPolicy;

export function traitsOf(policy: AnyPolicy): PolicyTraits {
  return REGISTRY[policy];
}

export function familyOf(policy: AnyPolicy): Family {
  return REGISTRY[policy].family;
}

/** The first policy of a family, to stand for it. */
export function firstOf(family: Family): AnyPolicy {
  return POLICY_NAMES.filter((name) => familyOf(name) === family)[0];
}

export function isAnalytic(policy: AnyPolicy): policy is AnalyticPolicy {
  return familyOf(policy) === "pooled" || familyOf(policy) === "waiting";
}

/** Whether one worker does the whole of a request, so that a server may have several and a request has a wait. */
export function runsOnOneWorker(policy: AnyPolicy): boolean {
  return familyOf(policy) !== "pooled";
}

/** Undefined where a scenario cannot ask for any. */
export function usualPercentiles(policy: AnyPolicy): readonly number[] | undefined {
  const { percentiles } = traitsOf(policy);
  return "problem" in percentiles ? undefined : percentiles;
}
