import { type AnyPolicy, DEFAULT_POLICY, isAnalytic, POLICY_NAMES, runsOnOneWorker } from "../../src/policies/index.js";

/** For a policy that version 0.1 could evaluate, whether it takes several workers. Undefined for any other. */
export function releasedPolicy(given: unknown = DEFAULT_POLICY): { readonly takesWorkers: boolean } | undefined {
  const policy = given as AnyPolicy;
  return POLICY_NAMES.includes(policy) && isAnalytic(policy) ? { takesWorkers: runsOnOneWorker(policy) } : undefined;
}
