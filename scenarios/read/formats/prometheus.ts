// The answer of Prometheus's `query_range`, as a table in the long form.
import { isTree, listAt, valueAt } from "../../tree.js";
import type { Row } from "./grid.js";

export function prometheusRows(answer: unknown): Row[] | undefined {
  if (valueAt(answer, ["data", "resultType"]) !== "matrix") return undefined;
  const rows: Row[] = [{ line: 0, cells: ["time", "series", "value"] }];
  for (const series of listAt(answer, ["data", "result"])) {
    const metric = valueAt(series, ["metric"]);
    const labels = Object.entries(isTree(metric) ? metric : {}).map(([key, text]) => `${key}=${JSON.stringify(text)}`);
    const name = `{${labels.join(", ")}}`;
    for (const point of listAt(series, ["values"])) {
      const [time, value] = [0, 1].map((k) => String(valueAt(point, [k]) ?? ""));
      rows.push({ line: rows.length, cells: [time, name, value] });
    }
  }
  return rows;
}
