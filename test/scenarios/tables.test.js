import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { loadScenario, tableToCsv } from "../../index.ts";
import { scratch } from "../support/command.js";
import { workbook } from "../support/workbook.js";

const CLEAN = "name,rate,servers\ncafé,1200.5,1;2\n007,0.25,2\nno,3,1\n";
const JOBS = [
  { name: "café", rate: 1200.5, servers: ["1", "2"] },
  { name: "007", rate: 0.25, servers: ["2"] },
  { name: "no", rate: 3, servers: ["1"] },
];
const ROWS = [
  ["name", "rate", "servers"],
  ["café", 1200.5, "1;2"],
  ["007", 0.25, 2],
  ["no", 3, 1],
];

async function read(content, file = "jobs.csv", servers = 2) {
  const warnings = [];
  const path = join(scratch({ [file]: content }), file);
  const { jobs } = await loadScenario(path, { servers, onWarning: (message) => warnings.push(message) });
  return { jobs, warnings };
}

describe("a table as people save it", () => {
  it.each([
    ["clean", CLEAN],
    ["with a byte-order mark", `\uFEFF${CLEAN}`],
    ["with Windows line ends", CLEAN.replaceAll("\n", "\r\n")],
    ["with old Mac line ends", CLEAN.replaceAll("\n", "\r")],
    ["in UTF-16", Buffer.from(`\uFEFF${CLEAN}`, "utf16le")],
    ["in big-endian UTF-16 with no mark", Buffer.from(CLEAN, "utf16le").swap16()],
    ["in Windows-1252", Buffer.from(CLEAN, "latin1")],
    ["with tabs", CLEAN.replaceAll(",", "\t")],
    ["with semicolons and decimal commas", 'name;rate;servers\ncafé;1.200,5;"1;2"\n007;0,25;2\nno;3;1\n'],
    ["in a Markdown fence", `\`\`\`csv\n${CLEAN}\`\`\`\n`],
    ["with a separator line", `sep=,\n${CLEAN}`],
    ["with thousands separators and percentages", 'name,rate,servers\ncafé,"1,200.5",1;2\n007,25%,2\nno,3,1\n'],
    ["with synonyms, capitals and spaces", CLEAN.replace("name,rate,servers", " Shard , QPS ,Current Servers")],
    ["with a title and empty rows", `Traffic in March,,\n\n${CLEAN.replace("007", ",,\n\n007")}\n,,\n`],
    ["with its header repeated on a new page", CLEAN.replace("007", "name,rate,servers\n007")],
    ["with a note under it", `${CLEAN}\nExported on Monday\n`],
    ["with a rounded total", `${CLEAN}Total,1190,\n`],
    ["with a list in brackets", CLEAN.replace("1;2", '"[1, 2]"')],
    ["with a list split by spaces", CLEAN.replace("1;2", "1 2")],
    ["as a workbook", workbook({ Sheet1: ROWS }), "jobs.xlsx"],
    [
      "on a workbook's second sheet, under a title",
      workbook({ Notes: [["Ask ops"]], Data: [["March"], [], ...ROWS] }),
      "jobs.xlsx",
    ],
  ])("gives the same jobs %s", async (_, content, file) => {
    expect((await read(content, file)).jobs).toEqual(JOBS);
  });

  it("names its extra columns in one warning", async () => {
    const { warnings } = await read("name,owner,rate,notes\na,ops,1,none\n");
    expect(warnings).toEqual([expect.stringContaining('ignored the columns "owner" and "notes"')]);
  });

  it("warns that a duration multiplies the rate", async () => {
    expect((await read("name,qps,duration\na,100,0.002\n")).warnings.join()).toContain('read "duration" as work');
  });

  it("takes a server's capacity in bytes for its storage", async () => {
    const folder = scratch({ "jobs.csv": CLEAN, "servers.csv": "host,capacity (GB)\n1,500\n" });
    const { servers } = await loadScenario(join(folder, "jobs.csv"), {
      servers: join(folder, "servers.csv"),
      onWarning: () => {},
    });
    expect(servers).toEqual([{ name: "1", storage: 500 }]);
  });

  it.each(["1+2; 2", "[[1, 2], [2]]", '[[""1"",""2""],[""2""]]', "[['1', '2'], ['2']]"])(
    "reads the options %s",
    async (cell) => {
      expect((await read(`name,rate,options\na,1,"${cell}"\n`)).jobs[0].options).toEqual([["1", "2"], ["2"]]);
    },
  );

  it("warns of an empty cell that falls back on a default", async () => {
    const { warnings } = await read("name,rate,size\na,1,50\nb,1,\n");
    expect(warnings).toEqual([expect.stringContaining("line 3, column size: read 1 empty cell")]);
  });

  it.each([
    ["Total,1203.75,", 3, "skipped"],
    [",1203.75,", 3, "skipped"],
    ["everything,1203.75,", 4, "equals the sum of all others"],
    ["Average,401.25,", 4, "If it is a summary"],
  ])("never takes the row %s for a job in silence", async (row, count, warning) => {
    const { jobs, warnings } = await read(`${CLEAN}${row}\n`);
    expect(jobs).toHaveLength(count);
    expect(warnings.join()).toContain(warning);
  });

  it.each([
    ['name,rate\na,"1,200"\n', /line 2, column rate: "1,200" is ambiguous/],
    ["name;rate\na;1.200\n", /ambiguous/],
    ["name,rate\na,1\nb,fast\n", /line 3, column rate: "fast" is not a number/],
    ["name,rate\na,-1\n", /line 2, column rate: Got -1/],
    ["name,rate\na,\n", /line 2, column rate: The cell is empty/],
    ["name,rate\na,1,200\n", /line 2: The row has more cells/],
    ['name,rate\n"a,1\n', /quote is not closed/],
    ["name,rate\na,1\nb,2\nTotal,9\n", /line 4: "Total" looks like a totals row/],
    ["name,QPS\na,fast\n", /column QPS/],
    ["name,rate,copies\na,1,1;2\n", /name it "servers"/],
    ["name,qps,rps\na,1,2\n", /Both "qps" and "rps"/],
    ["name,colour\na,red\n", /No "rate" column/],
    ["name,rate\n", /no rows/],
    ["", /empty/],
    [Buffer.from("PK\x03\x04 and no more"), /not a readable xlsx/],
  ])("refuses %j and says where and why", async (content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });
});

describe("a written table", () => {
  const name = fc.oneof(fc.string({ unit: "binary", minLength: 1 }), fc.stringMatching(/^[=+\-@'"[# ;,a1]{1,4}$/));

  it("holds no formula, and reads back unchanged", async () => {
    const readsBack = async (job, servers) => {
      const csv = tableToCsv({ file: "", columns: ["rate", "job", "servers"], rows: [[1, job, servers]] });
      expect(csv.split("\n")[1]).not.toMatch(/^1,"?[=+\-@]/);
      expect((await read(csv)).jobs).toEqual([{ name: job, rate: 1, servers }]);
    };
    await fc.assert(fc.asyncProperty(name, fc.array(name, { minLength: 2, maxLength: 3 }), readsBack), {
      numRuns: 150,
    });
  });
});
