// The entry point poolwright/core: the evaluators, which use no Node module. Each index lists its exports by name.
export type { TaskControl } from "./src/control.js";
export { InputError, type KeyPath, LimitError } from "./src/errors.js";
export * from "./src/light-traffic/index.js";
export * from "./src/polymatroids/index.js";
export * from "./src/pools/index.js";
export * from "./src/pulling/index.js";
export * from "./src/simulation/index.js";
export * from "./src/systems/index.js";
