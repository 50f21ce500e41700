// The sections that a scenario's `include` asks for.
import type { FailureResult, PoolEvaluation } from "../../scenarios/pool/result.js";
import { formatCount, listNames, plural } from "../../src/text.js";
import { type Block, chart, codeBlock, paragraph, section, table } from "../blocks.js";
import { figure, percent, type Units } from "../figures.js";
import { type Inline, md } from "../markdown.js";
import { pointOf, serverLabel, spread } from "./charts.js";

const MOST_TERMS = 40;
const MOST_POINTS = 300;
const ROWS = 12;

export function includedSections(evaluation: PoolEvaluation, units: Units): Block {
  return [failureSection(evaluation, units), distributionSection(evaluation), lightTrafficSection(evaluation)];
}

function worstFirst(failures: readonly FailureResult[]): FailureResult[] {
  const harm = (row: FailureResult): number =>
    row.stable ? (row.meanResponseTime ?? 0) : (row.bottleneckLoad ?? Number.MAX_VALUE);
  return failures.toSorted((a, b) => Number(a.stable) - Number(b.stable) || harm(b) - harm(a));
}

/** One sentence on the worst loss, if failures were asked for. */
export function failureSummary({ failures, stable }: PoolEvaluation, units: Units): Inline {
  if (!failures?.length || !stable) return false;
  const fatal = failures.filter((row) => !row.stable).map(({ lost }) => lost);
  if (fatal.length > 0) {
    const which = fatal.length > 2 ? `any one of ${listNames(fatal, 5)}` : fatal.join(" or of ");
    const stranded = [...new Set(failures.flatMap((row) => row.stranded ?? []))];
    const cause = stranded.length > 0 && md` Some jobs would have no copy left: ${listNames(stranded, 4)}.`;
    return md`It **does not survive** the loss of ${which}.${cause}`;
  }
  const [{ lost, count, meanResponseTime, halfWidth }] = worstFirst(failures);
  if (meanResponseTime === null) return "It stays stable after each loss below.";
  const worst = failures.some((row) => row.meanResponseTime === null) ? "the worst evaluated" : "the worst";
  const time = units.time(meanResponseTime, halfWidth?.meanResponseTime);
  return md`It stays stable after each loss below; ${worst}, of ${count !== undefined && "a server of "}${lost}, takes the mean to ${time}.`;
}

function failureSection({ failures = [], meanResponseTime: now }: PoolEvaluation, units: Units): Block {
  const rows = worstFirst(failures).map((row) => {
    const change = row.meanResponseTime !== null && now ? row.meanResponseTime / now - 1 : null;
    return [
      serverLabel({ name: row.lost, count: row.count }),
      row.stable ? units.cell(row.meanResponseTime, row.halfWidth?.meanResponseTime) : "unstable",
      change === null ? null : `${change > 0 ? "+" : ""}${percent(Number(change.toFixed(4)))}`,
      row.stranded ? `no server left for ${listNames(row.stranded, 3)}` : percent(row.bottleneckLoad),
    ];
  });
  return section(
    "After a failure",
    rows.length > 0 &&
      paragraph("Each row is the steady state with the same traffic on the servers that remain, worst first."),
    table(["Lost", "Mean response time", "Change", "Bottleneck load"], rows),
  );
}

function sampledTable(columns: readonly string[], length: number, row: (i: number) => Inline[]): Block {
  const note = md`${ROWS} of ${formatCount(length)} rows; \`result.json\` has them all.`;
  const shown = spread(length, length > 2 * ROWS ? ROWS : length);
  return [table(columns, shown.map(row), { most: shown.length }), shown.length < length && paragraph(note)];
}

function distributionSection({ distribution, halfWidth }: PoolEvaluation): Block {
  if (!distribution) return false;
  const widths = halfWidth?.distribution;
  const points = spread(distribution.length, MOST_POINTS).map((q) => pointOf(q, distribution[q], widths?.[q]));
  return section(
    "Number of jobs in the pool",
    paragraph("The share of time for which the pool holds exactly this many jobs, waiting or in service."),
    points.length > 1 &&
      chart({
        ...{ type: "line", file: "job-count", title: "Distribution of the number of jobs" },
        x: { title: "Jobs in the pool" },
        y: { title: "Probability" },
        series: [{ name: "Probability", points, style: points.length > 40 ? "line" : "dots" }],
      }),
    sampledTable(["Jobs", "Probability"], distribution.length, (q) => [
      formatCount(q),
      figure(distribution[q], widths?.[q]),
    ]),
  );
}

function lightTrafficSection({ alpha, polynomial }: PoolEvaluation): Block {
  return section(
    "Light traffic",
    (alpha || polynomial) &&
      paragraph(
        "Under balanced fairness and cancel-on-complete, the chance of q jobs is that of an empty pool times",
        md`α(q) × (total traffic / mean server rate)^q.`,
        "The coefficients do not depend on the load. Of two designs, the one with the smaller first differing coefficient holds fewer jobs at low load.",
      ),
    alpha && sampledTable(["q", "α(q)"], alpha.length, (q) => [formatCount(q), alpha[q]]),
    polynomial && polynomialText(polynomial),
  );
}

function polynomialText(terms: NonNullable<PoolEvaluation["polynomial"]>): Block {
  const order = Object.values(terms[0]?.powers ?? {}).reduce((total, power) => total + power, 0);
  const head = `α(${order}) =`;
  const lines = terms.slice(0, MOST_TERMS).map(({ coefficient, powers }, i) => {
    const factors = Object.entries(powers).map(
      ([name, power]) => `p[${name.replace(/\p{Cc}/gu, " ")}]${power > 1 ? `^${power}` : ""}`,
    );
    return `${i === 0 ? head : "+".padStart(head.length)} ${[coefficient, ...factors].join(" · ")}`;
  });
  const rest = terms.length - lines.length;
  return [
    paragraph(md`With \`p[job]\` for a job's share of all traffic, and exact coefficients:`),
    codeBlock(lines.join("\n")),
    rest > 0 && paragraph(md`\`result.json\` has the other ${plural(rest, "term")}.`),
  ];
}
