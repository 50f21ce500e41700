import { groupBy, smallest, sum } from "../../../src/numeric/arrays.js";
import { plural } from "../../../src/text.js";
import { named, type Rule } from "./rule.js";

declare module "../problem.js" {
  interface PlacementJob {
    /** It has further copies that are no part of the problem, so its spread cannot be judged. */
    readonly partial?: boolean;
  }
}

/** A job's copies in any two zones differ by at most one. A zone counts if it has a server that may hold copies. */
export const spreadEven: Rule = {
  bind: ({ servers, jobs, zones, settings }) => {
    if (settings.spread !== "even") return [];
    const domains = Int32Array.from(servers, ({ zone }) => zone);
    const counted = [...new Set(servers.filter(({ drain, down }) => !drain && !down).map(({ zone }) => zone))];
    const most = (copies: number): number => Math.ceil(copies / counted.length);
    const tally = new Int32Array(zones.length + 1);
    const admits = (set: readonly number[], server: number, copies: number, end = set.length): boolean => {
      const [top, topZones] = [most(copies), copies % counted.length || counted.length];
      let [full, over] = [0, false];
      for (let i = 0; i <= end; i++) {
        const held = ++tally[domains[i < end ? set[i] : server]];
        if (held === top) full++;
        if (held > top) over = true;
      }
      for (let i = 0; i < end; i++) tally[domains[set[i]]] = 0;
      tally[domains[server]] = 0;
      return !over && full <= topZones;
    };
    const reach = (choices: readonly number[]): number => {
      const byZone = groupBy(choices, (k) => domains[k]);
      const sizes = counted.map((zone) => byZone.get(zone)?.length ?? 0);
      const least = smallest(sizes);
      return sum(sizes.map((size) => Math.min(size, least + 1)));
    };
    return [
      {
        key: "spread",
        words: "a job's copies even over the zones",
        broken: (placement) => {
          for (const [j, set] of placement.entries()) {
            const counts = counted.map((zone) => set.filter((k) => servers[k].zone === zone).length);
            if (!jobs[j].partial && Math.max(...counts) - Math.min(...counts) > 1)
              return `${jobs[j].name} is uneven over the zones`;
          }
        },
        bindsEmptyServers: true,
        tellsApart: { server: (k) => servers[k].zone, job: (j) => jobs[j].partial },
        suits: (j, set) =>
          jobs[j].partial || set.length === 0 || admits(set, set[set.length - 1], set.length, set.length - 1),
        spread: { domains, admits: (set, server, copies) => admits(set, server, copies), most, reach },
        rows: (program) => {
          for (const [j, columns] of program.holds.entries()) {
            if (jobs[j].partial) continue;
            const [floor, byZone] = [program.column(jobs[j].maxReplicas, true), groupBy(columns, ([k]) => domains[k])];
            for (const zone of counted)
              program.row([...(byZone.get(zone) ?? []).map(([, column]) => [column, 1] as const), [floor, -1]], 0, 1);
          }
        },
        jobConflict: (room, job) => {
          const { name, minReplicas, partial } = jobs[job];
          const choices = room.choices(job);
          const possible = room.reach(choices);
          if (possible >= minReplicas || choices.length < minReplicas || partial) return undefined;
          const byZone = groupBy(choices, (k) => domains[k]);
          const poorest = counted.reduce((a, b) =>
            (byZone.get(b)?.length ?? 0) < (byZone.get(a)?.length ?? 0) ? b : a,
          );
          return {
            rules: ["replicas", "spread", ...room.narrowing([job])],
            ...named(room, [job], choices),
            problem: `${name} needs ${plural(minReplicas, "replica")}, but the servers that it may use can hold only ${possible} evenly over the zones.`,
            mend: `Let ${name} use another server in ${zones[poorest]}, or lower its replicas to ${possible}.`,
            change: { key: "replicas", to: possible },
          };
        },
      },
    ];
  },
};
