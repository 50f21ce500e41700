import { LimitError } from "../../errors.js";
import { sum } from "../../numeric/arrays.js";
import { formatCount, formatNumber, plural } from "../../text.js";
import { isRandomPool } from "../pool.js";
import { MOST_ENUMERATED } from "./plan.js";
import type { PlannedPart } from "./solve.js";

/** Says what the exact method would need for a part that is past its limit. */
export function refuseExact({ pool }: PlannedPart, waiting: boolean): LimitError {
  const mend = 'Use "method: auto", which estimates it with a 95% interval.';
  if (isRandomPool(pool)) {
    const bits = sum(pool.groups.map(({ count }) => Math.log2(count + 1)));
    const problem = `The exact method needs ${memory(bits + 5)} of memory for these ${plural(pool.groups.length, "server group")}, and its limit is 1 GB and a few minutes.`;
    return new LimitError(problem, waiting ? 'Use fewer groups, or the "simulate" command.' : mend, ["method"]);
  }
  const [servers, classes] = [pool.rates.length, pool.classes.length];
  const bits = waiting ? servers + Math.log2(24) : Math.min(servers + 4, classes + Math.log2(24));
  return new LimitError(
    `The pool joins ${formatCount(servers)} distinct servers by ${plural(classes, "class", "classes")}, with no shortcut that is quick enough. ` +
      `The general exact method would need ${memory(bits)} of memory, and it stops at ${MOST_ENUMERATED} servers.`,
    mend,
    ["method"],
  );
}

/** 2^bits bytes, in words. */
function memory(bits: number): string {
  const gigabytes = 2 ** (bits - 30);
  if (gigabytes >= 1e12) return `about 1e${Math.round((bits - 30) * Math.log10(2))} GB`;
  return gigabytes < 1 ? `${formatNumber(1024 * gigabytes)} MB` : `${formatNumber(gigabytes)} GB`;
}
