import { describe, expect, it } from "vitest";
import { importing, refusal } from "./support.js";

const OPTIONS = { servers: 2, slots: 2, load: 0.5 };
const MATRIX = [
  [0, 0, 0],
  [9, 0, 3],
  [1, 2, 3],
];
const RATES = { "1/0": 9, "1/1": 0, "1/2": 3, "2/0": 1, "2/1": 2, "2/2": 3 };
const TABLE = "layer,expert,count\n2,2,3\n1,0,9\n1,1,0\n1,2,3\n2,0,1\n2,1,2\n";
const HALF = MATRIX.map((row) => row.map((count) => count / 2));
const ratesOf = ({ jobs }) => Object.fromEntries(jobs.map(({ name, rate }) => [name, rate]));

describe("counts of tokens", () => {
  it.each([
    ["SGLang's steps", { a: { rank: 0, logical_count: [HALF, MATRIX.map(() => [0, 0, 0]), HALF] } }],
    ["SGLang's sums", { a: { logical_count: MATRIX } }],
    ["a bare matrix", { a: MATRIX }],
    ["EPLB's weight", { a: { weight: MATRIX } }],
    ["two recordings", { a: HALF, b: HALF }],
    ["a table", { a: TABLE }],
    [
      "a table with other headers",
      { a: TABLE.replace("layer,expert,count", "Layer ID,EXPERT_ID,Tokens").replaceAll(",", ";") },
    ],
  ])("keep the layers' numbers and fill every slot: %s", async (_, files) => {
    const { scenario, jobs } = await importing("experts", files, OPTIONS);
    expect(ratesOf(scenario)).toEqual(RATES);
    expect(jobs["2/1"].layer).toBe("2");
    // The busiest layer's 12 tokens keep two devices half busy.
    expect(scenario.servers).toEqual(["0", "1"].map((name) => ({ name, minCopies: 2, maxCopies: 2, rate: 12 })));
    expect(scenario.optimize).toMatchObject({ objective: "bottleneck-load", replicas: { min: 1, max: 2 } });
  });

  it("take an expert with no row as idle, with a warning", async () => {
    const { scenario, warnings } = await importing("experts", { a: TABLE.replace("1,1,0\n", "") }, OPTIONS);
    expect(ratesOf(scenario)).toEqual(RATES);
    expect(warnings).toMatch(/no row for 1 expert \(1\/1\)/);
  });

  it.each([
    [JSON.stringify(MATRIX).slice(0, -3), /bad, line 1: The JSON is cut short/],
    [
      [
        [1, 2, 3],
        [1, 2],
      ],
      /bad, line 1, \[1\]: This has 2 experts, and the first has 3/,
    ],
    [[[1, null, 3]], /bad, line 1, \[0\]\[1\]: Got nothing, not a count/],
    [[[0, 0, 0]], /bad: Every count is 0/],
    [`${TABLE}2,1,5\n`, /bad, line 8: Expert 1 of layer 2 is listed again/],
    [TABLE.replace(",9", ",-9"), /bad, line 3, column count: Got "-9"/],
    [{ physical_to_logical_map: [[0, 1]] }, /bad, line 1: This is a plan, not counts/],
    [Buffer.from("PK\u0003\u0004archive/data.pkl"), /bad: This is a PyTorch file.*torch\.load/],
    ["tokens were counted\n", /bad, line 1: The file is in no known format/],
  ])("are refused at their place: %#", async (bad, message) => {
    expect(await refusal("experts", { bad }, OPTIONS)).toMatch(message);
  });

  it.each([
    [{ slots: undefined }, /^--slots: /],
    [{ slots: 1 }, /cannot hold the 3 experts of a layer. Give --slots 2 or more/],
    [{ slots: 4 }, /Give --slots 3 or fewer/],
    [{ interval: 60 }, /^--interval: .*no use for it/],
    [{ load: 60 }, /^--load: .*0\.6 for 60%/],
  ])("are refused with %o", async (options, message) => {
    expect(await refusal("experts", { MATRIX }, { ...OPTIONS, ...options })).toMatch(message);
  });
});
