// A placement report's first sentences: what to do, what it costs and what it gains.
import type { PlacementDesign, PlacementResult } from "../../scenarios/placement/index.js";
import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import { listNames, plural } from "../../src/text.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import type { ObjectiveText } from "../objective.js";
import { worstCase } from "../pool/parts.js";

interface Expense {
  readonly moves: number;
  readonly movedSize?: number;
  readonly primaries?: number;
}

export function baselineLabel(name: string): string {
  return name === "current" ? "the current placement" : name === "random" ? "a random placement" : name;
}

/** Whether sizes say more than a count of copies does. */
export function hasSizes({ moves, movedSize = moves }: Expense, units: Units): boolean {
  return moves > 0 && (units.sizeUnit !== undefined || movedSize !== moves);
}

function expenseWords(expense: Expense, units: Units): (string | false)[] {
  const { moves, movedSize = 0, primaries = 0 } = expense;
  const sized = hasSizes(expense, units);
  return [
    moves > 0 && plural(moves, "move") + (sized && !units.sizeUnit ? ` of total size ${units.size(movedSize)}` : ""),
    sized && units.sizeUnit !== undefined && units.size(movedSize),
    primaries > 0 && plural(primaries, "change of primary", "changes of primary"),
  ];
}

export function newCopies({ moves }: PlacementDesign): number {
  return moves.filter(({ to }) => to !== null).length;
}

/** "31 moves, 412 GB, 4 waves". It is empty if nothing changes. */
export function planCost(design: PlacementDesign, units: Units): string {
  const { moves, movedSize, primaries = [], waves = [] } = design;
  const copies = newCopies(design);
  return [
    ...expenseWords({ moves: copies, movedSize, primaries: primaries.length }, units),
    moves.length > copies && plural(moves.length - copies, "removal"),
    waves.length > 0 && plural(waves.length, "wave"),
  ]
    .filter(Boolean)
    .join(", ");
}

export function advice(
  result: PlacementResult,
  design: PlacementDesign,
  evaluation: PoolEvaluation,
  text: ObjectiveText,
  units: Units,
): Inline {
  const { objective, baselines, layers } = result;
  const current = baselines.find(({ name }) => name === "current");
  const value = text.sentence(objective);
  const where =
    layers && layers.length > 1
      ? `as a mean over ${plural(layers.length, "layer")}`
      : md`at load ${evaluation.load}${worstCase(evaluation)}`;
  if (!current)
    return md`Place the ${plural(design.placement.length, "job type")} as in \`placement.csv\`: ${text.name} is then **${value}**, ${where}.`;
  const cost = planCost(design, units);
  if (cost === "")
    return md`**No move is worth making.** Keep the current placement: ${text.name} is **${value}**, ${where}. ${forgone(result, text, units)}`;
  const overloaded = current.value === null && current.breaks?.includes("stability");
  const from = current.value === null ? overloaded && "from an overload " : `from ${text.sentence(current)} `;
  return md`**${cost}: ${text.noun} ${from ? `${from}to` : "of"} ${value}**, ${where}.`;
}

/** What the best design found would gain over this one, and at what cost. */
export function forgone(
  { bestFound, objective, tolerance, stoppedEarly }: PlacementResult,
  text: ObjectiveText,
  units: Units,
): Inline {
  const gain = bestFound?.value && objective.value ? 1 - bestFound.value / objective.value : 0;
  if (!bestFound || !(gain > 1e-9)) return "The search found nothing better.";
  const cost = expenseWords(bestFound, units).filter((part) => part !== false);
  const excuse =
    tolerance !== undefined && 1 / (1 - gain) > 1 + tolerance + 1e-9
      ? stoppedEarly
        ? "The search was stopped before it had a cheaper plan within the tolerance"
        : "The estimates cannot tell that gain from the tolerance"
      : "That gain is within the tolerance";
  return md`The best placement found has ${text.sentence(bestFound)}, a gain of ${percent(Number(gain.toPrecision(2)))}${cost.length > 0 && `, and takes ${listNames(cost)}`}. ${excuse}${tolerance !== undefined && ` of ${percent(tolerance)}`}.`;
}

/** The gain over today, and over the best of the heuristics. The table has the others. */
export function gains({ baselines, design, objective }: PlacementResult, text: ObjectiveText, units: Units): Inline {
  const heuristics = baselines.filter(({ name }) => name !== "current");
  const [best] = heuristics
    .filter(({ value }) => value !== null)
    .sort((a, b) => Number(b.valid) - Number(a.valid) || (a.value ?? 0) - (b.value ?? 0));
  const current = baselines.find(({ name, value }) => name === "current" && value !== null && design?.waves?.length);
  // A heuristic that comes out ahead does so by moving more, so its price belongs beside it.
  const price =
    best?.moves && (best.value ?? 0) <= (objective.value ?? 0)
      ? expenseWords({ moves: best.moves, movedSize: best.movedSize }, units).filter(Boolean)
      : [];
  const flaw = !best?.valid ? ", which breaks a rule" : price.length > 0 ? `, which takes ${price.join(" and ")}` : "";
  const parts = [
    current && `${text.against(current)} today`,
    best && `${text.against(best)} ${baselineLabel(best.name)}, the best of the usual heuristics${flaw}`,
  ].filter((part) => part !== undefined);
  if (parts.length > 0 && (best || heuristics.length === 0)) return `That is ${parts.join(", and ")}.`;
  const unstable = heuristics
    .filter(({ breaks }) => breaks?.includes("stability"))
    .map(({ name }) => baselineLabel(name));
  const overload = `${listNames(unstable)} ${unstable.length > 1 ? "overload" : "overloads"} some servers`;
  return [parts.length > 0 && `That is ${parts[0]}. `, unstable.length > 0 && `By contrast, ${overload}.`];
}

export function reasonToMove({ baselines }: PlacementResult): Inline {
  const current = baselines.find(({ name, value }) => name === "current" && value !== null);
  return current?.note !== undefined && md`The moves are needed: the current placement ${current.note}.`;
}

export function roomAfterLoss({ worstLoss }: PlacementResult): Inline {
  if (!worstLoss) return false;
  return md`To still survive a loss, it can grow by **${percent(1 / worstLoss.bottleneckLoad - 1)}**: the worst is that of ${worstLoss.lost}.`;
}
