import { range } from "../../numeric/arrays.js";
import { Random } from "../../numeric/random.js";
import { addGeometric, certainCount } from "../exact/count-law.js";
import { CHAINS, type Chain, type ChainFamily, type SamplingOptions, warmUp } from "./backlog-sampler.js";

export interface SampleRequest extends SamplingOptions {
  readonly classes: number;
  readonly chains?: number;
  /** The steps that each chain should take at least, whatever the precision. */
  readonly leastSteps: number;
  /** How many states of each chain to keep for percentiles, at most. */
  readonly snapshots: number;
  /** The largest job count whose probability is wanted. */
  readonly most?: number;
}

/** Each list has one entry a chain, and the entries are independent. */
export interface Samples {
  /** The steps of all chains together. */
  readonly steps: number;
  readonly drifting: boolean;
  readonly delays: readonly Float64Array[];
  readonly idle: readonly Float64Array[];
  readonly counts: readonly Float64Array[];
  readonly snapshots: readonly (readonly Float64Array[])[];
}

const STEPS_BETWEEN_POLLS = 4;

/** Runs independent chains side by side, so that a run that is stopped early still has an interval. */
export function samplePool(family: ChainFamily, request: SampleRequest): Samples {
  const { seed, control, most } = request;
  const chains = range(request.chains ?? CHAINS).map((c) => family.create(new Random(seed, 0xb10c, c)));
  const warm = warmUp(chains, family.sweep, request);
  const steps = Math.max(request.leastSteps, warm.steps);
  const totals = (length: number): Float64Array[] => chains.map(() => new Float64Array(length));
  const [delays, idle, counts] = [request.classes, chains[0].idle.length, (most ?? -1) + 1].map(totals);
  const snapshots = chains.map((): Float64Array[] => []);
  // A law may cost many steps, so it is taken only as often as keeps it to a like share of the work.
  const lawCost = 3 * chains[0].setTraffic.length * (most ?? 0);
  const lawStride = Math.ceil(lawCost / Math.max(family.sweep, request.budget / (8 * CHAINS * steps)) + 1e-9);

  let done = 0;
  while (done < steps && (done === 0 || !control.stopped())) {
    const until = Math.min(steps, done + STEPS_BETWEEN_POLLS);
    for (const [c, chain] of chains.entries()) {
      for (let step = done; step < until; step++) {
        chain.step();
        chain.addTimes(delays[c]);
        for (let k = 0; k < chain.idle.length; k++) idle[c][k] += chain.idle[k];
        if (snapshots[c].length * steps < (step + 1) * request.snapshots) snapshots[c].push(chain.times.slice());
        if (most !== undefined && step % lawStride === 0) addLaw(chain, counts[c]);
      }
    }
    done = until;
    control.progress(done / steps);
  }
  const averaged = (sums: Float64Array[], count: number): Float64Array[] =>
    sums.map((each) => each.map((total) => total / count));
  return {
    steps: chains.length * done,
    drifting: warm.drifting,
    delays: averaged(delays, done),
    idle: averaged(idle, done),
    counts: averaged(counts, Math.ceil(done / lawStride)),
    snapshots,
  };
}

function addLaw({ setTraffic, setCapacity, inService }: Chain, total: Float64Array): void {
  const law = certainCount(total.length - 1, inService);
  for (let k = 0; k < setTraffic.length; k++) if (setTraffic[k] > 0) addGeometric(law, setTraffic[k] / setCapacity[k]);
  for (let q = 0; q < law.length; q++) total[q] += law[q];
}
