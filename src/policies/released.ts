/** The policies of release 0.1. This list never grows, so a `switch` over it stays whole. `AnyPolicy` has them all. */
export type Policy =
  "balanced-fairness" | "cancel-on-complete" | "cancel-on-start" | "join-idle-queue" | "join-shortest-queue" | "random";
