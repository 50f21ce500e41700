/** One measured figure beside its target. */
export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  readonly atMost?: number;
  readonly atLeast?: number;
}

/** A seeded benchmark. Each runs in a process of its own, so that its peak memory is its own. */
export interface Benchmark {
  readonly name: string;
  /** It throws when an answer is wrong. */
  run(): Figure[] | Promise<Figure[]>;
}

export async function timed<Value>(work: () => Value | Promise<Value>): Promise<{ value: Value; seconds: number }> {
  const start = performance.now();
  const value = await work();
  return { value, seconds: (performance.now() - start) / 1000 };
}

export function peakMegabytes(): number {
  return process.resourceUsage().maxRSS / 1024;
}

export function checkClose(name: string, actual: number | null, expected: number, tolerance = 1e-9): void {
  if (actual === null || !(Math.abs(actual - expected) <= tolerance * Math.abs(expected))) {
    throw new Error(`${name} is ${actual}, expected ${expected} within ${tolerance}`);
  }
}
