import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { LimitError, loadScenario } from "../../index.ts";
import { readAligned } from "../../scenarios/read/formats/aligned.ts";
import { ROOT, scratch } from "../support/command.js";
import { loadTable } from "../support/load.js";
import { workbook } from "../support/workbook.js";

const JOBS = [
  { name: "web search", rate: 30, servers: ["n1", "n2"] },
  { name: "mail", rate: 12.5, servers: ["n3"] },
];
const ROWS = JOBS.map(({ name, rate, servers }) => ({ Shard: name, qps: rate, servers, size: null }));
const FORMS = {
  "JSON rows": JSON.stringify(
    ROWS.map(({ size: _, ...row }) => row),
    null,
    2,
  ),
  "JSON rows under a key": JSON.stringify({ took: 3, data: ROWS }),
  "JSON lines": `${ROWS.map((row) => JSON.stringify(row)).join("\n\n")}\n`,
  "JSON lists": JSON.stringify([["name", "rate", "servers"], ...JOBS.map(Object.values)]),
  Markdown:
    "# Load\n\n| name | **qps** | servers |\n|:--|--:|-|\n| `web search` | 30 | n1, n2 |\n| mail | 12.5 | n3 |\n\nFrom ops.\n",
  psql: "    name    | qps  | servers\n------------+------+--------\n web search |   30 | {n1,n2}\n mail       | 12.5 | {n3}\n(2 rows)\n",
  mysql:
    "+--+--+--+\n| name | qps | servers |\n+--+--+--+\n| web search | 30 | n1,n2 |\n| mail | 12.5 | n3 |\n+--+--+--+\n",
  aligned: "Load in March\n\nNAME         QPS  SERVERS\nweb search    30  n1, n2\n\nmail        12.5  n3\n",
  "aligned, with spaces in its header":
    "job name    request rate  current servers\n--------    ----\nweb search  30            n1 n2\nmail        12.5          n3\n",
  "in colour": "\u001b[32mname  qps  servers\u001b[0m\nweb search  30  n1,n2\nmail  12.5  n3\n",
  "typed with two spaces": "name  qps  servers\nweb search  30  n1,n2\nmail  12.5  n3\n",
  "CSV with spaces around quotes": 'name, rate, servers\n"web search" , 30, "n1,n2"\nmail, 12.5, n3\n',
  "CSV with a cell of two lines": 'name,rate,servers\nweb search,30,"n1\nn2"\nmail,12.5,n3',
};

