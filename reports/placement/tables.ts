import type { PlacementDesign, PlacementMove, PlacementResult } from "../../scenarios/placement/index.js";
import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import { traitsOf } from "../../src/policies/index.js";
import { formatCount, formatNumber, listNames } from "../../src/text.js";
import { type Block, paragraph, section, table } from "../blocks.js";
import { percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import type { ObjectiveText } from "../objective.js";
import {
  includedSections,
  jobTable,
  layerSection,
  policyAssumptions,
  serverTable,
  targetSection,
} from "../pool/parts.js";
import { hasSizes, newCopies } from "./answer.js";
import { policyTable } from "./policies.js";

const MANY_WAVES = 8;
const ROWS = 12;

/** The tables of any design, whether the servers were given or chosen. */
export function designTables(
  result: PlacementResult,
  design: PlacementDesign,
  evaluation: PoolEvaluation,
  units: Units,
  text: ObjectiveText,
): Block {
  const moving = result.baselines.some(({ name }) => name === "current");
  return [
    targetSection(evaluation, units),
    policyTable(result, units),
    layerSection(evaluation, units),
    moving && [waveTable(design, text, units), moveTable(design.moves, units), primaryTable(design)],
    placementTable(design, evaluation, units),
    evaluation.stable && jobTable(evaluation, units),
    serverTable(evaluation),
    storageTable(result, units),
    includedSections(evaluation, units),
  ];
}

export function designAssumptions({ policy, design }: PlacementResult, evaluation: PoolEvaluation): Inline[] {
  return [
    ...policyAssumptions(policy, evaluation),
    !evaluation.jobs.some(({ writeRate }) => writeRate) &&
      md`No job has a \`writeRate\`, so keeping a copy up to date costs no capacity.`,
    design?.moves.some(({ from }) => from !== null) &&
      "Copying data takes no capacity here. It does in a real system, so throttle it.",
  ];
}

export function baselineTable(
  { baselines, objective, uniformSampling, design }: PlacementResult,
  text: ObjectiveText,
  units: Units,
): Block {
  const own = design && { moves: newCopies(design), movedSize: design.movedSize };
  const moving = baselines.some(({ moves }) => moves !== undefined);
  const sized = moving && baselines.some(({ moves = 0, movedSize }) => hasSizes({ moves, movedSize }, units));
  const cost = ({ moves, movedSize }: { moves?: number; movedSize?: number }): Inline[] => [
    moves === undefined ? "" : formatCount(moves),
    movedSize === undefined ? "" : units.size(movedSize),
  ];
  const rows: Inline[][] = [
    ...(own ? [["This placement", text.cell(objective), "", ...cost(own), ""]] : []),
    ...baselines.map((one) => [
      one.name,
      one.value === null && one.breaks?.includes("stability") ? "unstable" : text.cell(one),
      text.saving(one),
      ...cost(one),
      one.note ?? "",
    ]),
    ...(uniformSampling
      ? [
          [
            "uniform sampling",
            text.cell(uniformSampling),
            "",
            "",
            "",
            "a reference: needs every job's data on every server",
          ],
        ]
      : []),
  ];
  const wanted = [true, true, true, moving, sized, rows.some((row) => row[5])];
  const shown = (row: readonly Inline[]): readonly Inline[] => row.filter((_, column) => wanted[column]);
  return section(
    "Against the usual heuristics",
    table(shown(["Placement", text.title, "This one saves", "Moves", "Data moved", "Note"]), rows.map(shown)),
  );
}

function waveTable({ waves = [], moves }: PlacementDesign, text: ObjectiveText, units: Units): Block {
  const sized = waves.some((wave) => hasSizes(wave, units));
  const flips = waves.some(({ primaries }) => primaries > 0);
  const scored = waves.some(({ value }) => value !== undefined);
  const rows = waves.map(({ wave, moves, movedSize, primaries, value, halfWidth }) => [
    `${wave}`,
    formatCount(moves),
    ...(sized ? [units.size(movedSize)] : []),
    ...(flips ? [formatCount(primaries)] : []),
    ...(scored ? [value === null ? "unstable" : text.cell({ value: value ?? null, halfWidth })] : []),
  ]);
  const columns = ["Wave", "Moves", sized && "Data", flips && "Changes of primary", scored && `${text.title} after it`];
  return section(
    "Waves",
    moves.length > 0 &&
      paragraph(
        "The moves of one wave can run at once. Let a wave finish before the next starts.",
        !moves.some(({ overfills }) => overfills) &&
          "No move takes a server over a limit, even while both the old and the new copy exist.",
        waves.length > MANY_WAVES &&
          md`For fewer and larger waves, raise \`optimize.movesPerServer\`, which is 2 by default.`,
      ),
    table(columns.filter(Boolean), rows),
  );
}

function moveTable(moves: readonly PlacementMove[], units: Units): Block {
  const marked = moves.filter(({ overfills }) => overfills);
  const breach = ({ breaks }: PlacementMove): string =>
    breaks
      ? `${breaks.rule}${breaks.by === undefined ? "" : ` by ${breaks.rule === "storage" ? units.size(breaks.by) : formatNumber(breaks.by)}`}`
      : "";
  const cells = (move: PlacementMove): Inline[] => [`${move.wave}`, move.job, move.to, move.from];
  const columns = ["Wave", "Job", "Copy to", "Remove from"];
  // Only the rows that are shown need their cells.
  const shown = moves.map((move, i) => (i < ROWS ? cells(move) : []));
  return [
    section(
      "Moves that break a rule on the way",
      table(
        [...columns, "Breaks"],
        marked.map((move) => [...cells(move), breach(move)]),
        { fullData: "moves.csv" },
      ),
    ),
    section(
      "Moves, in order",
      moves.length > 0 && paragraph("Make the new copy first, then remove the old one."),
      table(columns, shown, { fullData: "moves.csv", most: ROWS }),
    ),
  ];
}

function primaryTable({ primaries = [] }: PlacementDesign): Block {
  return section(
    "Changes of primary",
    primaries.length > 0 && paragraph("A job's primary is the first of its servers. Changing it copies no data."),
    table(
      ["Job", "From", "To"],
      primaries.map(({ job, from, to }) => [job, from, to]),
      { fullData: "primaries.csv", most: 6 },
    ),
  );
}

function placementTable({ placement }: PlacementDesign, { jobs, policy }: PoolEvaluation, units: Units): Block {
  const traffic = jobs.map(
    ({ rate, work = 1, writeRate = 0, writeWork = work }) => rate * work + writeRate * writeWork,
  );
  const writes = jobs.some(({ writeRate }) => writeRate);
  const rows = [...placement.keys()]
    .sort((a, b) => traffic[b] - traffic[a])
    .map((j, rank) =>
      rank < ROWS
        ? [
            placement[j].job,
            jobs[j].rate,
            ...(writes ? [jobs[j].writeRate ?? 0] : []),
            listNames(placement[j].servers, 10),
          ]
        : [],
    );
  const rates = (writes ? ["Reads", "Writes"] : ["Arrivals"]).map((title) => `${title} ${units.per}`);
  const servers = traitsOf(policy).ordered ? "Servers, primary first" : "Servers";
  return section(
    "Placement, heaviest jobs first",
    table(["Job", ...rates, servers], rows, { fullData: "placement.csv", most: ROWS }),
  );
}

function storageTable({ storage = [] }: PlacementResult, units: Units): Block {
  const rows = storage
    .map((row) => ({ ...row, share: row.used / row.storage || 0 }))
    .sort((a, b) => b.share - a.share)
    .map(({ server, used, storage, share }) => [server, units.size(used), units.size(storage), percent(share)]);
  return section("Storage, fullest first", table(["Server", "Used", "Limit", "Full"], rows));
}
