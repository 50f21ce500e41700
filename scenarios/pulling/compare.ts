import type { Candidate } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import { locating } from "../source.js";
import { figuresOf } from "./evaluate.js";
import { buildPullingModel } from "./model.js";
import type { PullingComparison, PullingFigures } from "./result.js";
import type { PullingScenario } from "./schema.js";

/** Figures closer than this differ only by rounding. */
const TIE = 1e-9;

function beats(one: PullingFigures, other: PullingFigures): boolean {
  if (!(one.stable && other.stable && one.servers === other.servers)) return false;
  const gains = [one.throughput / other.throughput - 1, other.balance / one.balance - 1];
  return Math.min(...gains) > -TIE && Math.max(...gains) > TIE;
}

export async function comparePullingScenarios(
  candidates: readonly Candidate<PullingScenario>[],
  _run: ScenarioRun,
): Promise<PullingComparison> {
  const rows: (PullingFigures & { name: string })[] = [];
  for (const { name, scenario } of candidates) {
    rows.push({ name, ...(await locating(scenario, () => figuresOf(buildPullingModel(scenario)))) });
  }
  return {
    model: "pulling",
    kind: "comparison",
    candidates: rows.map((row) => ({ ...row, beatenBy: rows.find((other) => beats(other, row))?.name ?? null })),
  };
}
