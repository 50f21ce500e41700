import type { OptionWeight, WeightsResult } from "../../scenarios/weights/result.js";
import { listNames } from "../../src/text.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { percent } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import type { ObjectiveText } from "../objective.js";
import { optionName, titleOf } from "./picture.js";

const ROWS = 20;

export function weightsTable(weights: readonly OptionWeight[]): Block {
  const several = weights.some(({ job }) => job !== weights[0].job);
  const used = weights.filter(({ weight }) => weight > 0);
  // A short table keeps the input's order, and a long one leads with the most traffic.
  if (used.length > ROWS) used.sort((a, b) => Math.fround(b.traffic) - Math.fround(a.traffic));
  const rows = used.map((row) => [
    ...(several ? [row.job] : []),
    optionName(row),
    percent(row.current),
    percent(row.weight),
    row.traffic,
  ]);
  return table([...(several ? ["Job"] : []), "Servers", "Before", "New weight", "Traffic"], rows, {
    most: ROWS,
    fullData: "weights.csv",
  });
}

export function unusedOptions(weights: readonly OptionWeight[]): Block {
  const several = weights.some(({ job }) => job !== weights[0].job);
  const unused = weights
    .filter(({ weight }) => weight === 0)
    .map((row) => `${optionName(row)}${several ? ` (${row.job})` : ""}`);
  return paragraph(unused.length > 0 && md`**Left unused (weight 0):** ${listNames(unused, ROWS)}.`);
}

export function baselineTable({ objective, baselines, status }: WeightsResult, text: ObjectiveText): Block {
  const rows: Inline[][] = [
    ["These weights", text.cell(objective), ""],
    ...baselines.map((row) => [
      `${titleOf(row.name)}${row.note ? ` (${row.note})` : ""}`,
      text.cell(row),
      text.saving(row),
    ]),
    ...(objective.bound === null || status === "optimal"
      ? []
      : [["Best possible (proven bound)", text.cell({ value: objective.bound }), ""]]),
  ];
  return table(["Weights", text.title, "Gain of these weights"], rows);
}

export function layerSection({ layers = [], evaluation }: WeightsResult, text: ObjectiveText): Block {
  const rows = layers.toSorted((a, b) => (b.value ?? 0) - (a.value ?? 0));
  return section(
    "Layers, worst first",
    layers.length > 0 &&
      paragraph(md`The charts, and the figures of servers and profiles, are those of layer ${evaluation?.worstLayer}.`),
    table(
      ["Layer", text.title],
      rows.map((row) => [row.name, row.value === null ? "no traffic" : text.cell(row)]),
    ),
  );
}
