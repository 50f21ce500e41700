/** For a policy that version 0.1 could evaluate, whether it takes several workers. Undefined for any other. */
export function releasedPolicy(policy: unknown = "balanced-fairness"): { readonly takesWorkers: boolean } | undefined {
  if (policy === "balanced-fairness" || policy === "cancel-on-complete") return { takesWorkers: false };
  return policy === "cancel-on-start" ? { takesWorkers: true } : undefined;
}
