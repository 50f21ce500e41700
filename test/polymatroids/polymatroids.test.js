import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LimitError } from "../../src/errors.js";
import {
  clusterRank,
  evaluateNetwork,
  evaluatePolymatroid,
  evaluateRankFunction,
  randomAssignmentRank,
  treeRank,
} from "../../src/polymatroids/index.js";
import { evaluatePool } from "../../src/pools/index.js";
import { expectClose } from "../support/close.js";
import { cheapestCover, networks, theoremTwo, usersOf } from "./oracles.js";

const times = (length, make) => Array.from({ length }, (_, i) => make(i));
const oneLink = (capacity, ...classes) => ({
  links: [{ capacity }],
  classes: classes.map((row) => ({ count: 1, link: 0, ...row })),
});

describe("exact figures", () => {
  test("Theorem 3 on a reduced tree agrees with Theorems 1 and 2 as printed", () => {
    const property = fc.property(networks(0.9), (network) => {
      const users = usersOf(network.classes);
      const [traffic, rank] = [users.map((user) => user.traffic), cheapestCover(network.links, users)];
      const expected = theoremTwo(traffic, rank);
      const unreduced = evaluatePolymatroid({ classes: network.classes, rank: treeRank(network) });
      const [reduced, bySets] = [evaluateNetwork(network), evaluateRankFunction({ traffic, rank })];
      for (const found of [reduced, unreduced, bySets]) {
        expectClose(found.load, 0.9);
        expectClose(found.emptyProbability, expected.emptyProbability);
        for (const [i, { k }] of users.entries()) {
          const member = found.classes[found === bySets ? i : k];
          expectClose(member.meanJobs, expected.meanJobs[i]);
          expectClose(member.throughput, expected.throughput[i]);
        }
      }
    });
    fc.assert(property, { numRuns: 120 });
  });

  test("a cluster's rank function gives the pool evaluator's answer", () => {
    const classes = fc.array(
      fc.record({ traffic: fc.constantFrom(0.05, 0.1, 0.19), servers: fc.subarray([0, 1, 2, 3], { minLength: 1 }) }),
      { minLength: 1, maxLength: 5 },
    );
    fc.assert(
      fc.property(classes, (drawn) => {
        const pool = { rates: [1, 2, 1.5, 1], classes: drawn };
        const expected = evaluatePool(pool);
        const found = evaluateRankFunction({ traffic: drawn.map(({ traffic }) => traffic), rank: clusterRank(pool) });
        expectClose(found.emptyProbability, expected.emptyProbability);
        for (const [i, { meanJobs }] of found.classes.entries()) expectClose(meanJobs, expected.classes[i].meanJobs);
      }),
    );
  });

  test("the rank of a random assignment is the mean over all assignments", () => {
    // Two classes with two of three servers each cover all three unless they draw the same pair.
    expectClose(randomAssignmentRank(3, [2, 3])([2, 0]), (2 / 3) * 3 + (1 / 3) * 2);
    expect(randomAssignmentRank(3, [2, 3])([0, 1])).toBe(3);
  });

  test.each([1e-30, 1, 1e30])("users who can each fill a link share it as one queue, in units of %d", (unit) => {
    const { meanJobs, classes } = evaluateNetwork(
      oneLink(unit, { count: 200_000, traffic: (0.999 * unit) / 200_000, access: 5 * unit }),
    );
    expectClose(meanJobs, 999, 1e-8);
    expectClose(classes[0].throughput, unit * (0.001 + 0.999 / 200_000), 1e-8);
  });

  test("weights far past the range of a double give the figures of nearly independent users", () => {
    const { logEmptyProbability, classes } = evaluateNetwork(
      oneLink(19_999, { count: 20_000, traffic: 0.5, access: 1 }),
    );
    expectClose(logEmptyProbability, 20_000 * Math.log(0.5));
    expectClose(classes[0].meanJobs, 1);
  });

  test("any number of users whom no link holds back cost nothing", () => {
    expectClose(evaluateNetwork(oneLink(1e15, { count: 1e12, traffic: 1, access: 4 })).meanJobs, 1e12 / 3);
  });

  test("a class with no traffic gets the limit of its figures", () => {
    const figures = (traffic) =>
      evaluateNetwork(oneLink(10, { count: 5, traffic: 1, access: 4 }, { count: 900, traffic, access: 7 })).classes[1];
    expect(figures(0).meanJobs).toBe(0);
    expectClose(figures(0).throughput, figures(1e-14).throughput);
    expectClose(figures(0).serviceRate, figures(1e-14).serviceRate);
  });

  test("a chain of 50,000 links acts as its narrowest", () => {
    const links = times(50_000, (i) => ({ capacity: 10 + Math.abs(i - 777), parent: i < 49_999 ? i + 1 : undefined }));
    const { classes } = oneLink(10, { count: 6, traffic: 1, access: 4 });
    expect(evaluateNetwork({ links, classes })).toEqual(evaluateNetwork({ links: [{ capacity: 10 }], classes }));
  });

  test("an overload is found at any size", () => {
    const crowd = times(500, (i) => ({ traffic: 1, access: 2 + i }));
    expect(evaluateNetwork(oneLink(500, ...crowd))).toEqual({ stable: false, load: 1 });
  });
});

