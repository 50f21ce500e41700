import { logBinomial } from "../../numeric/special.js";
import type { Pool } from "../pool.js";
import { allEqual, type Plan } from "./plan.js";
import { planRandom } from "./random-groups.js";

/** Every set of d equal servers listed once, with equal traffic: that is random assignment. */
export function planComplete({ rates, classes }: Pool, waiting: boolean): Plan | undefined {
  const degree = classes[0].servers.length;
  if (Math.round(Math.exp(logBinomial(rates.length, degree))) !== classes.length || !allEqual(rates)) return undefined;
  if (classes.some((row) => row.servers.length !== degree || row.traffic !== classes[0].traffic)) return undefined;
  const groups = [{ count: rates.length, rate: rates[0] }];
  const plan = planRandom({ groups, types: [{ traffic: classes[0].traffic * classes.length, degree }] }, waiting);
  const { means, tails } = plan;
  return {
    ...plan,
    means: {
      cost: means.cost,
      run: (spare) => {
        const { logEmpty, delays, utilization } = means.run(spare);
        return {
          logEmpty,
          delays: delays && classes.map(() => delays[0]),
          utilization: rates.map(() => utilization[0]),
        };
      },
    },
    tails: tails && {
      cost: tails.cost + classes.length,
      run: () => {
        const transform = tails.run();
        return (re, im, outRe, outIm) => {
          transform(re, im, outRe, outIm);
          outRe.fill(outRe[0]);
          outIm.fill(outIm[0]);
        };
      },
    },
  };
}
