import { InputError, LimitError } from "../errors.js";
import { range } from "../numeric/arrays.js";
import { formatCount } from "../text.js";
import { bimodalPerformance, type Performance, windowPerformance } from "./closed-forms.js";
import { solveByConvolution } from "./convolution.js";
import { MOST_LEADS_LISTED, solveByFourier, UNLISTED_MASS } from "./fourier.js";
import { profileOf, tableOf, whyUnsettled } from "./rate-profile.js";
import { isEqual, type Ring, ringOf } from "./ring.js";
import { checkStrategy, type PullingServers, type RateOfLead, type Strategy, type TableStrategy } from "./strategy.js";
import { type LeadLaw, type RingSolution, TiltedLaw } from "./tilted-law.js";
import { solveUnequal } from "./unequal/solve.js";
import { tiltRing } from "./unequal/tilted-ring.js";

/** Servers on a ring, and the strategy that they all follow. */
export interface PullingSystem extends PullingServers {
  readonly strategy: Strategy | RateOfLead;
}

export type PullingMetrics =
  | (Performance & {
      readonly stable: true;
      readonly reason: null;
      readonly method: string;
      /** T²/B. */
      readonly ratio: number;
    })
  | {
      readonly stable: false;
      /** Why the servers never settle. */
      readonly reason: string;
      readonly method: string;
      readonly throughput: null;
      readonly balance: null;
      readonly ratio: null;
    };

/** A rate function is read out to this lead on both sides, at most. */
const FUNCTION_REACH = 2 ** 17;
/** A listed law leaves out at most this much probability on each side. */
const TRIMMED_MASS = 1e-12;

/**
 * Exact T and B of any strategy, in the steady state reached from level servers.
 *
 * @param system The count of servers, any speeds, and the strategy or a function from lead to rate.
 * @example
 * const strategy = { kind: "bimodal", slow: 0.5, fast: 1 } as const;
 * const { throughput, balance } = evaluatePulling({ servers: 20, strategy });
 * console.log(throughput, balance);
 */
export function evaluatePulling(system: PullingSystem): PullingMetrics {
  const { ring, strategy } = resolve(system);
  return evaluateRing(ring, strategy);
}

/** As `evaluatePulling`, for a search that has checked and grouped its servers once. */
export function evaluateRing(ring: Ring, strategy: Strategy): PullingMetrics {
  const table = tableOf(ring, strategy);
  const reason = whyUnsettled(ring, table);
  if (reason !== null) {
    return { stable: false, reason, method: "ergodicity test", throughput: null, balance: null, ratio: null };
  }
  const { method, throughput, balance } = solve(ring, strategy, table);
  const ratio = (throughput / balance) * throughput;
  if (!(ratio > 0 && Number.isFinite(ratio))) {
    const fix = "Use units that bring the rates nearer to 1.";
    throw new LimitError("These rates take the figures out of the range of a number.", fix, ["strategy"]);
  }
  return { stable: true, reason, method, throughput, balance, ratio };
}

/**
 * The steady law of one server's lead; with unequal speeds, that of a server picked at random.
 * Null when the servers never settle or the law is too wide to list.
 *
 * @param system The count of servers, any speeds, and the strategy or a function from lead to rate.
 * @example
 * console.log(pullingLeadLaw({ servers: 5, strategy: { kind: "window", rate: 1, size: 2 } }));
 */
export function pullingLeadLaw(system: PullingSystem): LeadLaw | null {
  const { ring, strategy } = resolve(system);
  const table = tableOf(ring, strategy);
  if (whyUnsettled(ring, table) !== null) return null;
  const listed = isEqual(ring) ? equalLeadLaw(ring, strategy, table) : solveUnequal(ring, profileOf(table)).leadLaw();
  if (!listed) return null;
  const { from, probabilities } = listed;
  let [first, last] = [0, probabilities.length - 1];
  for (let held = probabilities[first]; held < TRIMMED_MASS; held += probabilities[first]) first++;
  for (let held = probabilities[last]; held < TRIMMED_MASS; held += probabilities[last]) last--;
  return { from: from + first, probabilities: probabilities.slice(first, last + 1) };
}

function equalLeadLaw({ servers }: Ring, strategy: Strategy, table: TableStrategy): LeadLaw | null {
  const law = TiltedLaw.centred(profileOf(table));
  const [low, high] = law.span(UNLISTED_MASS);
  // A table with a rare, long tail may still have a narrow law; these two strategies never do.
  if (strategy.kind !== "table" && high - low >= MOST_LEADS_LISTED) return null;
  return solveGenerally(servers, law)?.leadLaw() ?? null;
}

