/**
 * Counts of times in buckets of equal relative width, for several rows. Each doubling that a row has met has a page
 * of `perPage` buckets, so memory follows the spread of the times and not their number.
 */
export interface Histogram {
  readonly perPage: number;
  /** From `row × EXPONENTS + exponent` to the page's start in `counts`. */
  readonly pages: Map<number, number>;
  counts: Uint32Array;
}

const EXPONENTS = 2048;
const BIAS = 1023;
const bits = new DataView(new ArrayBuffer(8));

/** Many rows get wider buckets: each then has few samples, whose noise is wider still. */
export function emptyHistogram(rows: number): Histogram {
  const perPage = 2 ** Math.min(10, Math.max(5, Math.floor(Math.log2(32_768 / rows))));
  return { perPage, pages: new Map(), counts: new Uint32Array(16 * perPage) };
}

export function addTime(histogram: Histogram, row: number, time: number): void {
  // A double's exponent is the page, and the top bits of its fraction are the bucket.
  bits.setFloat64(0, time);
  const high = bits.getInt32(0);
  const key = row * EXPONENTS + ((high >>> 20) & (EXPONENTS - 1));
  const start = histogram.pages.get(key) ?? addPage(histogram, key);
  histogram.counts[start + (((high & 0xfffff) * histogram.perPage) >>> 20)]++;
}

function addPage(histogram: Histogram, key: number): number {
  const start = histogram.pages.size * histogram.perPage;
  if (start === histogram.counts.length) {
    const wider = new Uint32Array(2 * start);
    wider.set(histogram.counts);
    histogram.counts = wider;
  }
  histogram.pages.set(key, start);
  return start;
}

/** Where a share of the pooled samples lies. */
export interface Quantile {
  readonly time: number;
  readonly bucketWidth: number;
  /** How many samples each replication has up to `time`. */
  readonly below: Float64Array;
}

/** The histograms of all replications, read together. */
export class PooledHistogram {
  private readonly exponents = new Map<number, number[]>();

  constructor(private readonly parts: readonly Histogram[]) {
    const keys = new Set(parts.flatMap(({ pages }) => [...pages.keys()]));
    for (const key of Float64Array.from(keys).sort()) {
      const row = Math.floor(key / EXPONENTS);
      if (!this.exponents.has(row)) this.exponents.set(row, []);
      this.exponents.get(row)?.push(key % EXPONENTS);
    }
  }

  /** The times with `ranks` samples at or below them, by interpolation in a bucket. A rank past the last gives the top. */
  quantiles(row: number, ranks: readonly number[]): Quantile[] {
    const { parts } = this;
    const { perPage } = parts[0];
    const found: Quantile[] = [];
    const order = ranks.map((_, i) => i).sort((a, b) => ranks[b] - ranks[a]);
    const below = new Float64Array(parts.length);
    const here = new Float64Array(parts.length);
    let [passed, top, topWidth] = [0, 0, 0];
    for (const exponent of this.exponents.get(row) ?? []) {
      const starts = parts.map(({ pages }) => pages.get(row * EXPONENTS + exponent) ?? -1);
      const floor = exponent === 0 ? 0 : 2 ** (exponent - BIAS);
      const bucketWidth = floor / perPage;
      for (let bucket = 0; bucket < perPage && order.length > 0; bucket++) {
        let count = 0;
        for (let r = 0; r < parts.length; r++) {
          here[r] = starts[r] < 0 ? 0 : parts[r].counts[starts[r] + bucket];
          count += here[r];
        }
        if (count === 0) continue;
        while (order.length > 0 && ranks[order[order.length - 1]] <= passed + count) {
          const i = order.pop() as number;
          const part = Math.max(0, ranks[i] - passed) / count;
          const time = floor + (bucket + part) * bucketWidth;
          found[i] = { time, bucketWidth, below: below.map((before, r) => before + part * here[r]) };
        }
        for (let r = 0; r < parts.length; r++) below[r] += here[r];
        passed += count;
        top = floor + (bucket + 1) * bucketWidth;
        topWidth = bucketWidth;
      }
    }
    for (const i of order) found[i] = { time: top, bucketWidth: topWidth, below };
    return found;
  }
}
