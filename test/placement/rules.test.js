// What must hold of every registered rule. The truth here is each rule's own check from scratch, so a new rule is
// covered once it is registered and `smallScenario` sets its keys, which the first test insists on.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { optimize } from "../../index.ts";
import { Layout } from "../../optimizers/placement/local/layout.ts";
import { modelOf } from "../../optimizers/placement/models/index.ts";
import { branchAndBound } from "../../optimizers/placement/proofs/branch-and-bound.ts";
import { findConflicts } from "../../optimizers/placement/proofs/conflicts.ts";
import { decide, findFixes } from "../../optimizers/placement/proofs/solver-proofs.ts";
import { alikeServers, jobMark } from "../../optimizers/placement/proofs/symmetry.ts";
import { brokenRules } from "../../optimizers/placement/rules/check.ts";
import { RULES } from "../../optimizers/placement/rules/index.ts";
import { Space } from "../../optimizers/placement/space.ts";
import { UNCONTROLLED } from "../../src/control.ts";
import { groupBy, range, sum } from "../../src/numeric/arrays.ts";
import { Random } from "../../src/numeric/random.ts";
import { keepsRules, placementsOf } from "./brute-force.js";
import { problemOf, smallScenario } from "./small-problems.js";
import { QUICK } from "./support.js";

const KINDS = [
  { policy: "balanced-fairness", writes: true },
  { policy: "random", writes: true, rates: [1] },
  { policy: "primary", rates: [1, 1, 2] },
];

/** Each problem with all its placements of one or two copies, and what the check says of each. */
const cases = range(90).map((seed) => {
  const scenario = smallScenario(seed, { ...KINDS[seed % 3], jobs: seed % 3 === 2 ? 2 : 3, often: 0.2 });
  const problem = problemOf(scenario);
  const placements = placementsOf(scenario, (_, set) => set.length <= 2).map((named) => {
    const placement = named.map((set) => set.map((name) => Number(name.slice(1))));
    return { named, placement, broken: brokenRules(problem, placement).map(({ key }) => key) };
  });
  return { scenario, problem, placements, exists: placements.some(({ broken }) => broken.length === 0) };
});

describe("the generated problems", () => {
  it.each(Object.keys(RULES))("have placements that only the rule %s forbids", (name) => {
    const binds = ({ problem, placements }) => {
      const keys = RULES[name].bind(problem).map(({ key }) => key);
      return placements.some(({ broken }) => broken.length === 1 && keys.includes(broken[0]));
    };
    expect(cases.some(binds)).toBe(true);
  });

  it("mostly have a design, but not all", () => {
    const share = cases.filter(({ exists }) => exists).length / cases.length;
    expect(share).toBeGreaterThan(0.7);
    expect(share).toBeLessThan(0.97);
  });
});

describe("every rule", () => {
  it("is checked from scratch as its definition says", () => {
    for (const { scenario, placements } of cases) {
      const wrong = placements.filter(
        ({ named, broken }, i) =>
          (broken.length < 2 || i % 7 === 0) && keepsRules(scenario, named) !== (broken.length === 0),
      );
      expect(wrong).toEqual([]);
    }
  });

  it("is kept step by step as it is checked from scratch", () => {
    for (const { problem, placements } of cases) {
      const space = new Space(problem);
      const layout = new Layout(space, placements[0].placement);
      const wrong = placements.filter(({ placement, broken }) => {
        layout.reset(placement);
        const kept =
          placement.every((set, j) => space.suits(j, set)) &&
          layout.excess === 0 &&
          modelOf(problem).headroom(space).holds(layout);
        return kept !== (broken.length === 0);
      });
      expect(wrong).toEqual([]);
    }
  });

  it("is blind to servers and jobs that it says are alike", () => {
    let swaps = 0;
    for (const { problem, placements } of cases) {
      const space = new Space(problem);
      const valid = placements.filter(({ broken }) => broken.length === 0).map(({ placement }) => placement);
      const twins = [...groupBy(problem.jobs.keys(), (j) => `${jobMark(space, j, true)} ${space.choices(j)}`).values()];
      const mirrors = [
        ...alikeServers(space, true).flatMap(([a, ...rest]) =>
          rest.map((b) => (sets) => sets.map((set) => set.map((k) => (k === a ? b : k === b ? a : k)))),
        ),
        ...twins.flatMap(([a, ...rest]) => rest.map((b) => (sets) => sets.with(a, sets[b]).with(b, sets[a]))),
      ];
      swaps += mirrors.length;
      expect(
        mirrors.flatMap((mirror) => valid.flatMap((placement) => brokenRules(problem, mirror(placement)))),
      ).toEqual([]);
    }
    expect(swaps).toBeGreaterThan(15);
  });

  it("gives counting, branch-and-bound and the integer program the right verdict", async () => {
    for (const { problem, exists } of cases) {
      const space = new Space(problem);
      const counted = findConflicts(space).length > 0;
      expect(counted && exists).toBe(false);
      if (counted) continue;
      const { complete, best } = branchAndBound(space, undefined, 1e12, UNCONTROLLED);
      const { design, proof } = await decide(space, {});
      expect([complete, best !== undefined, design !== undefined, proof === undefined]).toEqual([
        true,
        exists,
        exists,
        exists,
      ]);
      if (best) expect(brokenRules(problem, best)).toEqual([]);
    }
  });

  it("has a fix when it stands in the way", async () => {
    for (const { problem } of cases.filter(({ exists }) => !exists)) {
      const space = new Space(problem);
      expect(findConflicts(space).length + (await findFixes(space, {})).length).toBeGreaterThan(0);
    }
  });
});

it("no problem that is planted with every limit exactly met, at any magnitude, is called infeasible", async () => {
  const holds = async (seed, policy) => {
    const random = new Random(seed);
    const [servers, spanned] = [3 + random.below(20), () => 10 ** (12 * random.uniform() - 4)];
    const unit = spanned();
    const jobs = range(servers * 2).map((j) => ({
      name: `j${j}`,
      home: j % servers,
      rate: unit * (0.2 + random.uniform()),
      size: spanned(),
      uses: { memory: spanned() },
    }));
    const on = (k, amount) => sum(jobs.filter(({ home }) => home === k).map(amount));
    const scenario = {
      ...{ model: "pool", policy },
      servers: range(servers).map((k) => ({
        ...{ name: `s${k}`, rate: on(k, ({ rate }) => rate) / 0.75, storage: on(k, ({ size }) => size) },
        ...{ limits: { memory: on(k, ({ uses }) => uses.memory) }, maxCopies: 2 },
      })),
      jobs: jobs.map(({ home, ...job }) => ({
        ...job,
        allowed: [...new Set([home, random.below(servers), random.below(servers)])].map((k) => `s${k}`),
      })),
      optimize: { replicas: 1, maxBottleneckLoad: 0.75, maxMovedSize: sum(jobs.map(({ size }) => size)), effort: 0.01 },
    };
    const space = new Space(problemOf(scenario));
    expect([findConflicts(space), (await decide(space, {})).proof]).toEqual([[], undefined]);
    if (servers < 8) expect((await optimize(scenario, QUICK)).status).not.toBe("infeasible");
  };
  await fc.assert(
    fc.asyncProperty(fc.noBias(fc.nat()), fc.constantFrom("balanced-fairness", "random", "primary"), holds),
    { numRuns: 40 },
  );
});
