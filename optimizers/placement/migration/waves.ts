// Packs moves into few waves. The moves of one wave can run at once.
import { hasCurrent, type Placement } from "../problem.js";
import type { Space } from "../space.js";
import { freshWaves } from "./fresh-waves.js";
import type { Move } from "./moves.js";
import { Packer, type Packing, type Step, type WaveLimits } from "./packer.js";
import { Detours, orderWithRoom } from "./unblock.js";

const MOST_REPACKED = 5000;

/** `moves` lead to `design`, best first. No step breaks a rule unless it says so. */
export function inWaves(space: Space, design: Placement, moves: readonly Move[], limits: WaveLimits): Step[] {
  if (moves.length > MOST_REPACKED && !hasCurrent(space.problem)) return freshWaves(space, moves, limits);
  const pack = (order: readonly Move[], options: Packing): Step[] =>
    new Packer(space, design, order, limits, options).run();
  const strained = (steps: readonly Step[]): number => steps.filter(({ strain }) => strain).length;
  const waves = (steps: readonly Step[]): number => steps.at(-1)?.wave ?? 0;
  let steps = pack(moves, {});
  if (moves.length <= MOST_REPACKED && waves(steps) > 1) {
    const tight = pack(moves, { busiestFirst: true });
    if (strained(tight) < strained(steps) || (strained(tight) === strained(steps) && waves(tight) < waves(steps)))
      steps = tight;
  }
  if (strained(steps) === 0) return steps;
  const inOrder = (floors: boolean): Step[] | undefined => {
    const order = orderWithRoom(space, design, moves, floors);
    return order && pack(order, { keepOrder: true });
  };
  for (const other of [
    () => inOrder(true),
    // Moves that run at once can keep a floor that none of them keeps alone.
    () => (space.tallies.some(({ least }) => least) ? inOrder(false) : undefined),
    () => pack(moves, { detours: new Detours(space, design) }),
  ]) {
    const tried = strained(steps) > 0 ? other() : undefined;
    if (tried && strained(tried) < strained(steps)) steps = tried;
  }
  return steps;
}
