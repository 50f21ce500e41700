import { evaluate, evaluateNetwork, LimitError, type NetworkScenario, type PolymatroidScenario } from "../index.js";
import { range } from "../src/numeric/arrays.js";
import { type Benchmark, checkClose, type Figure, peakMegabytes, timed } from "./harness.js";

const OPTIONS = { curves: false };

function figureEight(load: number, tolerance?: number): PolymatroidScenario {
  const classes = [1, 2].map((traffic) => ({ name: `part ${traffic}`, count: 1000, traffic }));
  return {
    model: "polymatroid",
    load,
    tolerance,
    classes,
    rank: { kind: "random-assignment", servers: 10_000, degrees: [20, 40] },
  };
}

async function bounds(): Promise<Figure[]> {
  let slowest = 0;
  for (const load of [0.1, 0.5, 0.9, 0.99]) {
    const { value, seconds } = await timed(() => evaluate(figureEight(load, 1e-5), OPTIONS));
    if (value.boundsRatio === null) throw new Error(`The bounds are not finite at load ${load}`);
    if (load === 0.5)
      checkClose("the published low bound", value.classes[0].bounds?.serviceRate[0] ?? null, 13.99972, 1e-4);
    slowest = Math.max(slowest, seconds);
  }
  const plain = await timed(() => evaluate(figureEight(0.5), OPTIONS));
  return [
    { name: "slowest load up to 0.99, with bounds", value: slowest, unit: "s", atMost: 1 },
    { name: "one load without bounds", value: plain.seconds, unit: "s" },
  ];
}

/** A user whom only the link limits gets its capacity less the others' traffic, which checks the whole sum. */
async function timeOneLink(counts: readonly number[], capacity: number): Promise<number> {
  const each = (0.8 * capacity) / counts.reduce((a, b) => a + b);
  const classes = counts.map((count, k) => ({ count, link: 0, traffic: each, access: capacity / (1 + 0.4 * k) }));
  const { value, seconds } = await timed(() => evaluateNetwork({ links: [{ capacity }], classes }));
  checkClose("the first class's throughput", value.stable ? value.classes[0].throughput : null, 0.2 * capacity + each);
  return seconds;
}

async function subscriberTable(): Promise<Figure[]> {
  const plans = [20, 100].map((access) => ({ name: `plan ${access}`, access, traffic: access / 100, count: 1000 }));
  const counted: NetworkScenario = { model: "network", links: [{ name: "up", capacity: 1500 }], classes: plans };
  const rows = plans.flatMap((plan) =>
    range(plan.count).map((i) => ({ ...plan, name: `${plan.name} ${i}`, count: 1 })),
  );
  const byCount = await timed(() => evaluate(counted, OPTIONS));
  const byRow = await timed(() => evaluate({ ...counted, classes: rows }, OPTIONS));
  checkClose("mean jobs", byRow.value.meanJobs, byCount.value.meanJobs ?? 0);
  const unlike = rows.map((row, i) => ({ ...row, traffic: row.traffic * (1 - i / 1e4) }));
  const refusal = await timed(() => evaluate({ ...counted, classes: unlike }, OPTIONS).catch((error) => error));
  if (!(refusal.value instanceof LimitError)) throw new Error("2,000 unlike users were not refused");
  return [
    { name: "one row a user", value: byRow.seconds, unit: "s" },
    { name: "the same with counts", value: byCount.seconds, unit: "s" },
    { name: "refusing 2,000 unlike users", value: refusal.seconds, unit: "s", atMost: 1 },
  ];
}

export const benchmarks: Benchmark[] = [
  { name: "networks: 2 × 1,000 classes on 10,000 servers", run: bounds },
  {
    name: "networks: 20 unlike users",
    run: async () => [{ name: "evaluation", value: await timeOneLink(Array(20).fill(1), 100), unit: "s", atMost: 2 }],
  },
  {
    name: "networks: 10 million states",
    run: async () => [
      { name: "evaluation", value: await timeOneLink([215, 215, 215], 1000), unit: "s", atMost: 5 },
      { name: "peak memory", value: peakMegabytes(), unit: "MB", atMost: 500 },
    ],
  },
  { name: "networks: a table of 2,000 subscribers", run: subscriberTable },
];
