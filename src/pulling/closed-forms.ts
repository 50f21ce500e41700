import type { BimodalStrategy, WindowStrategy } from "./strategy.js";

/** T, the jobs fetched per unit of time, and B, the mean sum of the positive leads. */
export interface Performance {
  readonly throughput: number;
  readonly balance: number;
}

/**
 * The bimodal strategy with 0 < slow < fast, and the slope of T in `slow`. With x = η/μ and n = K − 1, all three follow
 * from the mean and variance of the law ∝ C(n, j)² xʲ (see docs/models/pulling.md). Summing outward from its mode
 * takes O(√K) positive terms, none above the first.
 */
export function bimodalPerformance(servers: number, { slow, fast }: BimodalStrategy): Performance & { slope: number } {
  const n = servers - 1;
  const x = slow / fast;
  const rest = (fast - slow) / fast;
  const mode = Math.floor((servers * Math.sqrt(x)) / (1 + Math.sqrt(x)));
  let [total, first, second] = [1, 0, 0];
  for (const side of [1, -1]) {
    for (let j = mode, weight = 1; weight > 1e-20 * second; j += side) {
      weight *= side > 0 ? x * ((n - j) / (j + 1)) ** 2 : (j / (n - j + 1)) ** 2 / x;
      const offset = j + side - mode;
      total += weight;
      first += weight * offset;
      second += weight * offset * offset;
    }
  }
  const mean = mode + first / total;
  const variance = second / total - (first / total) ** 2;
  const share = x + (rest * mean) / n;
  return {
    throughput: servers * fast * share,
    balance: (n * share) / rest,
    slope: servers * (1 - mean / n + (rest * variance) / (n * x)),
  };
}

/** Past this, a window's factors differ so little that Gauss's two-point rule adds their logarithms to rounding. */
const MOST_TERMS_ADDED = 2000;

/** A window is a closed cyclic network of K queues with K·size customers, all of whose states are equally likely. */
export function windowPerformance(servers: number, { rate, size }: WindowStrategy): Performance {
  const customers = servers * size;
  // B / (K·size) is a ratio of binomials, which is a product over either the servers or the window.
  const [terms, other] = [Math.min(servers, size), Math.max(servers, size)];
  const logFactor = (i: number): number => Math.log1p(-other / (customers + servers - i));
  let logShare = 0;
  if (terms <= MOST_TERMS_ADDED) for (let i = 1; i <= terms; i++) logShare += logFactor(i);
  else {
    const [middle, offset] = [(terms + 1) / 2, Math.sqrt((terms * terms - 1) / 12)];
    logShare = (terms / 2) * (logFactor(middle - offset) + logFactor(middle + offset));
  }
  return {
    throughput: (rate * servers * customers) / (customers + servers - 1),
    balance: customers * Math.exp(logShare),
  };
}
