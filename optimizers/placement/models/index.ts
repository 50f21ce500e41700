import { familyOf } from "../../../src/policies/index.js";
import type { Family } from "../../../src/policies/traits.js";
import { goalOf } from "../goals/index.js";
import type { PlacementProblem } from "../problem.js";
import { dispatched } from "./dispatched.js";
import type { Model } from "./model.js";
import { pooled } from "./pooled.js";
import { split } from "./split.js";

const MODELS: Record<Family, Model> = { pooled, waiting: pooled, split, dispatched };

export function modelOf({ policy, goal }: PlacementProblem): Model {
  const model = MODELS[familyOf(policy)];
  // An objective that needs no delay needs no guide either.
  return model.guide && goalOf(goal).direct ? pooled : model;
}
