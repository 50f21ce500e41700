// The report of a search on servers.
import type { PlacementDesign, PlacementResult, SizingResult } from "../../scenarios/placement/index.js";
import { sum } from "../../src/numeric/arrays.js";
import { limitName } from "../../src/systems/target.js";
import { formatCount, formatNumber, listNames, plural } from "../../src/text.js";
import { type Block, chart, paragraph, type ReportParts, section, table } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { ObjectiveText } from "../objective.js";
import { pointOf } from "../pool/charts.js";
import { evaluationCertainty, failureSummary, policyAssumptions, targetSummary } from "../pool/parts.js";
import { limitValue } from "../pool/target.js";
import { searchCertainty } from "../search.js";
import { planCost } from "./answer.js";
import { placementCharts } from "./charts.js";
import { holdoutPoint } from "./holdout.js";
import { conflictSection } from "./no-design.js";
import { policyCautions } from "./policies.js";
import { designAssumptions, designTables } from "./tables.js";

const TITLE = "Fleet size";

export function sizingReport(result: PlacementResult, sizing: SizingResult, units: Units): ReportParts {
  const { design, evaluation, objective, rules, status } = result;
  if (!design || !evaluation || !sizing.placement) {
    return {
      title: TITLE,
      answer: [
        md`**No fleet ${status === "infeasible" ? "can meet" : "was found that meets"} the target.**`,
        result.reason,
      ],
      certainty: [
        ...searchCertainty({ ...result, reason: result.proof ? `That is by ${result.proof}.` : "" }),
        md`The rules: ${rules.join("; ")}.`,
      ],
      body: [result.conflicts.length > 1 && conflictSection(result), costSection(sizing, units)],
      assumptions: policyAssumptions(result.policy),
    };
  }
  const placed = { ...result, objective: sizing.placement };
  const text = new ObjectiveText(placed, units);
  const counts = design.servers?.map(({ count }) => count) ?? [];
  const gap = status !== "optimal" && objective.value && objective.bound ? 1 - objective.bound / objective.value : 0;
  return {
    title: TITLE,
    answer: [
      md`Use **${plural(sum(counts), "server")}, at a cost of ${objective.value}**${sizing.kinds.length > 1 && `: ${fleetWords(sizing, counts)}`}.`,
      changes(sizing, design, units),
      targetSummary(evaluation, units),
      failureSummary(evaluation, units),
    ],
    cautions: policyCautions(result, units),
    certainty: [
      ...evaluationCertainty(evaluation),
      ...searchCertainty(result),
      gap > 0 && md`**Lower bound.** At most ${percent(Number(gap.toPrecision(2)))} of the cost is left to save.`,
      holdoutPoint(placed, text),
      md`**Checked** against every rule by separate code: ${rules.join("; ")}.`,
    ],
    body: [
      costSection(sizing, units, counts),
      fleetTable(sizing, counts),
      placementCharts(placed, design, evaluation, text, units),
      designTables(placed, design, evaluation, units, text),
    ],
    assumptions: designAssumptions(result, evaluation),
  };
}

function fleetWords({ kinds }: SizingResult, counts: readonly number[]): string {
  return listNames(kinds.flatMap(({ name }, t) => (counts[t] > 0 ? `${formatCount(counts[t])} × ${name}` : [])));
}

function changes({ add, retire }: SizingResult, design: PlacementDesign, units: Units): Inline {
  if (!add || !retire) return md`Place the jobs as in \`placement.csv\`.`;
  const cost = planCost(design, units);
  const steps = [
    add.length > 0 ? md`**Add ${listNames(add, 6)}.** ` : retire.length === 0 && "That is today's fleet. ",
    cost === "" ? "No move is needed." : md`Make the moves in \`moves.csv\` (${cost}).`,
    retire.length > 0 && md` Then **retire ${listNames(retire, 6)}**.`,
  ];
  return steps;
}

/** The fleets that were tried. The line joins those that no cheaper one beats. */
function costSection(sizing: SizingResult, units: Units, counts?: readonly number[]): Block {
  const { limit, tried } = sizing;
  const chosen = tried.find((one) => one.counts.every((count, t) => count === counts?.[t]));
  const near = tried
    .filter((one) => !chosen || one.cost <= 1.5 * chosen.cost + Math.max(...sizing.kinds.map(({ cost }) => 2 * cost)))
    .filter(
      (one, _, all) =>
        one === chosen ||
        !all.some(
          (other) => other !== one && other.cost <= one.cost && (other.value ?? Infinity) < (one.value ?? Infinity),
        ),
    );
  const drawn = near.filter(({ value }) => value !== null && value < 20 * limit.most);
  const name = limitName(limit);
  const title = name.replace(/^(?!p\d)./, (letter) => letter.toUpperCase());
  const { label, factor } = limit.figure === "bottleneckLoad" ? { label: "", factor: 1 } : units.scale(limit.most);
  const at = Math.max(0, near.indexOf(chosen ?? near[0]) - 3);
  const rows = near
    .slice(at, at + 8)
    .map((one) => [
      formatNumber(one.cost),
      sizing.kinds.length > 1 ? fleetWords(sizing, one.counts) : formatCount(one.counts[0]),
      one.value === null ? "no stable placement" : limitValue(limit, units, one.value, one.halfWidth),
      one === chosen ? "met (chosen)" : one.met ? "met" : "missed",
    ]);
  return section(
    "What a server more or less would do",
    rows.length > 0 &&
      paragraph(
        md`The other fleets got only a short search for a placement, so their ${name} could be a little lower.`,
      ),
    drawn.length > 1 &&
      chart({
        ...{ type: "line", file: "delay-against-cost", title: `${title} against cost` },
        x: { title: "Cost of the fleet" },
        y: { title: label ? `${title} (${label})` : title },
        series: [
          { name: "Fleets tried", points: drawn.map((one) => pointOf(one.cost, one.value, one.halfWidth, factor)) },
          {
            name: "Target",
            style: "dashed",
            points: [drawn[0], drawn[drawn.length - 1]].map(({ cost }) => ({ x: cost, y: limit.most * factor })),
          },
        ],
        marks: chosen?.value ? [{ x: chosen.cost, y: chosen.value * factor, label: "Chosen" }] : [],
      }),
    table(["Cost", "Servers", title, "Target"], rows),
  );
}

function fleetTable({ kinds, add }: SizingResult, counts: readonly number[]): Block {
  const rows = kinds.map(({ name, cost, today }, t) => [
    name,
    ...(add ? [formatCount(today)] : []),
    formatCount(counts[t]),
    cost,
    cost * counts[t],
  ]);
  const columns = ["Kind", ...(add ? ["In use today"] : []), "Servers", "Cost of one", "Cost"];
  return kinds.length > 1 && section("The fleet", table(columns, rows, { fullData: "fleet.csv" }));
}
