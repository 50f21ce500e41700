// One first-come-first-served queue with some equal workers, at a utilization below 1.
import { logGamma } from "../../numeric/special.js";

/** Erlang's B, by the recursion on its inverse, which needs no factorial. */
function erlangB(workers: number, utilization: number): number {
  const perWorker = 1 / (workers * utilization);
  let inverse = 1;
  for (let n = 1; n <= workers && inverse < Number.POSITIVE_INFINITY; n++) inverse = 1 + n * perWorker * inverse;
  return 1 / inverse;
}

/** Erlang's C: the chance that a request must wait. */
export function chanceToWait(workers: number, utilization: number): number {
  if (workers === 1 || !(utilization > 0)) return Math.max(0, utilization);
  const blocking = erlangB(workers, utilization);
  return blocking / (1 - utilization * (1 - blocking));
}

/**
 * The mean wait, where `residual` is E[S²]/2E[S] in units of work. It is exact for one worker (Pollaczek–Khinchine)
 * and for exponential sizes of one mean, and otherwise the approximation of Allen and Cunneen.
 */
export function meanWait(workers: number, rate: number, traffic: number, residual: number): number {
  return (chanceToWait(workers, traffic / rate) * residual) / (rate - traffic);
}

/** P(T > t) for a service at rate `a` that follows, with probability `chance`, a wait at rate `b`. */
export function responseTail(chance: number, a: number, b: number, t: number): number {
  const gap = Math.abs(b - a);
  const spread = gap * t < 1e-12 ? t : -Math.expm1(-gap * t) / gap;
  const served = Math.exp(-a * t);
  return served + chance * a * spread * (a <= b ? served : Math.exp(-b * t));
}

export function logEmptyChance(workers: number, utilization: number): number {
  if (workers === 1 || utilization === 0) return Math.log1p(-utilization);
  const [offered, blocking] = [workers * utilization, erlangB(workers, utilization)];
  // The sum of a^n/n! up to the workers, which is all of e^a once blocking is negligible.
  const logSum = blocking < 1e-20 ? offered : workers * Math.log(offered) - logGamma(workers + 1) - Math.log(blocking);
  return -logSum - Math.log1p((blocking * utilization) / (1 - utilization));
}

/** P(Q = 0) to P(Q = most), for exponential sizes of one mean. */
export function queueLaw(workers: number, utilization: number, most: number): Float64Array {
  const logs = [logEmptyChance(workers, utilization)];
  for (let q = 1; q <= most; q++) logs.push(logs[q - 1] + Math.log((workers * utilization) / Math.min(q, workers)));
  return Float64Array.from(logs, Math.exp);
}
