/**
 * Splits traffic over some servers so that the least utilized ones rise to a common level. It adds each share to
 * `loads` and writes it to `flows`. A server of rate 0 gets none; the result is false when all have rate 0.
 */
export function waterFill(
  traffic: number,
  servers: readonly number[],
  rates: Float64Array,
  loads: Float64Array,
  flows: number[],
): boolean {
  let level = Number.POSITIVE_INFINITY;
  for (;;) {
    let capacity = 0;
    let total = traffic;
    for (const k of servers) {
      if (rates[k] === 0 || loads[k] > level * rates[k]) continue;
      capacity += rates[k];
      total += loads[k];
    }
    if (!(total / capacity < level)) break;
    level = total / capacity;
  }
  for (let slot = 0; slot < servers.length; slot++) {
    const k = servers[slot];
    flows[slot] = rates[k] === 0 ? 0 : Math.max(0, level * rates[k] - loads[k]);
    loads[k] += flows[slot];
  }
  return level !== Number.POSITIVE_INFINITY;
}
