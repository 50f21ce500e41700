const MEGABYTE = 2 ** 20;

/** Limits on what is read. Each evaluator states its own limit on work. */
export const INPUT_LIMITS = {
  fileBytes: 64 * MEGABYTE,
  tableBytes: 256 * MEGABYTE,
  /** Node holds no longer text. */
  dumpBytes: 500 * MEGABYTE,
  /** YAML is some fifty times slower to parse than JSON or a table. */
  yamlBytes: 12 * MEGABYTE,
  workbookBytes: 200 * MEGABYTE,
  nesting: 40,
  /** Values that YAML aliases may expand to, in all. */
  aliasedValues: 1_000_000,
  rows: 1_000_000,
  columns: 1_000,
  cells: 50_000_000,
  /** Jobs times profiles, which is also the most rows of a table of profiles in the long form. */
  profileRates: 5_000_000,
  profileColumns: 100_000,
  servers: 2_000_000,
  workers: 100_000,
  /** Pairs of a job class and one of its servers. */
  assignments: 20_000_000,
  nameLength: 1_000,
  candidates: 50,
  loads: 200,
  /** Rates, work and sizes lie within this factor of 1, so that their products stay in range. */
  magnitude: 1e30,
} as const;
