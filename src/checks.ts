import { InputError, type KeyPath } from "./errors.js";

export function requirePositive(value: number, path: KeyPath): void {
  if (!(Number.isFinite(value) && value > 0)) throw new InputError(`Got ${value}.`, "Give a number above 0.", path);
}

export function requireNonNegative(value: number, path: KeyPath): void {
  if (!(Number.isFinite(value) && value >= 0)) throw new InputError(`Got ${value}.`, "Give a number, 0 or more.", path);
}

export function requireInteger(value: number, least: number, most: number, path: KeyPath): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  const range = most === Number.POSITIVE_INFINITY ? `${least} or more` : `from ${least} to ${most}`;
  throw new InputError(`Got ${value}.`, `Give a whole number, ${range}.`, path);
}
