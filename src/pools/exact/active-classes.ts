import { requireInteger, requireNonNegative, requirePositive } from "../../checks.js";
import { LimitError } from "../../errors.js";
import { largest, range, sum } from "../../numeric/arrays.js";
import { logAdd, logBinomial } from "../../numeric/special.js";
import { isStableLoad } from "../../stability.js";
import { formatCount } from "../../text.js";

/** Equal servers, of which each job draws `degree` at random. */
export interface RandomCluster {
  readonly servers: number;
  readonly degree: number;
  /** ρ: total traffic over total capacity. */
  readonly load: number;
  /** μ. Default 1. */
  readonly rate?: number;
}

/** Both are null for an unstable cluster. */
export interface ClusterActivity {
  /** γ: the mean rate at which a job is served, which is 1 over its mean response time. */
  readonly serviceRate: number | null;
  /** `law[n][m]` is the probability that n classes have jobs and m servers are busy. A class is a set of servers. */
  readonly law: readonly (readonly number[])[] | null;
}

const MOST_CELLS = 5_000_000;
const MOST_TERMS = 50_000_000;
const NEVER = Number.NEGATIVE_INFINITY;

/**
 * The G/F recursion of Bonald and Comte, "Performance of a server cluster with parallel processing and randomized load
 * balancing", Proposition 1, in O(C(S, d)·S·d). G is kept as a logarithm, and F as the ratio F/G, so neither overflows.
 *
 * @param cluster The count of servers, how many each job draws, and the load.
 * @example
 * console.log(clusterActivity({ servers: 10, degree: 2, load: 0.8 }).serviceRate);
 */
export function clusterActivity(cluster: RandomCluster): ClusterActivity {
  const { servers, degree, load, rate = 1 } = cluster;
  const classes = checkCluster(cluster);
  if (!isStableLoad(load)) return { serviceRate: null, law: null };
  const each = (load * servers) / classes;
  const within = range(servers + 1).map((m) => Math.round(Math.exp(logBinomial(m, degree))));
  // ln of the number of classes that add r servers to m − r busy ones.
  const logWays = within.map((_, m) =>
    range(Math.min(degree, m) + 1).map((r) => logBinomial(servers - m + r, r) + logBinomial(m - r, degree - r)),
  );
  const logs = [within.map((_, m) => (m === 0 ? 0 : NEVER))];
  // The mean number of jobs given n and m, which is λ·F/G.
  const jobs = [within.map(() => 0)];
  for (let n = 1; n <= classes; n++) {
    logs.push(within.map(() => NEVER));
    jobs.push(within.map(() => 0));
    for (let m = degree; m <= servers; m++) {
      if (n > within[m]) continue;
      const terms = logWays[m].map((ways, r) => logs[n - 1][m - r] + (r > 0 ? ways : Math.log(within[m] - n + 1)));
      const inflow = terms.reduce(logAdd);
      if (inflow === NEVER) continue;
      logs[n][m] = inflow + Math.log(each / (m - n * each));
      jobs[n][m] = m / (m - n * each) + sum(terms.map((term, r) => Math.exp(term - inflow) * jobs[n - 1][m - r]));
    }
  }
  const peak = largest(logs.map(largest));
  const total = sum(logs.map((row) => sum(row.map((log) => Math.exp(log - peak)))));
  const law = logs.map((row) => row.map((log) => Math.exp(log - peak) / total));
  const meanJobs = sum(law.map((row, n) => sum(row.map((chance, m) => chance * jobs[n][m]))));
  return { serviceRate: rate * (meanJobs > 0 ? (load * servers) / meanJobs : degree), law };
}

/** Returns the number of classes. */
function checkCluster({ servers, degree, load, rate = 1 }: RandomCluster): number {
  requireInteger(servers, 1, Number.POSITIVE_INFINITY, ["servers"]);
  requireInteger(degree, 1, servers, ["degree"]);
  requireNonNegative(load, ["load"]);
  requirePositive(rate, ["rate"]);
  const classes = Math.round(Math.exp(logBinomial(servers, degree)));
  if (classes * servers <= MOST_CELLS && classes * servers * degree <= MOST_TERMS) return classes;
  throw new LimitError(
    `The joint law has a cell for each number of classes and of servers. The limit is ${formatCount(MOST_CELLS)} cells, and fewer at a degree above ${MOST_TERMS / MOST_CELLS}.`,
    "Use fewer servers or a lower degree. For the mean service rate alone, evaluatePool takes any size.",
    ["servers"],
  );
}
