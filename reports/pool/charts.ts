import type { LoadPoint, PoolEvaluation, ServerResult } from "../../scenarios/pool/result.js";
import { largest, range, smallest } from "../../src/numeric/arrays.js";
import { formatCount } from "../../src/text.js";
import { type Block, chart } from "../blocks.js";
import type { Point, Series } from "../chart.js";
import type { Units } from "../figures.js";

const MOST_BARS = 32;
const MOST_POINTS = 200;
const MOST_MATRIX_SIDE = 40;

export function serverLabel({ name, count }: Pick<ServerResult, "name" | "count">): string {
  return count === undefined ? name : `${name} (each of ${formatCount(count)})`;
}

/** A point with its interval, if it has one. */
export function pointOf(x: number, y: number | null, halfWidth?: number | null, factor = 1): Point {
  if (y === null) return { x, y };
  const span = typeof halfWidth === "number" && { low: (y - halfWidth) * factor, high: (y + halfWidth) * factor };
  return { x, y: y * factor, ...span };
}

/** One bar a server, or for many servers a curve from the busiest to the idlest. `before` is drawn beside it. */
export function utilizationChart(
  { servers }: Pick<PoolEvaluation, "servers">,
  before?: readonly ServerResult[],
): Block {
  const sides = [...(before ? [{ name: "Now", servers: before }] : []), { name: "With the plan", servers }]
    .map(({ name, servers }) => ({ name, known: servers.filter(({ utilization }) => utilization !== null) }))
    .filter(({ known }) => known.length > 0);
  if (sides.length === 0) return false;
  const busy = ({ utilization }: ServerResult): number => 100 * (utilization ?? 0);
  const all = sides.flatMap(({ known }) => known);
  const titled = { file: "utilization", title: `Server utilization${sides.length > 1 ? ", before and after" : ""}` };
  const busiest = largest(all.map(busy));
  const axis =
    busiest > 100 ? { title: "Traffic against capacity (%)" } : { title: "Share of time busy (%)", max: 100 };
  if (all.length <= MOST_BARS + 8 * (sides.length - 1)) {
    const bars = sides.flatMap(({ name, known }) =>
      known.map((server) => ({
        label: serverLabel(server),
        value: busy(server),
        ...(sides.length > 1 && { group: name }),
        ...(server.halfWidth && { halfWidth: 100 * server.halfWidth.utilization }),
      })),
    );
    return chart({ type: "bars", ...titled, axis, bars });
  }
  const series = sides.map(({ name, known }) => {
    const values = known.map(busy).sort((a, b) => b - a);
    return { name, points: spread(values.length, MOST_POINTS).map((rank) => ({ x: rank + 1, y: values[rank] })) };
  });
  const x = { title: "Servers, busiest first", max: largest(sides.map(({ known }) => known.length)) };
  return chart({ type: "line", ...titled, x, y: axis, series });
}

/** Up to `most` positions below `length`, evenly spaced and with both ends. */
export function spread(length: number, most: number): number[] {
  return length <= most ? range(length) : range(most).map((i) => Math.round((i * (length - 1)) / (most - 1)));
}

export interface LoadCurve {
  readonly name: string;
  readonly points: readonly LoadPoint[];
  readonly style?: Series["style"];
}

export interface LoadChartOptions {
  /** The operating point, labelled "Now" by default. */
  readonly mark?: { readonly load: number; readonly meanResponseTime: number | null; readonly label?: string };
  /** Default `delay-against-load`. */
  readonly file?: string;
  readonly title?: string;
}

/** Delay against load. The delay axis turns logarithmic when the curves span a wide range. */
export function loadChart(curves: readonly LoadCurve[], units: Units, options: LoadChartOptions = {}): Block {
  const { mark, file = "delay-against-load", title = "Mean response time against load" } = options;
  const times = curves.flatMap(({ points }) => points.flatMap(({ meanResponseTime }) => meanResponseTime ?? []));
  if (times.length === 0) return false;
  const { label, factor } = units.scale(mark?.meanResponseTime ?? smallest(times));
  const log = largest(times) > 25 * smallest(times);
  return chart({
    ...{ type: "line", file, title },
    x: { title: "Load (total traffic / total capacity)" },
    y: { title: `Mean response time (${label})${log ? ", log scale" : ""}`, log },
    series: curves.map(({ name, style, points }) => ({
      name,
      style,
      points: points.map((point) =>
        pointOf(point.load, point.meanResponseTime, point.halfWidth?.meanResponseTime, factor),
      ),
    })),
    marks: mark?.meanResponseTime
      ? [{ x: mark.load, y: mark.meanResponseTime * factor, label: mark.label ?? "Now" }]
      : [],
  });
}

export interface AssignedJob {
  readonly name: string;
  /** What shades its cells: one figure, or one for each of its `servers`. */
  readonly traffic: number | readonly number[];
  readonly servers: readonly string[];
}

/** Which job is on which server, heaviest jobs first and cut to a readable number. Too many servers give no chart. */
export function assignmentChart(
  jobs: readonly AssignedJob[],
  servers: readonly string[],
  valueTitle = "Job's traffic",
): Block {
  if (jobs.length === 0 || servers.length > 2 * MOST_MATRIX_SIDE) return false;
  const weight = ({ traffic }: AssignedJob): number => (typeof traffic === "number" ? traffic : largest(traffic));
  const shown = jobs.toSorted((a, b) => weight(b) - weight(a)).slice(0, MOST_MATRIX_SIDE);
  const columns = new Map(servers.map((name, k) => [name, k]));
  const cut = shown.length < jobs.length ? `: the ${shown.length} heaviest of ${formatCount(jobs.length)} jobs` : "";
  return chart({
    ...{ type: "matrix", file: "assignment", title: `Which job uses which server${cut}`, valueTitle },
    rows: shown.map(({ name }) => name),
    columns: servers,
    cells: shown.flatMap(({ traffic, servers: used }, row) =>
      used.flatMap((name, j) => {
        const column = columns.get(name);
        return column === undefined ? [] : [{ row, column, value: typeof traffic === "number" ? traffic : traffic[j] }];
      }),
    ),
  });
}
