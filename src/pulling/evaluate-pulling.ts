import { InputError, LimitError } from "../errors.js";
import { range } from "../numeric/arrays.js";
import { formatCount } from "../text.js";
import { bimodalPerformance, type Performance, windowPerformance } from "./closed-forms.js";
import { solveByConvolution } from "./convolution.js";
import { MOST_LEADS_LISTED, solveByFourier, UNLISTED_MASS } from "./fourier.js";
import { profileOf, tableOf, whyUnsettled } from "./rate-profile.js";
import { checkServerCount, checkStrategy, type RateOfLead, type Strategy, type TableStrategy } from "./strategy.js";
import { type LeadLaw, type RingSolution, TiltedLaw } from "./tilted-law.js";

/** Equal servers on a ring that pull from one queue, which is never empty. */
export interface PullingSystem {
  readonly servers: number;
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

/** Exact T and B of any strategy, in the steady state reached from level servers. */
export function evaluatePulling(system: PullingSystem): PullingMetrics {
  const { servers, strategy } = resolve(system);
  const table = tableOf(strategy);
  const reason = whyUnsettled(servers, table);
  if (reason !== null) {
    return { stable: false, reason, method: "ergodicity test", throughput: null, balance: null, ratio: null };
  }
  const { method, throughput, balance } = solve(servers, strategy, table);
  const ratio = (throughput / balance) * throughput;
  if (!(ratio > 0 && Number.isFinite(ratio))) {
    const mend = "Use units that bring the rates nearer to 1.";
    throw new LimitError("These rates take the figures out of the range of a number.", mend, ["strategy"]);
  }
  return { stable: true, reason, method, throughput, balance, ratio };
}

/** The steady law of one server's lead. Null when the servers never settle or the law is too wide to list. */
export function pullingLeadLaw(system: PullingSystem): LeadLaw | null {
  const { servers, strategy } = resolve(system);
  const table = tableOf(strategy);
  if (whyUnsettled(servers, table) !== null) return null;
  const law = TiltedLaw.centred(profileOf(table));
  const [low, high] = law.span(UNLISTED_MASS);
  // A table with a rare, long tail may still have a narrow law; these two strategies never do.
  if (strategy.kind !== "table" && high - low >= MOST_LEADS_LISTED) return null;
  const listed = solveGenerally(servers, law)?.leadLaw();
  if (!listed) return null;
  const { from, probabilities } = listed;
  let [first, last] = [0, probabilities.length - 1];
  for (let held = probabilities[first]; held < TRIMMED_MASS; held += probabilities[first]) first++;
  for (let held = probabilities[last]; held < TRIMMED_MASS; held += probabilities[last]) last--;
  return { from: from + first, probabilities: probabilities.slice(first, last + 1) };
}

function solve(servers: number, strategy: Strategy, table: TableStrategy): Performance & { method: string } {
  if (strategy.kind === "window") return { method: "closed form", ...windowPerformance(servers, strategy) };
  const profile = profileOf(table);
  const { behind, start, steps, ahead } = profile;
  if (steps.length === 0 && ahead === 0) return solve(servers, { kind: "window", rate: behind, size: start }, table);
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

function resolve({ servers, strategy }: PullingSystem): { servers: number; strategy: Strategy } {
  checkServerCount(servers);
  if (typeof strategy === "function") return { servers, strategy: tabulate(servers, strategy) };
  checkStrategy(strategy);
  return { servers, strategy };
}

/** Reads a rate function over ever more leads, until those left out are too rare to matter. */
function tabulate(servers: number, rate: RateOfLead): TableStrategy {
  for (let reach = 16; ; reach *= 2) {
    const rates = range(2 * reach + 1).map((i) => rate(i - reach));
    const bad = rates.findIndex((value) => !(Number.isFinite(value) && value >= 0));
    if (bad >= 0) {
      const problem = `The rate at a lead of ${bad - reach} is ${rates[bad]}.`;
      throw new InputError(problem, "Return a finite number, 0 or more, for every lead.", ["strategy"]);
    }
    const table: TableStrategy = { kind: "table", from: -reach, rates };
    if (whyUnsettled(servers, table) !== null) {
      if (reach === FUNCTION_REACH || rates.includes(0)) return table;
      continue;
    }
    const [low, high] = TiltedLaw.centred(profileOf(table)).span(1e-20);
    if (-reach < low && high < reach) return table;
    if (reach < FUNCTION_REACH) continue;
    const problem = `Leads reach past ±${formatCount(FUNCTION_REACH)}, the limit for a rate function.`;
    throw new LimitError(problem, "Give the strategy as a table, whose end rates extend outward.", ["strategy"]);
  }
}
