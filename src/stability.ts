/** A load this close to 1 counts as unstable, because rounding alone could put it on either side. */
export const STABILITY_MARGIN = 1e-12;

export function isStableLoad(load: number): boolean {
  return load < 1 - STABILITY_MARGIN;
}