/**
 * Each server's mean lead, in ring order. They add up to 0. Null when the servers never settle.
 *
 * @param system The count of servers, any speeds, and the strategy or a function from lead to rate.
 * @example
 * const strategy = { kind: "bimodal", slow: 0.5, fast: 1 } as const;
 * console.log(pullingMeanLeads({ servers: 3, speeds: [1, 1.1, 0.9], strategy }));
 */
export function pullingMeanLeads(system: PullingSystem): number[] | null {
  const { ring, strategy } = resolve(system);
  const table = tableOf(ring, strategy);
  if (whyUnsettled(ring, table) !== null) return null;
  if (!system.speeds || isEqual(ring)) return new Array<number>(ring.servers).fill(0);
  const leads = solveUnequal(ring, profileOf(table)).meanLeads();
  const bySpeed = new Map(ring.groups.map(({ speed }, i) => [speed, leads[i]]));
  return Array.from(system.speeds, (speed) => bySpeed.get(speed) as number);
}

type Solved = Performance & { readonly method: string };

function solve(ring: Ring, strategy: Strategy, table: TableStrategy): Solved {
  if (!isEqual(ring)) return { method: "product form, by contour integral", ...solveUnequal(ring, profileOf(table)) };
  const solved = solveEqual(ring.servers, strategy, table);
  return { ...solved, throughput: ring.slowest * solved.throughput };
}

function solveEqual(servers: number, strategy: Strategy, table: TableStrategy): Solved {
  if (strategy.kind === "window") return { method: "closed form", ...windowPerformance(servers, strategy) };
  const profile = profileOf(table);
  const { behind, start, steps, ahead } = profile;
  if (steps.length === 0 && ahead === 0)
    return solveEqual(servers, { kind: "window", rate: behind, size: start }, table);
  if (steps.length === 0 && start === 0) {
    return { method: "closed form", ...bimodalPerformance(servers, { kind: "bimodal", slow: ahead, fast: behind }) };
  }
  const solution = solveGenerally(servers, TiltedLaw.centred(profile));
  if (solution) return solution;
  throw new LimitError(
    `With these rates, the leads of ${formatCount(servers)} servers range too widely to compute.`,
    "Move the first and last rates further apart, or let no rate rise with the lead.",
    ["strategy"],
  );
}

function solveGenerally(servers: number, law: TiltedLaw): (RingSolution & { method: string }) | null {
  // Two servers leave nothing to convolve.
  const byFourier = servers > 2 && solveByFourier(servers, law);
  if (byFourier) return { method: "product form, by Fourier inversion", ...byFourier };
  const byConvolution = solveByConvolution(servers, law);
  return byConvolution && { method: "product form, by convolution", ...byConvolution };
}

function resolve(system: PullingSystem): { ring: Ring; strategy: Strategy } {
  const ring = ringOf(system);
  const { strategy } = system;
  if (typeof strategy === "function") return { ring, strategy: tabulate(ring, strategy) };
  checkStrategy(strategy);
  return { ring, strategy };
}

/** Reads a rate function over ever more leads, until those left out are too rare to matter. */
function tabulate(ring: Ring, rate: RateOfLead): TableStrategy {
  for (let reach = 16; ; reach *= 2) {
    const rates = range(2 * reach + 1).map((i) => rate(i - reach));
    const bad = rates.findIndex((value) => !(Number.isFinite(value) && value >= 0));
    if (bad >= 0) {
      const problem = `The rate at a lead of ${bad - reach} is ${rates[bad]}.`;
      throw new InputError(problem, "Return a finite number, 0 or more, for every lead.", ["strategy"]);
    }
    const table: TableStrategy = { kind: "table", from: -reach, rates };
    if (whyUnsettled(ring, table) !== null) {
      if (reach === FUNCTION_REACH || rates.includes(0)) return table;
      continue;
    }
    const profile = profileOf(table);
    const laws = isEqual(ring) ? [TiltedLaw.centred(profile)] : tiltRing(ring, profile).laws;
    if (laws.every((law) => law.span(1e-20).every((lead) => Math.abs(lead) < reach))) return table;
    if (reach < FUNCTION_REACH) continue;
    const problem = `Leads reach past ±${formatCount(FUNCTION_REACH)}, the limit for a rate function.`;
    throw new LimitError(problem, "Give the strategy as a table, whose end rates extend outward.", ["strategy"]);
  }
}
