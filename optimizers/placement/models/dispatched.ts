// Where no formula is known, each run searches on a guide, and simulation chooses among what they find.
import { sum } from "../../../src/numeric/arrays.js";
import { firstOf } from "../../../src/policies/index.js";
import type { Family } from "../../../src/policies/traits.js";
import type { PlacementProblem } from "../problem.js";
import { spaceOf } from "../space.js";
import type { Model } from "./model.js";
import { pooled } from "./pooled.js";

/** A dispatcher that counts requests sends too much to slow servers, so some guides take those for slower still. */
const GUIDES: readonly { readonly family: Family; readonly power: number }[] = [
  { family: "waiting", power: 1 },
  { family: "waiting", power: 1.3 },
  { family: "split", power: 1 },
  { family: "waiting", power: 1.15 },
  { family: "waiting", power: 1.5 },
  { family: "waiting", power: 1.3 },
];

function guide(problem: PlacementProblem, restart: number): PlacementProblem {
  const { family, power } = GUIDES[restart % GUIDES.length];
  const policy = firstOf(family);
  if (family === "split") return { ...problem, policy };
  const scale = sum(problem.servers.map(({ rate }) => rate)) / sum(problem.servers.map(({ rate }) => rate ** power));
  const servers = problem.servers.map((server) => ({
    ...server,
    workers: 1,
    rate: power === 1 ? server.rate : scale * server.rate ** power,
  }));
  return { ...problem, policy, servers, service: undefined };
}

export const dispatched: Model = {
  ...pooled,
  guide,
  plan: (space, effort) => {
    const plan = pooled.plan(spaceOf(guide(space.problem, 0)), effort);
    const restarts = Math.max(plan.restarts, space.open.length <= 50 ? GUIDES.length : 4);
    return {
      ...plan,
      restarts,
      quick: false,
      method: "annealing on formulas for similar policies, chosen by simulation",
      caveat: undefined,
    };
  },
  screen: (space, placement) => ({ ...pooled.screen(spaceOf(guide(space.problem, 0)), placement), exact: false }),
  // It can only tell whether any placement keeps the rules.
  brancher: (space) => Object.assign(pooled.brancher(space), { exact: false }),
};
