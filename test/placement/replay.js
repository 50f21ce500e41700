// Replays a plan wave by wave, as an operator would run it. It reads the scenario directly and uses no search code.
import { excessOn, keepsSpread } from "./brute-force.js";

const total = (values) => values.reduce((a, b) => a + b, 0);
const sameSet = (a, b) => a.length === b.length && a.every((name) => b.includes(name));

/** The keys of a server's limits, in the order of `excessOn`. */
const limitKeys = ({ limits = {} }) => [
  ...["storage", ...Object.keys(limits).map((name) => `limits.${name}`)],
  ...["maxCopies", "maxPerGroup", "maxPerGroup"],
];

/** The rules that these moves break when they run at once from `before`, each with the moves that have a part in it. */
export function breachesOf(scenario, design, before, moves) {
  const { servers, jobs, optimize } = scenario;
  const own = jobs.map(({ name }) => moves.filter(({ job }) => job === name));
  const during = before.map((set, j) => [...set, ...own[j].flatMap(({ to }) => to ?? [])]);
  const after = during.map((set, j) => set.filter((name) => !own[j].some(({ from }) => from === name)));
  const breaches = [];
  for (const server of servers) {
    const held = (sets) => jobs.filter((_, j) => sets[j].includes(server.name));
    const [was, is] = [before, during].map((sets) => excessOn(server, held(sets), optimize));
    for (const [i, rule] of limitKeys(server).entries()) {
      if (is[i] > was[i] + 1e-9)
        breaches.push({ rule, by: is[i], moves: moves.filter(({ to }) => to === server.name) });
    }
    const left = held(after).length;
    if (left < Math.min(server.minCopies ?? 0, held(before).length)) {
      const leaving = moves.filter(({ from }) => from === server.name);
      breaches.push({ rule: "minCopies", by: server.minCopies - left, moves: leaving });
    }
  }
  // A copy on a server that is down keeps nothing safe.
  const alive = (set) => servers.filter(({ name, down }) => set.includes(name) && !down);
  const zones = (set) => new Set(alive(set).map(({ zone }) => zone)).size;
  for (const j of jobs.keys()) {
    const drops = (count) => count(after[j]) < Math.min(count(before[j]), count(design[j]));
    if (drops((set) => alive(set).length)) breaches.push({ rule: "replicas", moves: own[j] });
    const isEven = (set) =>
      keepsSpread(scenario, set) && (optimize.spread === "even" || zones(set) === alive(set).length);
    const usable = (set) =>
      jobs[j].servers && alive(set).every(({ drain }) => !drain) && alive(set).length === set.length;
    if (optimize.spread && (drops(zones) || (usable(before[j]) && isEven(before[j]) && !isEven(after[j]))))
      breaches.push({ rule: "spread", moves: own[j] });
  }
  return { breaches, after };
}

/** What is wrong with a plan, in words, and the jobs' lists after each wave. `changes` are the lists that get applied. */
export function replay(scenario, { placement, moves, waves, movedSize, primaries }, changes) {
  const { servers, jobs, optimize, policy } = scenario;
  const design = placement.map(({ servers }) => servers);
  const at = (name) => jobs.findIndex((job) => job.name === name);
  const faults = [];
  const need = (holds, words) => holds || faults.push(words);
  let sets = jobs.map(({ servers = [] }) => servers);
  const states = waves.map((summary, w) => {
    const now = moves.filter(({ wave }) => wave === w + 1);
    const copied = now.filter(({ to }) => to !== null);
    const fault = (holds, words) => need(holds, `wave ${w + 1}: ${words}`);
    fault(new Set(now.map(({ job }) => job)).size === now.length, "a job moves twice");
    for (const { job, from, to } of now) {
      const [{ pinned, allowed = [to] }, target] = [jobs[at(job)], servers.find(({ name }) => name === to)];
      fault(!pinned && (from === null || sets[at(job)].includes(from)), `${job} cannot leave ${from}`);
      fault(
        to === null || (!sets[at(job)].includes(to) && allowed.includes(to) && !target.drain && !target.down),
        `${job} cannot go to ${to}`,
      );
    }
    const senders = policy === "primary" ? copied.map(({ job }) => sets[at(job)][0]) : [];
    for (const lane of [now.map(({ to }) => to), now.map(({ from }) => from), senders]) {
      for (const { name } of servers)
        fault(lane.filter((one) => one === name).length <= (optimize.movesPerServer ?? 2), `${name} is too busy`);
    }

    const { breaches, after } = breachesOf(scenario, design, sets, now);
    for (const { rule, moves: involved } of breaches)
      fault(
        involved.some(({ overfills }) => overfills),
        `${rule} is broken with no mark, by ${JSON.stringify(involved)}`,
      );
    for (const move of now.filter(({ overfills }) => overfills)) {
      const { rule, by } = move.breaks;
      const isIt = (one) => one.rule === rule && one.moves.includes(move) && !(Math.abs(one.by - by) > 1e-5 * by);
      fault(breaches.some(isIt), `the mark on ${JSON.stringify(move)} is false`);
    }

    let flips = 0;
    for (const { job, before, after: list } of changes.filter(({ wave }) => wave === w + 1)) {
      fault(`${before}` === `${sets[at(job)]}` && sameSet(list, after[at(job)]), `the list of ${job} is not its moves`);
      if (policy === "primary" && list[0] !== before[0]) flips++;
      after[at(job)] = list;
    }
    const size = total(copied.map(({ job }) => jobs[at(job)].size ?? 1));
    fault(
      summary.wave === w + 1 && summary.moves === copied.length && Math.abs(summary.movedSize - size) <= 1e-9 * size,
      "its totals are wrong",
    );
    fault(summary.primaries === flips && now.length + flips > 0, "its changes of primary are miscounted");
    sets = after;
    return sets;
  });

  need(
    moves.every(({ wave }, i) => wave >= (moves[i - 1]?.wave ?? 1) && wave <= waves.length),
    "the moves are out of order",
  );
  for (const [j, { name, servers: today = [] }] of jobs.entries()) {
    const listedAlike =
      today.length > 0 ? `${sets[j]}` === `${design[j]}` : policy !== "primary" || sets[j][0] === design[j][0];
    need(listedAlike && sameSet(sets[j], design[j]), `${name} ends on ${sets[j]}`);
    const listed = primaries.filter(({ job }) => job === name).map(({ from, to }) => `${from} ${to}`);
    const flipped = policy === "primary" && today.length > 0 && today[0] !== design[j][0];
    need(`${listed}` === (flipped ? `${today[0]} ${design[j][0]}` : ""), `the primary of ${name} is misreported`);
  }
  const copies = moves.filter(({ to }) => to !== null).map(({ job }) => jobs[at(job)].size ?? 1);
  need(Math.abs(total(copies) - movedSize) <= 1e-9 * movedSize, "movedSize is not the sum of the moves");
  need(!(copies.length > optimize.maxMoves || movedSize > optimize.maxMovedSize + 1e-9), "a budget is overspent");
  return { faults, states };
}
