import { LimitError } from "../errors.js";
import { sum } from "../numeric/arrays.js";
import { meanInterval } from "../numeric/interval.js";
import { isStableLoad } from "../stability.js";
import { averageChain, startChains } from "./backlog-sampler.js";
import { findBottleneck } from "./bottleneck.js";
import { checkPool } from "./check-pool.js";
import type { PoolMetrics, PoolOptions } from "./metrics.js";
import { type AnyPool, isRandomPool } from "./pool.js";
import { fillGaps, maskOf, passDown, passUp, sumSupersets } from "./subset-passes.js";

export function evaluatePool(pool: AnyPool, options: PoolOptions = {}): PoolMetrics {
  checkPool(pool);
  if (isRandomPool(pool) || options.policy === "cancel-on-start") {
    throw new LimitError("This is not built yet.", "Use up to 24 listed servers.");
  }
  const { rates, classes } = pool;
  const bottleneck = findBottleneck(pool);
  if (!isStableLoad(bottleneck.load)) {
    const none = { meanJobs: null, meanResponseTime: null };
    return {
      ...{ stable: false, exact: true, method: "maximum flow", bottleneck },
      ...{ emptyProbability: null, logEmptyProbability: null, ...none },
      classes: classes.map(() => none),
      servers: rates.map(() => ({ utilization: null })),
    };
  }
  const size = pool.rates.length;
  if (options.method === "sampled" || 3 * size * 2 ** size > (options.exactBudget ?? 6e9) || size > 26) {
    const { chains, steps } = startChains(pool, {
      seed: options.seed ?? 1,
      precision: options.precision ?? 0.0025,
      budget: 2e10,
    });
    const runs = chains.map((chain) => averageChain(chain, steps));
    const jobs = meanInterval(runs.map(({ times }) => sum(classes.map((row, i) => row.traffic * times[i]))));
    const total = sum(classes.map((row) => row.traffic));
    return {
      ...{
        stable: true,
        exact: false,
        method: "backlog sampler",
        bottleneck,
        emptyProbability: null,
        logEmptyProbability: null,
      },
      meanJobs: jobs.mean,
      meanResponseTime: jobs.mean / total,
      halfWidth: { meanJobs: jobs.halfWidth, meanResponseTime: jobs.halfWidth / total },
      classes: classes.map(({ traffic }, i) => {
        const { mean, halfWidth } = meanInterval(runs.map(({ times }) => times[i]));
        return {
          meanJobs: traffic * mean,
          meanResponseTime: mean,
          halfWidth: { meanJobs: traffic * halfWidth, meanResponseTime: halfWidth },
        };
      }),
      servers: rates.map((_, k) => {
        const { mean, halfWidth } = meanInterval(runs.map(({ idle }) => idle[k]));
        return { utilization: 1 - mean, halfWidth: { utilization: halfWidth } };
      }),
    };
  }
  const [gaps, up, times] = [0, 1, 2].map(() => new Float64Array(2 ** rates.length));
  const all = up.length - 1;
  fillGaps(pool, gaps);
  passUp(rates, gaps, up);
  passDown(rates, gaps, times);
  for (let set = 1; set <= all; set++) times[set] *= up[set] / up[all];
  sumSupersets(times);
  const figures = classes.map(({ traffic, servers }) => {
    const meanResponseTime = times[maskOf(servers)];
    return { meanJobs: traffic * meanResponseTime, meanResponseTime };
  });
  const meanJobs = sum(figures.map((row) => row.meanJobs));
  const traffic = sum(classes.map((row) => row.traffic));
  return {
    ...{ stable: true, exact: true, method: "two passes over server sets", bottleneck },
    emptyProbability: 1 / up[all],
    logEmptyProbability: -Math.log(up[all]),
    meanJobs,
    meanResponseTime: traffic > 0 ? meanJobs / traffic : null,
    classes: figures,
    servers: rates.map((_, k) => ({ utilization: 1 - up[all ^ (1 << k)] / up[all] })),
  };
}
