/** The keys of `optimize` that belong to `search: weights`. */
export const weightsKeys = {};