describe("a format of table", () => {
  it.each(Object.entries(FORMS))("gives the same jobs in any encoding and with any line ends: %s", async (_, text) => {
    for (const content of [text, Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le")])
      expect((await loadTable("jobs", content)).jobs).toEqual(JOBS);
  });

  it.each([
    ["jobs.json", FORMS["JSON rows"]],
    ["jobs.md", FORMS.Markdown],
  ])("can stand for a scenario: %s", async (file, text) => {
    expect((await loadScenario(join(scratch({ [file]: text }), file), { servers: 3 })).jobs).toEqual(JOBS);
  });

  it("reads keys inside JSON keys, and a name that looks like a comment", async () => {
    const rows = [{ name: "# a", rate: 1, uses: { memory: 2 }, replicas: { min: 1, max: 2 }, options: [["n1"]] }];
    expect((await loadTable("jobs", JSON.stringify(rows))).jobs).toEqual(rows);
  });

  it("keeps blanks and spaces in aligned cells", () => {
    const text = "index docs  store node\nlogs    12 12.4gb data one\nlogs              data two\n";
    expect(readAligned(text, "").map(({ cells }) => cells)).toEqual([
      ["index", "docs", "store", "node"],
      ["logs", "12", "12.4gb", "data one"],
      ["logs", "", "", "data two"],
    ]);
  });

  it("keeps a quote inside a cell", async () => {
    const { jobs } = await loadTable("jobs", 'name,rate\n19" rack,1\n"hot" one,2\n');
    expect(jobs.map(({ name }) => name)).toEqual(['19" rack', '"hot" one']);
  });

  it("warns of a comment that could be a row, and keeps it if it is quoted", async () => {
    const { jobs, warnings } = await loadTable("jobs", 'name,rate\n# a remark\n# old,1\n"# of orders",2\n');
    expect(jobs).toEqual([{ name: "# of orders", rate: 2 }]);
    expect(warnings).toMatch(/line 3: skipped 1 row/);
  });

  it.each([
    ['name,rate,note\na,1,"hot\nb,2,\nc,3,the 19" rack\n', /line 2: A quote is not closed/],
    ['name,rate,note\na,1,"hot\nb,2,\nc,3,19"\nd,4,\n', /line 2: A quote is not closed until line 4/],
    ['name,rate,note\na,1,"two\nlines"\nb,x,\n', /line 4, column rate/],
    ['[\n{"name": "a", "rate": 1},\n{"name": "b" "rate": 1}]', /line 3: It is not valid JSON/],
    ['[{"name": "a", "rate": 1}, {"name": "b", "rate": null}]', /row 2, column rate: The cell is empty/],
    ["name rate\nfirst 1\nsecond job 2\n", /line 3: The row does not line up/],
    ["| name | rate |\n|--|--|\n| a | 1 | 2 |\n", /line 3: The row has more cells/],
  ])("refuses %j", async (text, message) => {
    await expect(loadTable("jobs", text)).rejects.toThrow(message);
  });

  it("refuses too many rows before it reads them, and does not count empty ones", async () => {
    const refusal = await loadTable("jobs", `name,rate\n"${"a,1\n".repeat(1_000_001)}`).catch((error) => error);
    expect(refusal).toBeInstanceOf(LimitError);
    expect(refusal.problem).toBe("It has more than 1,000,000 rows.");
    expect((await loadTable("jobs", `name,rate\na,1\n${",\n".repeat(1_100_000)}`)).jobs).toHaveLength(1);
  });
});

describe("a workbook", () => {
  const saved = (name) => loadTable("servers", readFileSync(join(ROOT, `test/fixtures/workbooks/${name}.xlsx`)));

  it.each([
    ["merged-storage", "storage", [100, 100, 250]],
    ["merged-zone", "zone", ["east", "east", "west", "west"]],
    ["chart-first", "rate", [1, 2, 3]],
  ])("loses nothing: %s", async (name, key, values) => {
    expect((await saved(name)).servers.map((server) => server[key])).toEqual(values);
  });

  it.each([
    ["error-cell", /row 3, column storage: The cell holds the error #/],
    ["uncomputed-formula", /row 4, column storage: .* no stored value/],
  ])("is refused where a cell has no value to read: %s", async (name, message) => {
    await expect(saved(name)).rejects.toThrow(message);
  });

  it("may have a merged title, errors in other columns, and formulas that give a value or nothing", async () => {
    const rows = [
      ["Servers"],
      ["name", "rate", "zone", "note"],
      [
        "n1",
        { type: "n", xml: "<f>1+1</f><v>2</v>" },
        { type: "str", xml: "<f>A9</f><v></v>" },
        { type: "e", xml: "<v>#N/A</v>" },
      ],
    ];
    expect((await loadTable("servers", workbook({ rows }, ["A1:D1"]))).servers).toEqual([{ name: "n1", rate: 2 }]);
  });

  it("counts a rate that is merged over a job's copies once", async () => {
    const rows = [
      ["name", "node", "rate"],
      ["a", "n1", 30],
      [null, "n2"],
    ];
    const { jobs } = await loadTable("jobs", workbook({ rows }, ["A2:A3", "C2:C3"]));
    expect(jobs).toEqual([{ name: "a", rate: 30, servers: ["n1", "n2"] }]);
  });

  it("keeps the time of day in its dates", async () => {
    const date = (days) => ({ type: "n", isDate: true, xml: `<v>${days}</v>` });
    const names = async (...days) =>
      (
        await loadTable(
          "jobs",
          workbook({
            rows: [
              ["name", ...days.map(date)],
              ["a", 1, 2],
            ],
          }),
        )
      ).profiles.map(({ name }) => name);
    expect(await names(45717, 45717 + 1 / 3)).toEqual(["2025-03-01", "2025-03-01 08:00:00"]);
    expect(await names(0, 1 / 3)).toEqual(["00:00", "08:00"]);
  });
});
