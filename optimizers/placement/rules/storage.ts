import { formatNumber, formatSize } from "../../../src/text.js";
import type { PlacementProblem } from "../problem.js";
import { type Resource, resourceConstraint } from "./resource.js";
import type { Rule } from "./rule.js";

declare module "../problem.js" {
  interface PlacementServer {
    readonly storage?: number;
    readonly reserved?: number;
  }
  interface Settings {
    readonly maxFill?: number;
    readonly sizeUnit?: "bytes";
  }
}

/** Undefined if no server has a limit. `maxFill` and `reserved` are parts of this one limit. */
export function diskOf({ servers, jobs, settings: { maxFill = 1, sizeUnit } }: PlacementProblem): Resource | undefined {
  if (servers.every((server) => server.storage === undefined)) return undefined;
  const reserves = servers.some(({ reserved }) => reserved) ? ", other data included" : "";
  return {
    key: "storage",
    words: `${maxFill < 1 ? `at most ${formatNumber(100 * maxFill)}% of ` : ""}the servers' storage${reserves}`,
    noun: "storage",
    amounts: jobs.map(({ size }) => size),
    limits: servers.map((server) => (server.storage ?? Number.POSITIVE_INFINITY) * maxFill),
    taken: servers.map(({ reserved = 0 }) => reserved),
    setting: (used) => used / maxFill,
    format: (size) => formatSize(size, sizeUnit),
  };
}

export const storage: Rule = {
  bind: (problem) => [diskOf(problem) ?? []].flat().map((disk) => resourceConstraint(problem, disk)),
  idleKeys: ({ servers, settings }) =>
    [
      settings.maxFill !== undefined &&
        servers.every((server) => server.storage === undefined) &&
        '"maxFill" changes nothing, as no server has "storage".',
      servers.some((server) => server.reserved && server.storage === undefined) &&
        '"reserved" changes nothing on a server with no "storage".',
    ].filter((note) => note !== false),
};
