// Follows each suggested fix as its reader would, from its words, and asks brute force whether that was enough.
import { expect, it } from "vitest";
import { optimize } from "../../index.ts";
import { forSeeds } from "../support/runs.js";
import { hasDesign } from "./brute-force.js";
import { smallScenario } from "./small-problems.js";
import { QUICK } from "./support.js";

const pairsIn = (list) => [...list.matchAll(/(\w+) to ([\d.]*\d)/g)].map(([, name, to]) => [name, Number(to)]);
const named = (entries, name) => entries.find((entry) => entry.name === name);
const setOn = (server, key, to) => Object.assign(key === "memory" ? (server.limits ?? {}) : server, { [key]: to });

/** Each kind of fix: its words, and the edit that they ask for. */
const EDITS = {
  traffic: [
    /^Cut all traffic by (?:over ([\d.]+)%|a little)\./,
    ({ jobs }, cut = 0) => {
      // The share is given to three digits.
      const left = 1 - (1.005 * cut + 1e-6) / 100;
      for (const job of jobs) for (const key of ["rate", "writeRate"]) if (key in job) job[key] *= left;
    },
  ],
  ...Object.fromEntries(
    ["storage", "memory", "maxCopies", "minCopies"].map((key) => [
      key,
      [
        new RegExp(`^(?:Raise|Lower) the ${key} of (.*)`),
        ({ servers }, list) => pairsIn(list).map(([name, to]) => setOn(named(servers, name), key, to)),
      ],
    ]),
  ),
  ...Object.fromEntries(
    ["totalReplicas", "maxMovedSize"].map((key) => [
      key,
      [new RegExp(`^Raise ${key} to at least ([\\d.]*\\d)`), ({ optimize }, to) => setOn(optimize, key, Number(to))],
    ]),
  ),
  maxMoves: [/^Allow at least (\d+) move/, ({ optimize }, to) => setOn(optimize, "maxMoves", Number(to))],
  maxPerGroup: [
    /^Raise maxPerGroup for (.*)/,
    ({ optimize }, list) => {
      const most = optimize.maxPerGroup;
      optimize.maxPerGroup = { g: most, h: most, ...Object.fromEntries(pairsIn(list)) };
    },
  ],
  spread: [/spread: even/, ({ optimize }) => setOn(optimize, "spread", "even")],
  replicas: [
    /^Give (.*)/,
    ({ jobs }, list) => {
      for (const [, count, name] of list.matchAll(/(\d+) replicas to (\w+)/g)) named(jobs, name).replicas = +count;
    },
  ],
};

/** The kind of the fix, and the scenario once it is made. */
function following(scenario, mend) {
  const fixed = structuredClone(scenario);
  const found = Object.entries(EDITS).find(([, [words]]) => words.test(mend));
  expect(found, `an edit for: ${mend}`).toBeDefined();
  const [kind, [words, edit]] = found;
  edit(fixed, words.exec(mend)[1]);
  for (const [key] of /Also lift the limit on (.*)\./.exec(mend)?.[1].matchAll(/(?!and\b)\b(?!limits\.)\w+/g) ?? [])
    for (const holder of [fixed.optimize, ...fixed.servers]) setOn(holder, key, undefined);
  return [kind, fixed];
}

it("every fix that is said to be enough gives a problem with a design", async () => {
  const seen = new Set();
  await forSeeds(120, async (seed) => {
    const policy = ["random", "primary", "balanced-fairness"][seed % 3];
    const tight = seed % 4 > 0;
    const scenario = smallScenario(seed, { policy, writes: seed % 5 < 2, tight, jobs: 3, often: tight ? 0.2 : 0.05 });
    // The planted placement always keeps these two rules, so they are tightened afterwards.
    if (seed % 8 === 0) scenario.optimize.maxPerGroup = 1;
    if (seed % 8 === 4) {
      scenario.optimize.spread = "zone";
      for (const server of scenario.servers) server.zone = "a";
    }
    if (hasDesign(scenario)) return;
    const { status, conflicts } = await optimize(scenario, QUICK);
    expect([status, conflicts.length > 0]).toEqual(["infeasible", true]);
    for (const { mend } of conflicts.filter(({ sufficient }) => sufficient)) {
      const [kind, fixed] = following(scenario, mend);
      expect(hasDesign(fixed), mend).toBe(true);
      seen.add(kind);
    }
  });
  expect(seen).toEqual(new Set(Object.keys(EDITS)));
});
