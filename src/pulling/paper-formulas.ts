// The formulas of Marin and Rossi, "Fair workload distribution for multi-server systems with pulling strategies".
// They share no step with the evaluator, which is why they are kept: they check it.
import { InputError, LimitError } from "../errors.js";
import { logAdd, logBinomial, logGamma } from "../numeric/special.js";
import { formatCount } from "../text.js";
import type { Performance } from "./closed-forms.js";
import { type BimodalStrategy, checkServers, checkStrategy, type ProportionalStrategy } from "./strategy.js";

const MOST_SERVERS = 2000;
const NOTHING = Number.NEGATIVE_INFINITY;

/** ln Σ terms, given the first one's logarithm and each next one's ratio. The terms rise and then fall. */
function logSeries(logFirst: number, ratio: (index: number) => number): number {
  let [total, term, logScale] = [1, 1, logFirst];
  for (let index = 0; term > 1e-18 * total; index++) {
    term *= ratio(index);
    total += term;
    if (total > 1e200) [total, term, logScale] = [1, term / total, logScale + Math.log(total)];
  }
  return logScale + Math.log(total);
}

/** Theorem 2 and Lemmas 4 and 5. j counts the servers that are not behind. */
function bimodal(K: number, { slow, fast }: BimodalStrategy): Performance {
  const x = slow / fast;
  const logOdds = Math.log(slow / (fast - slow));
  let [logG, logT, logB] = [0, Math.log(K * slow), NOTHING];
  for (let j = 1; j < K; j++) {
    const logCount = logBinomial(K, j) + logBinomial(K - 1, j - 1) + Math.log(K - j);
    // β(x, K − j, 1 − K), by the finite sum of Corollary 2, whose two signs cancel.
    const logBeta = logSeries(
      (K - j) * logOdds - Math.log(K - j),
      (v) => (((j - 1 - v) / (v + 1)) * Math.exp(logOdds) * (K - j + v)) / (K - j + v + 1),
    );
    logG = logAdd(logG, logCount + logBeta);
    logT = logAdd(logT, logCount + logBeta + Math.log(j * slow + (K - j) * fast));
    logB = logAdd(logB, logCount + K * logOdds - j * Math.log(x));
  }
  return { throughput: Math.exp(logT - logG), balance: Math.exp(logB - logG) };
}

/** Theorem 3. */
function proportional(K: number, { rate }: ProportionalStrategy): Performance {
  /** ln(z^power · M(a, b, z)), with M the regularized Kummer function. */
  const logKummer = (power: number, a: number, b: number, z: number): number =>
    logSeries(power * Math.log(z) - logGamma(b), (k) => ((a + k) * z) / ((b + k) * (k + 1)));
  let [logG, logT, logB] = [0, Math.log(K), NOTHING];
  for (let j = 1; j < K; j++) {
    const [m, logCount] = [K - j, logBinomial(K, j)];
    const weight = logKummer(m, m, m + 1, j);
    const [upper, lower] = [logKummer(m + 1, m, m + 2, j), logKummer(m + 1, m, m + 2, j - 1)];
    const ahead = Math.log(j) + upper + Math.log(-Math.expm1(lower - upper));
    logG = logAdd(logG, logCount + weight);
    logT = logAdd(logT, logCount + logAdd(ahead, Math.log(m) + weight));
    logB = logAdd(logB, logCount + m * Math.log(j) - logGamma(m) + j);
  }
  return { throughput: rate * Math.exp(logT - logG), balance: Math.exp(logB - logG) };
}

/**
 * T and B by the paper's own sums, in O(K²), for a strategy that settles.
 *
 * @param servers The count of equal servers, up to 2,000.
 * @param strategy A bimodal or proportional strategy.
 * @example
 * console.log(pullingByPaperFormulas(20, { kind: "bimodal", slow: 0.5, fast: 1 }).throughput);
 */
export function pullingByPaperFormulas(servers: number, strategy: BimodalStrategy | ProportionalStrategy): Performance {
  checkServers({ servers });
  checkStrategy(strategy);
  if (servers > MOST_SERVERS) {
    const problem = `Got ${formatCount(servers)} servers, and these sums take at most ${formatCount(MOST_SERVERS)}.`;
    throw new LimitError(problem, "Use evaluatePulling.", ["servers"]);
  }
  if (strategy.kind === "proportional") return proportional(servers, strategy);
  if (strategy.kind === "bimodal" && strategy.slow > 0 && strategy.slow < strategy.fast)
    return bimodal(servers, strategy);
  const problem = "The paper's formulas hold for the proportional strategy, and the bimodal one with 0 < slow < fast.";
  throw new InputError(problem, "Use evaluatePulling.", ["strategy"]);
}
