import { describe, expect, it } from "vitest";
import { LimitError } from "../../src/errors.ts";
import { loadPool, loadTable } from "../support/load.js";

const jobs = [
  { name: "search", rate: 30 },
  { name: "mail", rate: 20 },
];
const DAY = [
  { name: "08:00", rates: { search: 12, mail: 25.5 } },
  { name: "09:00", rates: { search: 48, mail: 20 } },
];
const LONG = "time,job,rate\n08:00,search,12\n08:00,mail,25.5\n09:00,search,48\n09:00,mail,20\n";
const read = (table, keys) => loadTable("profiles", table, { jobs, ...keys });
const series = (job, ...values) => ({
  metric: { job: "api", handler: job },
  values: values.map((v, i) => [`0${8 + i}:00`, v]),
});

describe("a table of profiles", () => {
  it.each([
    ["a row a time", 'sep=,\n"Time","search","mail"\n08:00,12,25.5\n09:00,48,20\n'],
    ["a row a job", "name,owner,08:00,09:00,Total\nsearch,web,12,48,60\nmail,ops,25.5,20,45.5\n"],
    ["a blank corner", "Load, in March\n\n;08:00;09:00\nsearch;12;48\nmail;25,5;20\n"],
    ["decimal commas", "Zeit;Search;MAIL\n08:00;12,0;25,5\n09:00;48,0;20,0\nAverage;30;22,75\n"],
    ["the long form", LONG],
    ["the long form, with no units and a total", `${LONG.replace("\n", "\n,,-\n")}Total,,105.5\n`],
    [
      "the long form in any order",
      "handler\tValue\tTime\nsearch\t48\t09:00\nmail\t25.5\t08:00\nsearch\t12\t08:00\nmail\t20\t09:00\n",
    ],
    [
      "labels in columns",
      "job,handler,timestamp,value\napi,search,08:00,12\napi,mail,08:00,25.5\napi,search,09:00,48\napi,mail,09:00,20\n",
    ],
    [
      "labels in its header, and a series a pod",
      'Time,"r{job=""mail"",h=""search"",pod=""a""}","r{job=""mail"",h=""search"",pod=""b""}","r{job=""mail"",h=""mail""}"\n08:00,5,7,25.5\n09:00,8,40,20\n',
    ],
    ["formatted figures", "Time,search,mail\n08:00,12 req/s,25.5 req/s\n09:00,0.048K req/s,20 req/s\n10:00,,\n"],
    ["aligned columns", "time   search  mail\n08:00      12  25.5\n09:00      48    20\n"],
    ["JSON", JSON.stringify(DAY)],
    [
      "a Prometheus answer",
      JSON.stringify({
        data: { resultType: "matrix", result: [series("search", "12", "48"), series("mail", "25.5", "20")] },
      }),
    ],
  ])("gives the same profiles with %s", async (_, table) => {
    expect(await read(table)).toMatchObject({ jobs, profiles: DAY });
  });

  it.each([
    ['Time,"{topic=""a"", partition=""0""}"\nday,5\n', "a-0"],
    ["time,topic,partition,rate\nday,a,0,5\n", "a-0"],
    ["time,5,7\nday,5,7\n", "5"],
    ["expert,day\n5,5\n", "5"],
    ["profile,__proto__\nday,5\n", "__proto__"],
  ])("finds the job in %j", async (table, name) => {
    const { profiles } = await read(table, { jobs: [{ name, rate: 1 }] });
    expect(profiles.map((one) => [one.name, Object.entries(one.rates)])).toEqual([["day", [[name, 5]]]]);
  });

  it("takes a column called day for a profile", async () => {
    const { profiles } = await read("name,day,sale\nsearch,1,2\nmail,3,4\n");
    expect(profiles.flatMap(({ name, rates }) => [name, rates.mail])).toEqual(["day", 3, "sale", 4]);
  });

  it("has writes in the long form", async () => {
    const { profiles } = await read("profile,job,reads,writes\nday,search,9,4\nday,mail,1,\n");
    expect(profiles).toEqual([{ name: "day", rates: { search: 9, mail: 1 }, writeRates: { search: 4 } }]);
  });

  it("takes two spellings of a time as one", async () => {
    const table = "time,job,rate\n2025-03-01T01:00:00+01:00,search,1\n1740787200000,mail,2\n2025-02-28 23:00,mail,3\n";
    expect((await read(table)).profiles.map(({ rates }) => rates.mail)).toEqual([3, 2]);
  });

  it("fills a gap in time from its neighbours, and says so", async () => {
    const { profiles, warnings } = await read(
      "Time,search,mail\n8am,,0\n9am,10,0\n10am,null,0\n11am,NaN,0\n12pm,40,0\n1pm,-,0\n",
    );
    expect(profiles.map(({ rates }) => rates.search)).toEqual([10, 10, 20, 30, 40, 40]);
    expect(warnings).toMatch(/filled 4 gaps from the job's rates just before and after, first "search" at "8am"/);
  });

  it("leaves a job its own rate in any other gap, and says so", async () => {
    const { profiles, warnings } = await read("profile,search,mail\nsale,90,1\nquiet,,1\nusual,5,1\n");
    expect(profiles[1]).toEqual({ name: "quiet", rates: { mail: 1 } });
    expect(warnings).toContain("filled 1 gap with the job's own rate");
  });

  it("names the series and the jobs that it could not pair", async () => {
    const { warnings } = await read("time,search,male\n08:00,1,2\n");
    expect(warnings).toMatch(/ignored "male".*\n.*no figures for "mail"/);
  });

  it("keeps both of an hour that comes twice", async () => {
    expect((await read("time,search\n02:00,1\n02:00,2\n")).profiles.map(({ name }) => name)).toEqual([
      "02:00",
      "02:00 (2)",
    ]);
  });

  it.each([
    [`${LONG}08:00,mail,1\n`, /line 6: "mail" has a row for "08:00" above/],
    ["time,search,mail\n08:00,1,-2\n", /line 2, column mail: Got -2/],
    ["time,search,mail\n08:00,1,2\n09:00,1,high\n", /line 3, column mail: "high" is not a number/],
    ["time,search,mail\n08:00,1,2\n09:00,1,2,5\n10:00,1,2\n", /line 3: The row has more cells/],
    ["time,search,search\n08:00,1,2\n", /The column comes twice/],
    ["time,a,b\n08:00,1,2\n", /Neither the header nor any column holds the names of jobs/],
    ["time,search\n", /no rates/],
  ])("is refused: %j", async (table, message) => {
    await expect(read(table)).rejects.toThrow(message);
  });

  it("may have thousands of columns, but not too many rates", async () => {
    const many = Array.from({ length: 2300 }, (_, j) => ({ name: `j${j}`, rate: 1 }));
    const wide = `time,${many.map(({ name }) => name)}\n08:00,${[...many.keys()]}\n`;
    expect((await read(wide, { jobs: many })).profiles[0].rates.j2299).toBe(2299);
    const sparse = `time,job,rate\n${many.map(({ name }, t) => `${t},${name},1\n`).join("")}`;
    await expect(read(sparse, { jobs: many })).rejects.toThrow(LimitError);
  });
});

describe("a job table that brings its profiles", () => {
  const MEANS = [
    { name: "search", rate: 30 },
    { name: "mail", rate: 22.75 },
  ];

  it.each([LONG, LONG.replace("rate", "value"), "name,08:00,09:00\nsearch,12,48\nmail,25.5,20\nTotal,37.5,68\n"])(
    "gives each job its mean rate: %j",
    async (table) => {
      const loaded = await loadTable("jobs", table);
      expect([loaded.jobs, loaded.profiles]).toEqual([MEANS, DAY]);
    },
  );

  it.each([
    "0,1,2",
    "h00,h01,h02",
    "Mon,Tue,Wed",
    "3/1/2025 8:00 AM,01.03.2025 09:00,2025-03-01T10:00Z",
    "day,night,peak",
  ])("knows the times %s", async (times) => {
    const { profiles } = await loadTable("jobs", `shard,size,${times}\na,9,1,2,3\n`);
    expect(profiles).toEqual(times.split(",").map((name, i) => ({ name, rates: { a: i + 1 } })));
  });

  it("has layers, and a profile for each kind of text", async () => {
    const loaded = await loadTable(
      "jobs",
      "domain,layer,expert,tokens\ncode,0,0,1\ncode,7,0,2\nbook,0,0,3\nbook,7,0,6\n",
    );
    expect(loaded.jobs).toEqual([
      { name: "0/0", layer: "0", rate: 2 },
      { name: "7/0", layer: "7", rate: 4 },
    ]);
    expect(loaded.profiles).toEqual([
      { name: "code", rates: { "0/0": 1, "7/0": 2 } },
      { name: "book", rates: { "0/0": 3, "7/0": 6 } },
    ]);
  });

  it("takes its other keys from the latest time, and may list copies", async () => {
    const table = "date,hour,name,node,rate,size\nMon,9,a,n1,1,5\nMon,9,a,n2,2,5\nMon,10,a,n1,4,6\nMon,10,a,n3,1,6\n";
    const loaded = await loadTable("jobs", table);
    expect(loaded.jobs).toEqual([{ name: "a", rate: 4, size: 6, servers: ["n1", "n3"] }]);
    expect(loaded.profiles.map(({ name, rates }) => [name, rates.a])).toEqual([
      ["Mon 9", 3],
      ["Mon 10", 5],
    ]);
    expect(loaded.warnings).toMatch(/column size: the rows of "a" differ here/);
  });

  it("yields to the scenario's own profiles, and to --set", async () => {
    const profiles = async (keys, ...set) =>
      (await loadPool({ jobs: "j.csv", ...keys }, { "j.csv": LONG }, set)).profiles;
    expect(await profiles({ profiles: [{ name: "own" }] })).toEqual([{ name: "own" }]);
    expect(await profiles({}, "profiles=null")).toBeUndefined();
    expect((await profiles({}, "profiles.09:00.rates.mail=7"))[1].rates).toEqual({ search: 48, mail: 7 });
  });
});
