import { listNames } from "../../../src/text.js";
import type { PlacementProblem, PlacementServer } from "../problem.js";
import type { Constraint } from "./rule.js";

/** "a, b and 3 more" of the items that pass a test, or nothing if none does. */
export function some<Item extends { readonly name: string }>(
  items: readonly Item[],
  test: (item: Item) => unknown,
): string {
  return listNames(
    items.filter(test).map(({ name }) => name),
    4,
  );
}

/** The constraint that the servers which pass a test hold nothing. */
export function closing(
  { servers, jobs }: PlacementProblem,
  key: string,
  state: string,
  test: (server: PlacementServer) => boolean,
  label?: string,
): Constraint[] {
  if (!servers.some(test)) return [];
  return [
    {
      key,
      label,
      words: `${some(servers, test)} ${state}`,
      broken: (placement) => {
        const j = placement.findIndex((set) => set.some((k) => test(servers[k])));
        return j < 0 ? undefined : `${jobs[j].name} is on ${placement[j].map((k) => servers[k]).find(test)?.name}`;
      },
      tellsApart: {},
      closes: (k) => test(servers[k]),
    },
  ];
}
