import { parse, resetSVGDefIds, View } from "vega";
import { compile, type TopLevelSpec } from "vega-lite";
import { largest, range, smallest } from "../src/numeric/arrays.js";
import type { Axis, BarChart, Chart, GraphChart, LineChart, MatrixChart } from "./chart.js";

/** Okabe and Ito's colours, which colour-blind readers can tell apart, and then a few more. */
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555", "#882255", "#999933"];
const WIDTH = 540;
const LONGEST_LABEL = 36;

const CONFIG = {
  font: "Helvetica, Arial, sans-serif",
  view: { stroke: null },
  title: { anchor: "start", fontSize: 14, offset: 12 },
  axis: { labelFontSize: 11, titleFontSize: 12, titleFontWeight: "normal", gridColor: "#e8e8e8", labelLimit: 0 },
  legend: { labelFontSize: 11, titleFontWeight: "normal", labelLimit: 0 },
  aria: false,
};

/** Characters that XML forbids would make the whole file unreadable. */
function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, " ");
}

function shorten(text: string): string {
  const letters = [...printable(text)];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}…` : letters.join("");
}

/** Data holds positions and names are looked up, so no name is ever a key or a part of an expression. */
function labelled(parameter: string): { labelExpr: string } {
  return { labelExpr: `${parameter}[datum.value]` };
}

function names(parameter: string, labels: readonly string[]): object {
  return { name: parameter, value: labels.map(shorten) };
}

/** Round values from just below some data up to its top. Vega's own leave the lowest part of a decade unlabelled. */
function logTicks(data: readonly number[]): number[] {
  const [low, high] = [smallest(data), largest(data)];
  const first = Math.floor(Math.log10(low));
  const decades = Math.floor(Math.log10(high)) - first + 1;
  const stride = Math.ceil(decades / 10);
  const ticks = range(Math.ceil(decades / stride)).flatMap((i) =>
    (decades > 4 ? [1] : [1, 2, 5]).map((digit) => Number(`${digit}e${first + i * stride}`)),
  );
  return ticks.filter((tick, i) => tick <= high && !(ticks[i + 1] <= low));
}

function position(field: string, axis: Axis, zero: boolean, data: readonly number[] = []): object {
  if (axis.names) {
    const stride = Math.ceil(axis.names.length / 12);
    const values = range(Math.ceil(axis.names.length / stride)).map((i) => i * stride);
    const labelAngle = axis.names.some((name) => name.length * values.length > 70) ? -35 : 0;
    const ticks = { title: printable(axis.title), values, labelAngle, ...labelled("ticks") };
    return { field, type: "quantitative", scale: { domain: [0, axis.names.length - 1], nice: false }, axis: ticks };
  }
  const values = axis.log && data.length > 0 ? logTicks(data) : undefined;
  const kind = axis.log ? { type: "log", domainMin: values?.[0] } : { zero: axis.zero ?? zero };
  const scale = { ...kind, domainMax: axis.max, nice: !axis.log };
  const ticks = { title: printable(axis.title), format: ",.6~g", ...(values ? { values } : { tickCount: 7 }) };
  return { field, type: "quantitative", scale, axis: ticks };
}

function colour(labels: readonly string[]): object {
  const scale = { domain: range(labels.length), range: labels.map((_, i) => COLOURS[i % COLOURS.length]) };
  const legend = labels.length > 1 ? { title: null, symbolOpacity: 1, ...labelled("groups") } : null;
  return { field: "group", type: "nominal", scale, legend };
}

function lineSpec({ x, y, series, marks = [] }: LineChart): object {
  const fits = (value: number | null | undefined, axis: Axis): boolean =>
    typeof value === "number" && Number.isFinite(value) && (!axis.log || value > 0);
  const values = series.flatMap(({ points, style = "line" }, group) =>
    points.filter((p) => fits(p.x, x) && fits(p.y, y)).map((point, order) => ({ ...point, group, order, style })),
  );
  const heights = values.flatMap((row) => [row.y, row.low].filter((value): value is number => fits(value, y)));
  const at = {
    x: position(
      "x",
      x,
      false,
      values.map((row) => row.x),
    ),
    y: position("y", y, true, heights),
  };
  const color = colour(series.map(({ name }) => name));
  const layer = (rows: readonly object[], mark: object, encoding: object): object[] =>
    rows.length ? [{ data: { values: rows }, mark, encoding: { ...at, ...encoding } }] : [];
  const styled = (style: string): typeof values => values.filter((row) => row.style === style);
  const spans = values.filter((row) => fits(row.low, y) && fits(row.high, y));
  const span = { color, y: { ...at.y, field: "low" }, y2: { field: "high" } };
  const path = { color, order: { field: "order" } };
  const shown = marks.filter((mark) => fits(mark.x, x) && fits(mark.y, y));
  const labels = shown.map((mark) => ({ ...mark, label: shorten(mark.label) }));
  const clip = x.max !== undefined || y.max !== undefined;
  return {
    width: WIDTH,
    height: 300,
    params: [
      names(
        "groups",
        series.map(({ name }) => name),
      ),
      names("ticks", x.names ?? []),
    ],
    data: { values: [] },
    layer: [
      ...layer(
        spans.filter((row) => row.style !== "dots"),
        { type: "area", opacity: 0.18, clip },
        span,
      ),
      ...layer(
        spans.filter((row) => row.style === "dots"),
        { type: "rule", clip },
        span,
      ),
      ...layer(styled("line"), { type: "line", clip }, path),
      ...layer(styled("dashed"), { type: "line", strokeDash: [6, 4], clip }, path),
      ...layer(styled("dots"), { type: "circle", size: 45, opacity: 1, clip }, { color }),
      ...layer(labels, { type: "point", size: 110, color: "black", strokeWidth: 2, opacity: 1 }, {}),
      ...layer(labels, { type: "text", align: "left", dx: 8, dy: 13, fontSize: 12 }, { text: { field: "label" } }),
      { mark: "point", encoding: at },
    ],
  };
}

function barSpec({ axis, bars }: BarChart): object {
  const labels = [...new Set(bars.map(({ label }) => label))];
  const groups = [...new Set(bars.map(({ group = "" }) => group))];
  const values = bars.map(({ label, value, group = "", halfWidth }) => ({
    row: labels.indexOf(label),
    group: groups.indexOf(group),
    value,
    ...(halfWidth !== undefined && { low: value - halfWidth, high: value + halfWidth }),
  }));
  const stacked = values.length > labels.length;
  const y = { field: "row", type: "ordinal", axis: { title: null, ticks: false, ...labelled("rows") } };
  const whisker = { mark: "rule", encoding: { x: position("low", axis, true), x2: { field: "high" } } };
  return {
    width: WIDTH,
    height: Math.max(40, values.length * (stacked ? 14 : 18)),
    params: [names("rows", labels), names("groups", groups)],
    data: { values },
    encoding: { y, ...(stacked && { yOffset: { field: "group" } }) },
    layer: [
      { mark: { type: "bar", clip: true }, encoding: { x: position("value", axis, true), color: colour(groups) } },
      ...(values.some((row) => "low" in row) ? [whisker] : []),
    ],
  };
}

function matrixSpec({ rows, columns, cells, valueTitle }: MatrixChart): object {
  const side = (field: string, labels: readonly string[], axis: object): object => ({
    field,
    type: "ordinal",
    scale: { domain: range(labels.length) },
    axis: {
      title: null,
      ticks: false,
      domain: false,
      grid: true,
      tickBand: "extent",
      ...labelled(`${field}s`),
      ...axis,
    },
  });
  const shades = { range: ["#bcd9ee", "#08306b"], interpolate: "rgb", zero: true };
  const step = Math.max(13, Math.min(34, WIDTH / columns.length));
  const labelAngle = columns.every((label) => 7 * label.length < step) ? 0 : step < 20 ? -90 : -55;
  return {
    width: { step },
    height: { step: 15 },
    params: [names("rows", rows), names("columns", columns)],
    data: { values: cells.map((cell) => ({ ...cell })) },
    mark: { type: "rect", stroke: "white" },
    encoding: {
      x: side("column", columns, { labelAngle }),
      y: side("row", rows, {}),
      color: { field: "value", type: "quantitative", scale: shades, legend: { title: valueTitle, format: ",.6~g" } },
    },
  };
}

function graphSpec({ nodes, edges }: GraphChart): object {
  const axis = (field: string): object => ({
    field,
    type: "quantitative",
    scale: { domain: [-1.15, 1.15] },
    axis: null,
  });
  const heaviest = largest(edges.map(({ weight }) => weight)) || 1;
  const biggest = largest(nodes.map(({ size }) => size)) || 1;
  const lines = edges.map(({ from, to, weight }) => {
    const ends = { x: nodes[from].x, y: nodes[from].y, x2: nodes[to].x, y2: nodes[to].y };
    return { ...ends, weight, width: 0.6 + (7 * weight) / heaviest };
  });
  const dots = nodes.map(({ x, y, label, size }) => ({
    x,
    y,
    label: shorten(label),
    area: 40 + (200 * size) / biggest,
  }));
  const ends = { x2: { field: "x2" }, y2: { field: "y2" } };
  return {
    width: WIDTH,
    height: WIDTH * 0.85,
    encoding: { x: axis("x"), y: axis("y") },
    layer: [
      {
        data: { values: lines.filter(({ weight }) => weight === 0) },
        mark: { type: "rule", color: "#999999", strokeDash: [3, 4] },
        encoding: ends,
      },
      {
        data: { values: lines.filter(({ weight }) => weight > 0) },
        mark: { type: "rule", color: COLOURS[0], opacity: 0.6, strokeCap: "round" },
        encoding: { ...ends, strokeWidth: { field: "width", type: "quantitative", scale: null } },
      },
      {
        data: { values: dots },
        mark: { type: "circle", color: COLOURS[1], opacity: 1 },
        encoding: { size: { field: "area", type: "quantitative", scale: null } },
      },
      {
        data: { values: dots },
        mark: { type: "text", dy: { expr: "datum.y < -0.01 ? 17 : -15" }, fontSize: 11 },
        encoding: { text: { field: "label" } },
      },
    ],
  };
}

function specOf(chart: Chart): object {
  if (chart.type === "line") return lineSpec(chart);
  if (chart.type === "bars") return barSpec(chart);
  return chart.type === "matrix" ? matrixSpec(chart) : graphSpec(chart);
}

/** A standalone SVG on a white ground, so that it reads the same on light and dark pages. */
export async function drawChart(chart: Chart): Promise<string> {
  const spec = { ...specOf(chart), title: printable(chart.title), background: "white", padding: 14, config: CONFIG };
  const silent = { level: () => 0, error: () => {}, warn: () => {}, info: () => {}, debug: () => {} };
  const compiled = compile(spec as unknown as TopLevelSpec, { logger: silent as never }).spec;
  resetSVGDefIds();
  const view = new View(parse(compiled), { renderer: "none", logLevel: 1 });
  const svg = await view.toSVG();
  view.finalize();
  return `${svg}\n`;
}
