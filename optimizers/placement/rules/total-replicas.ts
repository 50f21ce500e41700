import { sum } from "../../../src/numeric/arrays.js";
import { formatCount, plural } from "../../../src/text.js";
import { type Conflict, named, type Rule } from "./rule.js";

declare module "../problem.js" {
  interface Settings {
    readonly totalReplicas?: number;
  }
}

export const totalReplicas: Rule = {
  bind: ({ jobs, settings: { totalReplicas: most } }) => {
    if (most === undefined) return [];
    const raise = (to: number): Pick<Conflict, "mend" | "change"> => ({
      mend: `Raise totalReplicas to at least ${to}.`,
      change: { key: "totalReplicas", to },
    });
    return [
      {
        key: "totalReplicas",
        words: `at most ${formatCount(most)} copies in all`,
        broken: (placement) => {
          const copies = sum(placement.map((set) => set.length));
          return copies > most ? plural(copies, "copy", "copies") : undefined;
        },
        tellsApart: {},
        tally: { scope: "pool", bins: 1, whole: true, unit: 1, bin: () => 0, amount: () => 1, most: () => most },
        conflict: (room, counts) => {
          const total = sum(counts);
          if (total <= most) return undefined;
          const hungry = room.heaviestFirst.filter((j) => counts[j] > jobs[j].minReplicas);
          return {
            rules: ["totalReplicas", hungry.length ? room.trafficKey : "replicas"],
            ...named(room, hungry.length ? hungry : room.heaviestFirst, []),
            problem: `The jobs need ${plural(total, "copy", "copies")} in all, but totalReplicas is ${most}.`,
            ...raise(total),
          };
        },
        fix: (room, design, least) => {
          const total = sum(design.map((set) => set.length));
          return {
            rules: ["totalReplicas"],
            ...named(
              room,
              room.heaviestFirst.filter((j) => design[j].length > jobs[j].minReplicas),
              [],
            ),
            problem: `${least ? "A design needs" : "A design was found with"} ${plural(total, "copy", "copies")}, but totalReplicas is ${most}.`,
            ...raise(total),
          };
        },
      },
    ];
  },
};
