const FEW = 12;

/** Sorts keys with a value each, in linear time when they are spread out, and allocates nothing. */
export class KeySorter {
  /** The input, filled by the caller. */
  readonly keys: Float64Array;
  readonly values: Float64Array;
  /** The output, by rising key. */
  readonly sortedKeys: Float64Array;
  readonly sortedValues: Float64Array;
  private readonly counts: Int32Array;

  constructor(most: number) {
    this.keys = new Float64Array(most);
    this.values = new Float64Array(most);
    this.sortedKeys = new Float64Array(most);
    this.sortedValues = new Float64Array(most);
    this.counts = new Int32Array(2 * most + 2);
  }

  sort(length: number): void {
    const { sortedKeys, sortedValues } = this;
    const keys = length > FEW ? sortedKeys : this.keys;
    const values = length > FEW ? sortedValues : this.values;
    if (length > FEW) this.distribute(length);
    let allowed = 64 * length;
    for (let i = 0; i < length; i++) {
      const key = keys[i];
      const value = values[i];
      let at = i;
      for (; at > 0 && sortedKeys[at - 1] > key; at--) {
        sortedKeys[at] = sortedKeys[at - 1];
        sortedValues[at] = sortedValues[at - 1];
      }
      sortedKeys[at] = key;
      sortedValues[at] = value;
      allowed -= i - at;
      if (allowed < 0) {
        this.sortByComparison(length);
        return;
      }
    }
  }

  /** Puts the keys nearly in order, by buckets of equal width. */
  private distribute(length: number): void {
    const { keys, values, sortedKeys, sortedValues, counts } = this;
    let low = keys[0];
    let high = low;
    for (let i = 1; i < length; i++) {
      if (keys[i] < low) low = keys[i];
      if (keys[i] > high) high = keys[i];
    }
    const buckets = 2 * length;
    const scale = high > low ? (buckets - 1) / (high - low) : 0;
    for (let b = 0; b <= buckets; b++) counts[b] = 0;
    for (let i = 0; i < length; i++) counts[(((keys[i] - low) * scale) | 0) + 1]++;
    for (let b = 1; b < buckets; b++) counts[b] += counts[b - 1];
    for (let i = 0; i < length; i++) {
      const at = counts[((keys[i] - low) * scale) | 0]++;
      sortedKeys[at] = keys[i];
      sortedValues[at] = values[i];
    }
  }

  /** For keys so bunched that insertion would take quadratic time. */
  private sortByComparison(length: number): void {
    const { keys, values, sortedKeys, sortedValues } = this;
    const order = this.counts.subarray(0, length);
    for (let i = 0; i < length; i++) order[i] = i;
    order.sort((a, b) => keys[a] - keys[b]);
    for (let i = 0; i < length; i++) {
      sortedKeys[i] = keys[order[i]];
      sortedValues[i] = values[order[i]];
    }
  }
}
