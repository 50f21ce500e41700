import type { PlacementDesign, PlacementMove, PlacementResult } from "../../scenarios/placement/index.js";
import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import { listNames } from "../../src/text.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import type { Inline } from "../markdown.js";
import type { ObjectiveText } from "../objective.js";

export function baselineTable(
  { baselines, objective, uniformSampling, design }: PlacementResult,
  text: ObjectiveText,
): Block {
  const rows: Inline[][] = [
    ...(design ? [["This placement", text.cell(objective), "", ""]] : []),
    ...baselines.map((one) => [
      one.name,
      one.value === null && one.breaks?.includes("stability") ? "unstable" : text.cell(one),
      text.saving(one),
      one.note ?? "",
    ]),
    ...(uniformSampling
      ? [["uniform sampling", text.cell(uniformSampling), "", "a reference: needs every job's data on every server"]]
      : []),
  ];
  const shown = (row: readonly Inline[]): readonly Inline[] => (rows.some((one) => one[3]) ? row : row.slice(0, 3));
  return section(
    "Against the usual heuristics",
    table(shown(["Placement", text.title, "This one saves", "Note"]), rows.map(shown)),
  );
}

export function moveTable(moves: readonly PlacementMove[]): Block {
  const tight = moves.some(({ overfills }) => overfills);
  const rows = moves.map(({ job, from, to, overfills }, i) => [
    `${i + 1}`,
    job,
    to,
    from,
    ...(tight ? [overfills ? "overfills" : ""] : []),
  ]);
  return section(
    "Moves, in order",
    moves.length > 0 && paragraph("Make the new copy first, then remove the old one."),
    table(["Step", "Job", "Copy to", "Remove from", ...(tight ? ["Storage"] : [])], rows, { fullData: "moves.csv" }),
  );
}

export function placementTable({ placement }: PlacementDesign, { jobs }: PoolEvaluation, units: Units): Block {
  const traffic = jobs.map(({ rate, work = 1 }) => rate * work);
  const rows = [...placement.keys()]
    .sort((a, b) => traffic[b] - traffic[a])
    .map((j) => [placement[j].job, jobs[j].rate, listNames(placement[j].servers, 10)]);
  return section(
    "Placement, heaviest jobs first",
    table(["Job", `Arrivals ${units.per}`, "Servers"], rows, { fullData: "placement.csv" }),
  );
}

export function storageTable({ storage = [] }: PlacementResult): Block {
  const rows = storage
    .map((row) => ({ ...row, share: row.used / row.storage || 0 }))
    .sort((a, b) => b.share - a.share)
    .map(({ server, used, storage, share }) => [server, used, storage, percent(share)]);
  return section("Storage, fullest first", table(["Server", "Used", "Limit", "Full"], rows));
}
