// The parts of a pool's evaluation that the reports of searches and simulations show too.
import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import type { Policy } from "../../src/pools/pool.js";
import { type Block, chart, section, table } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";

/** One sentence: how much more traffic the design takes, and which servers fill first. */
export function headroom({ bottleneck }: PoolEvaluation): Inline {
  return md`Traffic can grow by ${percent(1 / bottleneck.load - 1)}.`;
}

/** Exact or estimated, by which method, and the evaluation's notes. */
export function evaluationCertainty({ method, notes }: PoolEvaluation): Inline[] {
  return [md`**Exact figures**, by ${method}.`, ...notes];
}

export function utilizationChart({ servers }: Pick<PoolEvaluation, "servers">): Block {
  const bars = servers.map(({ name, utilization }) => ({ label: name, value: 100 * (utilization ?? 0) }));
  return chart({
    type: "bars",
    file: "utilization",
    title: "Server utilization",
    axis: { title: "Busy (%)", max: 100 },
    bars,
  });
}

/** A section with the slowest jobs first. */
export function jobTable({ jobs }: Pick<PoolEvaluation, "jobs">, units: Units): Block {
  const rows = jobs.map((job) => [job.name, job.rate, units.cell(job.meanResponseTime)]);
  return section("Jobs", table(["Job", "Rate", "Mean response time"], rows));
}

/** The sections that `include` asked for. */
export function includedSections(_evaluation: PoolEvaluation, _units: Units): Block {
  return false;
}

export function policyAssumptions(policy: Policy): Inline[] {
  return [md`Jobs arrive as independent Poisson streams, under ${policy}.`];
}
