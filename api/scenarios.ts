// The scenarios' public types. A released key keeps its released values, so that a program that reads it still
// compiles. A key that was added since is in both forms, and a value that was added is only in the `Any` form.
import type { NetworkScenario, PolymatroidScenario } from "../scenarios/network/schema.js";
import type { PoolScenario as AnyPoolScenario } from "../scenarios/pool/schema.js";
import type { PullingScenario as AnyPullingScenario } from "../scenarios/pulling/schema.js";
import type { Scenario as AnyScenario } from "../scenarios/schema.js";
import type { Policy } from "../src/policies/released.js";

/** `Wide` with other types for some keys, which stay optional if they were. */
type Narrowed<Wide, Types> = {
  [Key in keyof Wide]: Key extends keyof Types ? Types[Key] | Extract<Wide[Key], undefined> : Wide[Key];
};
type Row<List> = Extract<List, unknown[]>[number];

type Replicas = Exclude<NonNullable<AnyPoolScenario["optimize"]>["replicas"], string | undefined>;

type PoolKeys = {
  policy: Policy;
  servers: number | Narrowed<Row<AnyPoolScenario["servers"]>, { count: number }>[];
  jobs: Narrowed<Row<AnyPoolScenario["jobs"]>, { replicas: Replicas }>[];
  optimize: Narrowed<
    NonNullable<AnyPoolScenario["optimize"]>,
    {
      search: "placement" | "weights";
      objective: "mean-response-time" | "max-response-time" | "alpha";
      replicas: Replicas;
      spread: "zone";
    }
  >;
};

/** A pool scenario. `AnyPoolScenario` takes more values for some keys. */
export type PoolScenario = Narrowed<
  AnyPoolScenario,
  PoolKeys & { candidates: Narrowed<Row<AnyPoolScenario["candidates"]>, PoolKeys>[] }
>;

/** A pulling scenario with a count of servers. `AnyPullingScenario` also takes a list. */
export type PullingScenario = Narrowed<
  AnyPullingScenario,
  { servers: number; candidates: Narrowed<Row<AnyPullingScenario["candidates"]>, { servers: number }>[] }
>;

/** A scenario of any model. `AnyScenario` takes more values for some keys. */
export type Scenario = PoolScenario | NetworkScenario | PolymatroidScenario | PullingScenario;

declare const unspecified: unique symbol;

/**
 * What the functions take: any scenario. The mark, which no value has, tells this type from a program's own
 * `AnyScenario`, so that `ReturnType<typeof evaluate>` is still the released type.
 */
export type GivenScenario = AnyScenario & { readonly [unspecified]?: never };

/** `Wide` for a scenario that needs an `Any` type. `Released` for the others, and for `any` and `GivenScenario`. */
export type ByWidth<Given, Released, Wide> = Given extends Scenario
  ? Released
  : typeof unspecified extends keyof Given
    ? Released
    : Wide;
