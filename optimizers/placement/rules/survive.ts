import { groupBy } from "../../../src/numeric/arrays.js";
import { fatalLosses } from "../../../src/systems/standing.js";
import type { PlacementProblem } from "../problem.js";
import type { Loss, Rule } from "./rule.js";

declare module "../problem.js" {
  interface Settings {
    readonly survive?: "server" | "zone";
  }
}

export function lossesOf({ servers, zones }: PlacementProblem, kind: "server" | "zone"): Loss[] {
  if (kind === "server") return servers.map(({ name }, k) => ({ name, servers: [k] }));
  return [...groupBy(servers.keys(), (k) => servers[k].zone)].flatMap(([zone, members]) =>
    zone < zones.length ? [{ name: zones[zone], servers: members }] : [],
  );
}

export const survive: Rule = {
  bind: (problem) => {
    const { survive: kind } = problem.settings;
    if (!kind) return [];
    const losses = lossesOf(problem, kind);
    return [
      {
        key: "survive",
        words: `stable after the loss of any one ${kind}`,
        broken: (_, facts) => {
          for (const system of facts.systems()) {
            const [fatal] = fatalLosses(
              system,
              losses.map(({ servers }) => servers),
              1,
            );
            if (fatal !== undefined) return `unstable after the loss of ${losses[fatal].name}`;
          }
        },
        tellsApart: kind === "zone" ? { server: (k) => problem.servers[k].zone } : {},
        losses,
      },
    ];
  },
};
