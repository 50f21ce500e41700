// The cheapest fleets that pass some conditions, which are found as they are needed.
import { largest, range, sum } from "../../src/numeric/arrays.js";
import { type Row, solveLinearProgram } from "../linear-program.js";
import { type Cut, holds } from "./cut.js";
import { costOf, type Fleet, largestFleet, type ServerType } from "./fleet.js";

/** The conditions that a fleet fails. */
export type Separator = (fleet: Fleet) => Cut[];

const MOST_ROUNDS = 60;
/** Far beyond the solver's tolerances, so that its bound is a proof. */
const SLACK = 1e-5;
const TINY = 1e-8;

/** A fleet that passes, or nearly, and a cost below which none does. The largest must pass. `cuts` grows. */
export async function cheapestPassing(
  types: readonly ServerType[],
  failed: Separator,
  cuts: Cut[],
): Promise<{ fleet: Fleet; bound: number }> {
  let fleet: Fleet = types.map(({ min }) => min);
  let bound = costOf(types, fleet);
  const unit = largest(types.map(({ cost }) => cost)) || 1;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const found = failed(fleet);
    if (found.length === 0) break;
    cuts.push(...found);
    // After the counts come switches that say whether a type has any server.
    const solution = await solveLinearProgram(
      {
        cost: [...types.map(({ cost }) => cost / unit), ...types.map(() => 0)],
        lower: [...types.map(({ min }) => min), ...types.map(() => 0)],
        upper: [...largestFleet(types), ...types.map(() => 1)],
        integer: range(2 * types.length).map(() => true),
        rows: [
          ...types.map(({ max }, t): Row => ({ columns: [t, types.length + t], values: [1, -max], max: 0 })),
          ...cuts.flatMap(rowsOf),
        ],
      },
      { nodeLimit: 300 },
    );
    bound = Math.max(bound, (solution.bound ?? 0) * unit);
    const next = solution.point?.slice(0, types.length);
    if (!next) return { fleet: largestFleet(types), bound };
    if (next.every((count, t) => count === fleet[t])) break;
    fleet = next;
  }
  return { fleet, bound };
}

function rowsOf({ gives, needs, spare }: Cut): Row[] {
  const used = range(gives.length).filter((t) => gives[t] > 0);
  const values = used.map((t) => Math.max(TINY, gives[t] / needs));
  const row = { columns: used, values, min: 1 - SLACK };
  return spare
    ? [row, ...used.map((t, i) => ({ ...row, columns: [...used, gives.length + t], values: [...values, -values[i]] }))]
    : [row];
}

const [MOST_NODES, MOST_FLEETS] = [2e5, 400];

/** Every fleet that passes and costs less than so much, or undefined if there are too many to list. `cuts` grows. */
export function listCheaper(
  types: readonly ServerType[],
  failed: Separator,
  cuts: Cut[],
  limit: number,
): Fleet[] | undefined {
  const [fleet, fleets] = [types.map(({ min }) => min), [] as Fleet[]];
  let nodes = 0;
  // At best, all the money that is left buys the type that gives most for it.
  const mayHold = ({ gives, needs }: Cut, from: number): boolean => {
    const left = limit - costOf(types, fleet);
    const open = range(types.length).filter((t) => t >= from && gives[t] > 0 && types[t].max > fleet[t]);
    const bought = Math.min(
      sum(open.map((t) => gives[t] * (types[t].max - fleet[t]))),
      largest([0, ...open.map((t) => (gives[t] * left) / types[t].cost)]),
    );
    return sum(gives.map((each, t) => each * fleet[t])) + bought >= needs * (1 - 1e-9);
  };
  const visit = (t: number): boolean => {
    while (t < types.length && types[t].min === types[t].max) t++;
    nodes += (1 + cuts.length / 16) * (1 + types.length / 16);
    if (nodes > MOST_NODES || fleets.length > MOST_FLEETS) return false;
    if (t === types.length) {
      const found = cuts.every((cut) => holds(cut, fleet)) ? failed(fleet) : undefined;
      if (found?.length === 0) fleets.push([...fleet]);
      nodes += found ? 200 : 0;
      cuts.push(...(found ?? []));
      return true;
    }
    let complete = true;
    if (!cuts.every((cut) => mayHold(cut, t))) return true;
    for (; complete && fleet[t] <= types[t].max && costOf(types, fleet) < limit; fleet[t]++) complete = visit(t + 1);
    fleet[t] = types[t].min;
    return complete;
  };
  return visit(0) ? fleets : undefined;
}