describe("bounds", () => {
  test("they enclose every perturbed network", () => {
    const shifts = fc.array(fc.constantFrom(-1, -0.3, 0.6, 1), { minLength: 12, maxLength: 12 });
    fc.assert(
      fc.property(networks(0.7), shifts, fc.constantFrom(0.001, 0.05), (network, drawn, tolerance) => {
        const shift = (value, i) => value && value * (1 + tolerance * drawn[i]);
        const users = usersOf(network.classes).map((user, i) => ({ ...user, access: shift(user.access, 4 + i) }));
        const links = network.links.map((link, i) => ({ ...link, capacity: shift(link.capacity, i) }));
        const { classes } = evaluateNetwork(network, { tolerance });
        for (const [i, member] of evaluateNetwork({ links, classes: users }).classes.entries()) {
          for (const [key, [low, high]] of Object.entries(classes[users[i].k].bounds)) {
            expect(member[key]).toBeGreaterThanOrEqual(low);
            expect(member[key]).toBeLessThanOrEqual(high);
          }
        }
      }),
    );
  });

  test("there are none when the lower capacities would be overloaded", () => {
    expect(evaluateNetwork(oneLink(1, { traffic: 0.95 }), { tolerance: 0.1 }).classes[0].bounds).toBeNull();
  });

  test("a high end out of range is null", () => {
    const { classes } = evaluateNetwork(oneLink(1e9, { count: 1e6, traffic: 1, access: 2 }), { tolerance: 0.1 });
    expect(classes[0].bounds.meanJobs).toEqual([0, null]);
  });
});

describe("bad input", () => {
  test.each([
    [([a]) => a + 1, /not normalized: rank\(\[0\]\) = 1/],
    [([a]) => [0, 2, 1][a], /not monotone: rank\(\[2\]\) = 1 is below rank\(\[1\]\) = 2/],
    [([a]) => a * a, /not submodular.*rank\(\[2\]\) = 4/],
    [([a]) => [0, 1][a], /rank\(\[2\]\) is not a finite number/],
    [() => 0, /never served/],
  ])("a rank function that is no polymatroid's is named: %#", (rank, message) => {
    expect(() => evaluatePolymatroid({ classes: [{ count: 2, traffic: 0.1 }], rank })).toThrow(message);
  });

  test("submodularity is checked across queues", () => {
    const rank = (queues) => queues.length + (queues.includes(0) && queues.includes(2) ? 0.5 : 0);
    expect(() => evaluateRankFunction({ traffic: [0.1, 0.1, 0.1], rank })).toThrow(
      /submodular.*rank\(\[0, 2\]\) = 2.5/,
    );
  });

  test("too many states are refused, with the nearest classes to merge", () => {
    const rows = [
      ["a", 2],
      ["b", 50],
      ["c", 2.1],
      ["d", 9],
    ].map(([name, access]) => ({ name, access, count: 100, traffic: 0.1 }));
    expect(() => evaluateNetwork(oneLink(100, ...rows))).toThrow(LimitError);
    expect(() => evaluateNetwork(oneLink(100, ...rows))).toThrow(
      /104,060,401 states.*"a" and "c"\. That leaves 2,050,401/,
    );
    expect(() => evaluateNetwork(oneLink(100, { count: 1e9, traffic: 1e-9 }))).toThrow(/No merge is enough/);
  });
});
