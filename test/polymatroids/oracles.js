import fc from "fast-check";
import { evaluateNetwork } from "../../src/polymatroids/index.js";

const membersOf = (set, size) => Array.from({ length: size }, (_, i) => i).filter((i) => (set >> i) & 1);

/** Theorem 2 as printed: equations (4) and (5), with one pass a queue. */
export function theoremTwo(traffic, rank) {
  const weights = [1];
  const jobs = traffic.map(() => [0]);
  for (let set = 1; set < 2 ** traffic.length; set++) {
    const members = membersOf(set, traffic.length);
    const inflow = (values) => members.reduce((total, j) => total + traffic[j] * values[set ^ (1 << j)], 0);
    const gap = rank(members) - members.reduce((total, j) => total + traffic[j], 0);
    weights[set] = inflow(weights) / gap;
    for (const [i, own] of jobs.entries()) {
      own[set] = members.includes(i) ? (traffic[i] * (weights[set ^ (1 << i)] + weights[set]) + inflow(own)) / gap : 0;
    }
  }
  const add = (values) => values.reduce((a, b) => a + b, 0);
  const total = add(weights);
  return {
    emptyProbability: 1 / total,
    meanJobs: jobs.map((own) => add(own) / total),
    throughput: traffic.map((each, i) => (each * total) / add(weights.filter((_, set) => (set >> i) & 1))),
  };
}

/** One entry a user, each with the position of its class. */
export const usersOf = (classes) => classes.flatMap((row, k) => Array(row.count).fill({ ...row, count: 1, k }));

/** Theorem 1 as printed: the cheapest set of links and access lines that covers the given users. */
export function cheapestCover(links, users) {
  const pathOf = (link) => (link === undefined ? 0 : (1 << link) | pathOf(links[link].parent));
  return (active) => {
    const costs = Array.from({ length: 2 ** links.length }, (_, cut) => [
      ...membersOf(cut, links.length).map((i) => links[i].capacity),
      ...active.map((i) => (pathOf(users[i].link) & cut ? 0 : (users[i].access ?? Infinity))),
    ]);
    return Math.min(...costs.map((parts) => parts.reduce((a, b) => a + b, 0)));
  };
}

/** Small forests at a given load. Few distinct values make for ties, idle links and exchangeable users. */
export const networks = (load) =>
  fc
    .record({
      links: fc.array(fc.tuple(fc.constantFrom(2, 3, 5, 9), fc.nat(7)), { minLength: 1, maxLength: 4 }),
      classes: fc.array(
        fc.tuple(
          fc.integer({ min: 1, max: 2 }),
          fc.nat(3),
          fc.constantFrom(1, 2, 4, 20, undefined),
          fc.constantFrom(1, 1, 2.5),
        ),
        { minLength: 1, maxLength: 4 },
      ),
    })
    .map((drawn) => {
      const links = drawn.links.map(([capacity, up], i) => ({
        capacity,
        parent: i > 0 && up < 6 ? up % i : undefined,
      }));
      const at = (scale) =>
        drawn.classes.map(([count, link, access, weight]) => ({
          count,
          link: link % links.length,
          access,
          traffic: weight * scale,
        }));
      return { links, classes: at(load / evaluateNetwork({ links, classes: at(1) }).load) };
    });
