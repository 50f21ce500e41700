import type { PlacementProblem } from "../problem.js";
import { allowed } from "./allowed.js";
import { down } from "./down.js";
import { drain } from "./drain.js";
import { limits } from "./limits.js";
import { loadCap } from "./load-cap.js";
import { maxCopies } from "./max-copies.js";
import { maxMovedSize } from "./max-moved-size.js";
import { maxMoves } from "./max-moves.js";
import { maxPerGroup } from "./max-per-group.js";
import { minCopies } from "./min-copies.js";
import { pinned } from "./pinned.js";
import { replicas } from "./replicas.js";
import type { Constraint, Rule } from "./rule.js";
import { spreadEven } from "./spread-even.js";
import { spreadZone } from "./spread-zone.js";
import { storage } from "./storage.js";
import { survive } from "./survive.js";
import { totalReplicas } from "./total-replicas.js";

/** In the order in which a report lists them. */
export const RULES: Readonly<Record<string, Rule>> = {
  replicas,
  totalReplicas,
  spreadZone,
  spreadEven,
  storage,
  limits,
  minCopies,
  maxCopies,
  maxPerGroup,
  pinned,
  allowed,
  drain,
  down,
  maxMoves,
  maxMovedSize,
  loadCap,
  survive,
};

export function constraintsOf(problem: PlacementProblem): Constraint[] {
  return Object.values(RULES)
    .flatMap((rule) => rule.bind(problem))
    .filter(({ key }) => !problem.lifted?.includes(key));
}

export function idleKeys(problem: PlacementProblem): string[] {
  return Object.values(RULES).flatMap((rule) => rule.idleKeys?.(problem) ?? []);
}
