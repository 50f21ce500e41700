import { setFlagsFromString } from "node:v8";

/** By default V8 lets the heap grow to four times what is in use, which triples the memory of a large run. */
export function keepHeapSmall(): void {
  setFlagsFromString("--heap-growing-percent=35");
}
