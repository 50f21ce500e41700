import * as z from "zod";
import { INPUT_LIMITS } from "./limits.js";

const { magnitude } = INPUT_LIMITS;

export const name = z.string().min(1).max(INPUT_LIMITS.nameLength).meta({ id: "name" });
export const nonNegative = z
  .number()
  .min(0)
  .max(magnitude)
  .refine((value) => value <= 0 || value >= 1 / magnitude, `Use larger units, to keep it above ${1 / magnitude}.`);
export const positive = nonNegative.positive();
export const share = z.number().min(0).max(1);
export const count = z.int().min(1);

/** A list that a file may give as the path of a table. Tables are read before validation. */
export function table<Row extends z.ZodType>(row: Row): z.ZodArray<Row> {
  return z.array(row).min(1).max(INPUT_LIMITS.rows).meta({ table: true });
}

const TIME_UNITS = ["ns", "us", "ms", "s", "min", "h", "day"] as const;
export type TimeUnit = (typeof TIME_UNITS)[number];

/** Keys that every model has. */
export const header = {
  $schema: z.string().optional(),
  version: z.literal(1).optional(),
  name: name.optional().describe("The report's title."),
  timeUnit: z.enum(TIME_UNITS).optional().describe("Rates are per this unit, so reports can give times with units."),
};

export const loads = z.array(positive).min(1).max(INPUT_LIMITS.loads).optional().describe("The loads to compare at.");

/** Named variations of a scenario, each with keys that replace the scenario's own. */
export function candidates<Keys extends z.ZodRawShape>(keys: Keys) {
  const candidate = z.strictObject({ name, ...keys });
  return z.array(candidate).min(1).max(INPUT_LIMITS.candidates).optional().describe("The designs to compare.");
}
