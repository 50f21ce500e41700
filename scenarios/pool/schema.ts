import * as z from "zod";
import { comparison } from "../comparison/schema.js";
import { candidates, count, header, loads, name, nonNegative, positive, share, table } from "../fields.js";
import { INPUT_LIMITS } from "../limits.js";
import { placementKeys, replicas } from "../placement/schema.js";
import { service, simulate } from "../simulation/schema.js";
import { profiles, target } from "./planning-schema.js";

const serverCount = count.max(INPUT_LIMITS.servers);
const whole = z.int().min(0);
const amounts = z.record(z.string(), nonNegative);
const names = z.array(name);
const weighted = { weight: nonNegative.optional(), min: share.optional(), max: share.optional() };

const server = z.strictObject({
  name,
  count: z
    .union([serverCount, z.strictObject({ min: whole.optional(), max: whole.max(INPUT_LIMITS.servers) })])
    .optional()
    .describe('Makes servers name-1, name-2 and so on. A range is for "search: servers".'),
  cost: nonNegative.optional().describe('The price of one such server, for "search: servers". Default 1.'),
  rate: positive.optional().describe("Work done per unit of time, by all its workers. Default: its workers."),
  workers: count.max(INPUT_LIMITS.workers).optional().describe("How many requests it runs at once. Default 1."),
  zone: name.optional(),
  storage: nonNegative.optional().describe("The total size of the jobs that it can hold."),
  reserved: nonNegative.optional().describe("The part of its storage that other data takes."),
  limits: amounts.optional().describe("Further resources, such as memory, that the copies on it share."),
  minCopies: whole.optional().describe("The fewest copies that it holds."),
  maxCopies: whole.optional().describe("The most copies that it holds."),
  drain: z.boolean().optional().describe("A placement must leave it empty."),
  down: z.boolean().optional().describe("It serves nothing. A placement moves all but pinned jobs off it."),
});

const job = z.strictObject({
  name,
  rate: nonNegative.describe("Reads per unit of time."),
  work: positive.optional().describe("Mean work of one read. Default 1."),
  writeRate: nonNegative.optional().describe("Writes per unit of time. Each visits every copy in turn."),
  writeWork: positive.optional().describe("Mean work of a write at one copy. Default: work."),
  servers: names.optional().describe("The servers that hold its data."),
  options: z
    .array(z.union([names.min(1), z.strictObject({ servers: names.min(1), ...weighted })]))
    .min(1)
    .optional()
    .describe("Server sets over which its traffic is split."),
  size: nonNegative.optional().describe("Storage that one copy takes. Default 1."),
  uses: amounts.optional().describe("What one copy takes of each of the servers' limits."),
  group: name.optional().describe("Its topic, index or tenant, for maxPerGroup."),
  layer: name.optional().describe("Jobs of different layers never run at the same time or compete for room."),
  replicas: replicas.optional(),
  allowed: names.optional().describe("The only servers that a placement may use."),
  pinned: z.boolean().optional().describe("A placement must keep its servers."),
});

const degree = z.union([count, z.record(z.string(), z.int().min(0))]);
const edge = z.union([names.min(2), z.strictObject({ source: name, target: name, ...weighted })]);

const topology = z.discriminatedUnion("shape", [
  z.strictObject({
    shape: z.literal("random"),
    degree: degree.optional(),
    types: z
      .array(z.strictObject({ name, share: nonNegative, degree }))
      .min(1)
      .optional(),
  }),
  z.strictObject({ shape: z.literal("ring"), degree: count, epsilon: share.optional() }),
  z.strictObject({ shape: z.literal("line"), degree: count }),
  z.strictObject({ shape: z.literal("partition"), degree: count }),
  z.strictObject({ shape: z.literal("grid"), rows: count, columns: count, rowShare: share.optional() }),
  z.strictObject({ shape: z.literal("hypercube") }),
  z.strictObject({ shape: z.literal("torus"), rows: count, columns: count }),
  z.strictObject({ shape: z.literal("regular"), neighbours: count }),
  z.strictObject({ shape: z.literal("edges"), edges: table(edge) }),
]);

const include = z.strictObject({
  alpha: z.int().min(0).optional().describe("Light-traffic coefficients up to this order."),
  distribution: z.int().min(0).optional().describe("The law of the job count up to this count."),
  percentiles: z.array(z.number().gt(0).lt(100)).max(100).optional().describe("Response-time percentiles."),
  polynomial: z.int().min(0).optional().describe("The light-traffic polynomial of this order."),
  failures: z.enum(["server", "zone"]).optional().describe("Delay after the loss of each server or zone."),
});

const optimize = z.strictObject({
  search: z.enum(["placement", "weights", "servers"]).optional(),
  objective: z.enum(["mean-response-time", "max-response-time", "alpha"]).optional(),
  percentile: z.number().gt(0).lt(100).optional().describe("The level of the objective percentile. Default 99."),
  order: count.optional().describe("The q of the objective alpha. Default 2."),
  maxBottleneckLoad: z.number().gt(0).lt(1).optional().describe("The cap on the bottleneck's load."),
  ...placementKeys,
});

const keys = {
  policy: z
    .enum([
      "balanced-fairness",
      "cancel-on-complete",
      "cancel-on-start",
      "join-idle-queue",
      "join-shortest-queue",
      "random",
    ])
    .optional(),
  load: positive.optional().describe("Scales all job rates so that total traffic / total capacity is this."),
  servers: z.union([serverCount, table(server)]).optional(),
  jobs: table(job).optional(),
  topology: topology.optional(),
  service: service.optional().describe("The law of request sizes, scaled to each job's work. Default exponential."),
  profiles: profiles.optional().describe("Other sets of rates, all of which one placement must serve."),
  target: target.optional().describe("The most delay or load that is acceptable."),
  include: include.optional(),
  method: z.enum(["auto", "exact", "sampled"]).optional(),
  precision: z
    .number()
    .min(1e-4)
    .max(0.1)
    .optional()
    .describe("The relative half-width that sampling aims for. Default 0.0025."),
  optimize: optimize.optional(),
  simulate: simulate.optional(),
};

export const poolSchema = z.strictObject({
  ...header,
  model: z.literal("pool"),
  system: z.enum(["kafka", "elasticsearch", "experts"]).optional().describe("The system that a plan is written for."),
  sizeUnit: z.literal("bytes").optional().describe("Says that sizes are bytes, so that reports give them with units."),
  assumptions: z.array(name).max(100).optional().describe("What the figures rest on. Reports repeat each."),
  ...keys,
  loads,
  candidates: candidates(keys),
  compare: comparison.optional(),
});

export type PoolScenario = z.infer<typeof poolSchema>;
/** As a file gives it, where `count` may be a range. */
export type ServerKind = z.infer<typeof server>;
export type ServerEntry = Omit<ServerKind, "count"> & { count?: number };
export type JobEntry = z.infer<typeof job>;
export type Topology = z.infer<typeof topology>;
