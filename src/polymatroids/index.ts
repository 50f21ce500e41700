export type { MemberClass } from "./classes.js";
export { evaluateNetwork } from "./network.js";
export { evaluatePolymatroid, evaluateRankFunction, type Polymatroid } from "./polymatroid.js";
export type { SetRank } from "./rank-functions.js";
export { clusterRank, randomAssignmentRank, treeRank } from "./rank-functions.js";
export type { CardinalityRank } from "./states.js";
export type { BoundOptions, Bounds, MemberFigures, PolymatroidMetrics, StableMetrics } from "./system.js";
export type { Link, Network, UserClass } from "./tree.js";
