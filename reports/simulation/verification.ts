import type { Verification, VerifiedFigure, VerifiedLaw } from "../../scenarios/simulation/index.js";
import { listNames } from "../../src/text.js";
import { type Block, bullets, paragraph, section, table } from "../blocks.js";
import { figure, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { lawName, signedPercent } from "./parts.js";

const FIGURE_NAMES: Record<Verification["figure"], string> = {
  "mean-response-time": "mean response time",
  "max-response-time": "slowest job's mean response time",
  percentile: "percentile of the response time",
  throughput: "throughput",
  balance: "imbalance",
  ratio: "ratio that the search maximized",
};

const OUTCOMES = {
  better: "design wins",
  worse: "baseline wins",
  unclear: "too close to call",
  unstable: "overloaded",
};

export function verificationSection(verification: Verification, units: Units): Block {
  const { laws, baseline, baselineNote } = verification;
  const { percentile } = verification;
  const name = percentile === undefined ? FIGURE_NAMES[verification.figure] : `p${percentile} response time`;
  const judged = laws.some(({ targetMet }) => targetMet !== undefined);
  const write = verification.figure.endsWith("time") || percentile ? units.cell.bind(units) : figure;
  const cell = (side: VerifiedFigure | null): Inline =>
    side?.stable === false ? "unstable" : write(side?.value, side?.halfWidth.value);
  const rows = laws.map((law) => [
    `${law.name}: ${lawName(law.service)}`,
    cell(law.design),
    ...(baseline === null
      ? []
      : [
          cell(law.baseline),
          law.gain === null ? null : signedPercent(law.gain, law.halfWidth.gain),
          law.outcome && `${OUTCOMES[law.outcome]}${law.breaks ? `; design breaks ${law.breaks}` : ""}`,
        ]),
    ...(judged ? [law.targetMet === undefined ? null : law.targetMet ? "met" : "not met"] : []),
  ]);
  const short = laws.filter(({ design, baseline }) => design.run.tooShort || baseline?.run.tooShort);
  return section(
    "Under other job sizes",
    paragraph(
      ...verdict(verification),
      judged && targetVerdict(laws),
      baselineNote && md`That baseline is no allowed design, as it ${baselineNote}.`,
      md`The table gives the simulated ${name}, with 95% intervals.`,
    ),
    table(
      [
        "Job sizes",
        "Design",
        ...(baseline === null ? [] : [baseline, "Gain", "Outcome"]),
        ...(judged ? ["Target"] : []),
      ],
      rows,
    ),
    bullets([
      short.length > 0 &&
        md`**Too short** to rely on with ${listNames(short.map(({ service }) => lawName(service)))} sizes. Raise \`simulate.jobs\`.`,
      ...verification.notes,
    ]),
  );
}

function targetVerdict(laws: readonly VerifiedLaw[]): Inline {
  const missed = laws.filter(({ targetMet }) => targetMet === false).map(({ service }) => lawName(service));
  if (missed.length > 0) return md`**The target is not met** with ${listNames(missed)} sizes.`;
  return laws.every(({ targetMet }) => targetMet) && "The target is met under every law tried.";
}

function verdict({ gainSurvives, baseline, baselineNote, laws }: Verification): Inline[] {
  const where = (test: (law: VerifiedLaw) => unknown): string =>
    listNames(laws.filter(test).map(({ service }) => lawName(service)));
  const [unstable, worse, unclear] = (["unstable", "worse", "unclear"] as const).map((kind) =>
    where(({ outcome }) => outcome === kind),
  );
  const rival = `"${baseline}"`;
  const broken = where(({ breaks }) => breaks);
  if (gainSurvives) return [md`**The gain survives.** The design beats ${rival} under every law tried.`];
  if (gainSurvives === false) {
    const neverAhead = laws.some(({ modelled, outcome }) => modelled && outcome === "worse");
    const noGain = baselineNote ? "Keeping the rules costs delay" : "There is no gain over the best baseline";
    const loss = neverAhead ? noGain : "The gain does not survive";
    return [
      md`**${baseline === null ? "The design does not hold" : loss}.**`,
      unstable && md`With ${unstable} sizes the design's queues keep growing.`,
      worse && md`With ${worse} sizes, ${rival} does better.`,
      broken && md`With ${broken} sizes the design breaks its ${laws.find(({ breaks }) => breaks)?.breaks}.`,
    ];
  }
  if (laws.some(({ design }) => design.value === null)) return [md`**Not verified.** Some simulations gave no figure.`];
  if (baseline === null)
    return [md`**The design stays stable** under every law tried. There is no stable baseline to set it against.`];
  return [
    md`**The gain is not confirmed.**`,
    unclear && md`With ${unclear} sizes the run cannot tell the design from ${rival}.`,
  ];
}
