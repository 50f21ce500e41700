import { InputError, type KeyPath } from "../errors.js";
import { StateCursor, stridesOf } from "./states.js";

/** A rank may miss a property by this share, which covers tables written with ten digits or more. */
const ROUNDING = 1e-9;

/** How the caller's user knows the rank of a state: its name in a message, and its place in the input. */
export type NameRank = (active: readonly number[]) => { readonly label: string; readonly path: KeyPath };

/** Checks that the ranks of all states define a polymatroid, in O(states × classes²). Local steps are enough. */
export function checkRanks(counts: readonly number[], ranks: Float64Array, nameRank: NameRank): void {
  const strides = stridesOf(counts);
  const nameOf = (state: number): ReturnType<NameRank> =>
    nameRank(counts.map((count, k) => Math.floor(state / strides[k]) % (count + 1)));
  const entry = (state: number): string => `${nameOf(state).label} = ${ranks[state]}`;
  const refuse = (state: number, problem: string, mend: string): never => {
    throw new InputError(problem, mend, nameOf(state).path);
  };

  const bad = ranks.findIndex((rank) => !Number.isFinite(rank));
  if (bad >= 0) refuse(bad, `${nameOf(bad).label} is not a finite number.`, "Give a number for every state.");
  if (ranks[0] !== 0) refuse(0, `The rank is not normalized: ${entry(0)}.`, "With no member active, it must be 0.");
  const fall = findFall(counts, ranks);
  if (fall) {
    const problem = `The rank is not monotone: ${entry(fall[1])} is below ${entry(fall[0])}.`;
    refuse(fall[1], problem, "One more active member must not lower it.");
  }
  const rise = findGrowingGain(counts, ranks);
  if (rise) {
    const [base, first, second, both] = rise.map(entry);
    const problem = `The rank is not submodular: it gains more from ${second} to ${both} than from ${base} to ${first}.`;
    refuse(rise[3], problem, "A member must add no more to a larger set than to a smaller one.");
  }
  const unserved = strides.find((state) => ranks[state] <= 0);
  if (unserved) refuse(unserved, `${entry(unserved)}, so that member is never served.`, "Give it a rank above 0.");
}

/** A state and the next one up in some class, whose rank is lower. */
function findFall(counts: readonly number[], ranks: Float64Array): [number, number] | null {
  for (const [k, stride] of stridesOf(counts).entries()) {
    const block = stride * (counts[k] + 1);
    for (let start = 0; start < ranks.length; start += block) {
      for (let state = start; state < start + block - stride; state++) {
        if (ranks[state + stride] < ranks[state] * (1 - ROUNDING)) return [state, state + stride];
      }
    }
  }
  return null;
}

/** A state, the states with one more member in two ways, and the state with both, whose rank is too high. */
function findGrowingGain(counts: readonly number[], ranks: Float64Array): number[] | null {
  const strides = stridesOf(counts);
  const cursor = new StateCursor(counts, counts, "empty");
  const open = new Int32Array(counts.length);
  for (let state = 0; state < ranks.length - 1; state++, cursor.up()) {
    let opened = 0;
    for (let k = 0; k < counts.length; k++) {
      const room = counts[k] - cursor.active[k];
      if (room === 0) continue;
      const first = state + strides[k];
      const gain = ranks[first] - ranks[state];
      open[opened++] = strides[k];
      // A class pairs with itself only if it has room for two more.
      for (let i = room > 1 ? opened - 1 : opened - 2; i >= 0; i--) {
        const [second, both] = [state + open[i], first + open[i]];
        if (ranks[both] * (1 - ROUNDING) - ranks[second] > gain) return [state, first, second, both];
      }
    }
  }
  return null;
}
