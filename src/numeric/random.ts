import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";

/** MurmurHash3's finalizer: every input bit changes about half of the output bits. */
function scramble(word: number): number {
  const a = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}

/** A seeded xoroshiro128+ stream. `new Random(seed, 3)` is independent of `new Random(seed, 4)`. */
export class Random {
  private readonly generator: ReturnType<typeof xoroshiro128plusFromState>;

  constructor(seed: number, ...stream: readonly number[]) {
    // Unmixed, small seeds would all start with the same few draws.
    const words = [seed | 0, Math.floor(seed / 2 ** 32), ...stream];
    const state = [1, 2, 3, 4].map((lane) =>
      words.reduce((hash, word) => scramble(hash + scramble(word + 0x9e3779b9)), Math.imul(lane, 0x9e3779b9)),
    );
    this.generator = xoroshiro128plusFromState(state);
  }

  /** Uniform on [0, 1). */
  uniform(): number {
    return uniformFloat64(this.generator);
  }

  /** Uniform on 0 to `count` − 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Exponential with mean 1. */
  exponential(): number {
    return -Math.log(1 - this.uniform());
  }

  /** Standard normal, by the Box–Muller transform. */
  normal(): number {
    return Math.sqrt(2 * this.exponential()) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** Shuffles in place and returns its argument. */
  shuffle<List extends { length: number; [index: number]: unknown }>(items: List): List {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      const held = items[i];
      items[i] = items[j];
      items[j] = held;
    }
    return items;
  }
}
