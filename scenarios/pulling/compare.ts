import { ringOf } from "../../src/pulling/ring.js";
import type { Candidate } from "../candidates.js";
import type { ScenarioRun } from "../outcome.js";
import { locating } from "../source.js";
import { figuresOf } from "./evaluate.js";
import { buildPullingModel } from "./model.js";
import type { PullingComparison, PullingFigures } from "./result.js";
import type { PullingScenario } from "./schema.js";

/** Figures closer than this differ only by rounding. */
const TIE = 1e-9;

/** `hardware` is the same for candidates whose servers have the same speeds, in any order. */
interface Row {
  readonly name: string;
  readonly figures: PullingFigures;
  readonly hardware: string;
}

function beats(one: PullingFigures, other: PullingFigures): boolean {
  if (!(one.stable && other.stable)) return false;
  const gains = [one.throughput / other.throughput - 1, other.balance / one.balance - 1];
  return Math.min(...gains) > -TIE && Math.max(...gains) > TIE;
}

export async function comparePullingScenarios(
  candidates: readonly Candidate<PullingScenario>[],
  _run: ScenarioRun,
): Promise<PullingComparison> {
  const rows: Row[] = [];
  for (const { name, scenario } of candidates) {
    await locating(scenario, () => {
      const model = buildPullingModel(scenario);
      rows.push({ name, figures: figuresOf(model), hardware: JSON.stringify(ringOf(model).groups) });
    });
  }
  const beatenBy = ({ figures, hardware }: Row): string | null =>
    rows.find((other) => other.hardware === hardware && beats(other.figures, figures))?.name ?? null;
  return {
    model: "pulling",
    kind: "comparison",
    candidates: rows.map((row) => ({ name: row.name, ...row.figures, beatenBy: beatenBy(row) })),
  };
}
