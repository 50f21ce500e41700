import { describe, expect, it } from "vitest";
import { optimize, renderReport } from "../../index.ts";
import { figure, Units } from "../../reports/figures.ts";
import { toLine } from "../../reports/markdown.ts";

describe("users' text in a report", () => {
  const names = ["<script>alert(1)</script>", "a|b", "**bold**", "[x](http://example.com)", "line\n# break", "&amp;"];

  it("stays text in Markdown and SVG", async () => {
    const result = await optimize({
      model: "pool",
      name: names[0],
      servers: names.slice(0, 3).map((name) => ({ name })),
      jobs: names.map((name, j) => ({ name, rate: 0.1 + j / 20, servers: names.slice(0, 2) })),
    });
    const { markdown, charts } = await renderReport(result);
    expect(markdown).not.toMatch(/(?<!\\)<|(?<!\\)&|a\|b|\*\*bold|\[x\]|^# break|NaN|undefined/m);
    expect(charts.length).toBeGreaterThanOrEqual(3);
    for (const { svg } of charts) expect(svg).not.toMatch(/<script|NaN|undefined/);
    expect(charts.some(({ svg }) => svg.includes("&lt;script&gt;"))).toBe(true);
  });

  it.each([
    ["# 1", "\\# 1"],
    ["- a", "\\- a"],
    ["1. b", "1\\. b"],
    ["snake_case", "snake_case"],
  ])("cannot open a block: %s", (text, line) => {
    expect(toLine(text)).toBe(line);
  });
});

describe("figures", () => {
  it("have four digits, and a dash where there is none", () => {
    expect([figure(1234.56), figure(0.000012346), figure(2, 0.0123), figure(null), figure(Number.NaN)]).toEqual([
      "1235",
      "1.235e-5",
      "2 ± 0.012",
      "–",
      "–",
    ]);
  });

  it("take the unit that suits them", () => {
    expect([new Units("s").time(0.0032), new Units("min").time(0.5), new Units().time(2)]).toEqual([
      "3.2 ms",
      "30 s",
      "2 time units",
    ]);
  });
});
