import type { JobEntry, PoolScenario } from "../scenarios/pool/schema.js";
import { range, sum } from "../src/numeric/arrays.js";
import { Random } from "../src/numeric/random.js";
import { POLICY_NAMES } from "../src/policies/index.js";
import type { Benchmark, Figure } from "./harness.js";
import { above, place, scenarioOf } from "./instances.js";

type Job = JobEntry & { servers: string[]; size: number };

/** On equal single servers under a fixed split: repeatedly the move that gains most for its size, until the mean is low enough. */
function greedyData(scenario: PoolScenario, limit: number): number {
  const jobs = structuredClone(scenario.jobs) as Job[];
  const names = (scenario.servers as { name: string }[]).map(({ name }) => name);
  const total = sum(jobs.map(({ rate }) => rate));
  const share = ({ rate, servers }: Job, slot: number): number =>
    scenario.policy === "primary" ? Number(slot === 0) * rate : rate / servers.length;
  const loads = Object.fromEntries(names.map((name) => [name, 0]));
  for (const job of jobs) for (const [slot, name] of job.servers.entries()) loads[name] += share(job, slot);
  const queue = (load: number): number => (load < 1 ? load / (1 - load) : Number.POSITIVE_INFINITY);
  let moved = 0;
  while (sum(names.map((name) => queue(loads[name]))) / total > limit) {
    const moves = jobs.flatMap((job) =>
      job.servers.flatMap((from, slot) =>
        names
          .filter((to) => !job.servers.includes(to))
          .map((to) => {
            const part = share(job, slot);
            const saved = queue(loads[from]) + queue(loads[to]) - queue(loads[from] - part) - queue(loads[to] + part);
            return { job, slot, from, to, part, worth: saved / job.size };
          }),
      ),
    );
    const { job, slot, from, to, part, worth } = moves.reduce((best, move) => (move.worth > best.worth ? move : best));
    if (!(worth > 1e-12)) return Number.POSITIVE_INFINITY;
    [loads[from], loads[to], job.servers[slot], moved] = [loads[from] - part, loads[to] + part, to, moved + job.size];
  }
  return moved;
}

function growth(policy: "random" | "primary"): Benchmark {
  return {
    name: `Migration: from 12 equal servers to 16 under ${policy}, 120 jobs of unequal sizes`,
    run: async () => {
      const shape = { servers: 12, jobs: 120, replicas: 2, load: 0.85, rates: [1], sizes: true, policy };
      const { scenario, result: before } = await place(scenarioOf(shape));
      const grown = {
        ...{ ...scenario, load: undefined, servers: range(16).map((k) => ({ name: `s${k}` })) },
        jobs: scenario.jobs?.map((job, j) => ({ ...job, rate: before.evaluation?.jobs[j].rate ?? 0 })),
      };
      const { result, seconds } = await place(grown);
      const greedy = greedyData(grown, 1.02 * (result.bestFound?.value ?? 0));
      return [
        { name: "time", value: seconds, unit: "s" },
        above("above the best found", result.objective.value, result.bestFound?.value, 2),
        { name: "data moved", value: result.design?.movedSize ?? Number.NaN, unit: "" },
        above("more than by the most gain for the size", result.design?.movedSize, greedy, 0),
      ];
    },
  };
}

export const benchmarks: Benchmark[] = [
  {
    name: "Migration: moves and changes of primary after a drift of up to 2%, 12 servers and 120 jobs",
    run: async () => {
      const figures: Figure[] = [];
      for (const policy of POLICY_NAMES) {
        const { scenario } = await place(scenarioOf({ servers: 12, jobs: 120, replicas: 2, load: 0.8, policy }));
        const random = new Random(3);
        const jobs = scenario.jobs?.map((job) => ({ ...job, rate: job.rate * (0.98 + 0.04 * random.uniform()) }));
        const { design } = (await place({ ...scenario, jobs }, { seed: 2 })).result;
        const value = (design?.moves.length ?? 0) + (design?.primaries?.length ?? 0);
        figures.push({ name: policy, value, unit: "changes", atMost: 0 });
      }
      return figures;
    },
  },
  growth("random"),
  growth("primary"),
  ...(["random", "primary"] as const).map(
    (policy): Benchmark => ({
      name: `Migration: draining 10 of 1,000 servers under ${policy}, 100,000 jobs`,
      run: async () => {
        const shape = { servers: 1000, jobs: 100_000, replicas: 3, load: 0.8, zones: 5, sizes: true, policy };
        const { scenario } = await place(scenarioOf(shape), { curves: false });
        const drained = new Set(range(10).map((i) => `s${97 * i}`));
        const servers = (scenario.servers as { name: string }[]).map((one) => ({
          ...one,
          drain: drained.has(one.name),
        }));
        const held = sum(
          (scenario.jobs as Job[]).map((job) => job.size * job.servers.filter((k) => drained.has(k)).length),
        );
        const { result, seconds } = await place({ ...scenario, servers });
        return [
          { name: "time", value: seconds, unit: "s", atMost: 15 },
          above("more data moved than they held", result.design?.movedSize, held, 5),
          { name: "waves", value: result.design?.waves?.length ?? Number.NaN, unit: "" },
        ];
      },
    }),
  ),
];
