import type { PoolEvaluation } from "../../scenarios/pool/result.js";
import type { OptionWeight, WeightsResult } from "../../scenarios/weights/result.js";
import { groupBy, sum } from "../../src/numeric/arrays.js";
import { type Block, chart, paragraph } from "../blocks.js";
import { assignmentChart, utilizationChart } from "../pool/parts.js";
import { layOut } from "./layout.js";

const MOST_NODES = 64;
const MOST_EDGES = 300;
const MOST_POINTS = 200;
const MOST_BARS = 24;

export function titleOf(baseline: string): string {
  return `${baseline[0].toUpperCase()}${baseline.slice(1)} weights`;
}

export function optionName({ servers }: OptionWeight): string {
  return servers.length > 4 ? `${servers[0]} + … + ${servers.at(-1)} (${servers.length} servers)` : servers.join(" + ");
}

/** The graph if the options are a readable number of pairs, else bars, a matrix, or the weights in falling order. */
export function weightsPicture({ evaluation, serverRates }: WeightsResult, weights: readonly OptionWeight[]): Block {
  const names = evaluation?.servers.map(({ name }) => name) ?? [];
  const pairs = [...groupBy(weights, ({ servers }) => JSON.stringify(servers.toSorted())).values()];
  if (
    names.length <= MOST_NODES &&
    pairs.length <= MOST_EDGES &&
    weights.every(({ servers }) => servers.length === 2)
  ) {
    const edges = pairs.map((rows) => {
      const [from, to] = rows[0].servers.map((name) => names.indexOf(name));
      return { from, to, weight: sum(rows.map(({ traffic }) => traffic)) };
    });
    const nodes = layOut(names.length, edges).map((place, k) => ({
      ...place,
      label: names[k],
      size: serverRates?.[k] ?? 1,
    }));
    const title = "Traffic on each pair of servers (width: traffic; dashed: unused; dot: server speed)";
    return chart({ type: "graph", file: "weights", title, nodes, edges });
  }
  const several = weights.some(({ job }) => job !== weights[0].job);
  const named = weights.map((row) => ({ ...row, name: several ? `${row.job}: ${optionName(row)}` : optionName(row) }));
  if (named.length <= MOST_BARS && new Set(named.map(({ name }) => name)).size === named.length) {
    const bars = named.flatMap(({ name: label, current, weight }) => [
      { label, group: "After", value: 100 * weight },
      { label, group: "Before", value: 100 * current },
    ]);
    const axis = { title: "Share of the job's requests (%)" };
    return chart({ type: "bars", file: "weights", title: "The weights, before and after", axis, bars });
  }
  const rows = named.filter(({ weight }) => weight > 0);
  return (rows.length <= MOST_EDGES && assignmentChart(rows, names, "Traffic")) || rankedWeights(weights);
}

function rankedWeights(weights: readonly OptionWeight[]): Block {
  const sorted = weights.map(({ weight }) => 100 * weight).sort((a, b) => b - a);
  const stride = Math.ceil(sorted.length / MOST_POINTS);
  const points = sorted.flatMap((y, i) => (i % stride === 0 || i === sorted.length - 1 ? [{ x: i + 1, y }] : []));
  return [
    paragraph("There are too many servers or options to draw one by one."),
    chart({
      ...{ type: "line", file: "weights", title: "The weights, largest first", series: [{ name: "Weight", points }] },
      x: { title: "Options, largest weight first", max: sorted.length },
      y: { title: "Share of the job's traffic (%)" },
    }),
  ];
}

/** Each server before and after, where there are few enough. */
export function busyChart({ before }: WeightsResult, evaluation: PoolEvaluation): Block {
  const earlier = before?.utilization;
  if (!earlier || evaluation.servers.length > MOST_BARS) return utilizationChart(evaluation);
  const bars = evaluation.servers.flatMap(({ name: label, utilization }, k) =>
    [
      { group: "These weights", busy: utilization },
      { group: titleOf(before.name), busy: earlier[k] },
    ].flatMap(({ group, busy }) => (busy === null ? [] : [{ label, group, value: 100 * busy }])),
  );
  const axis = { title: "Share of capacity in use (%)", max: Math.max(100, ...bars.map(({ value }) => value)) };
  return chart({ type: "bars", file: "utilization", title: "Server utilization", axis, bars });
}
