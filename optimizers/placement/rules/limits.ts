import { formatNumber } from "../../../src/text.js";
import { resourceConstraint } from "./resource.js";
import type { Rule } from "./rule.js";

type Amounts = Readonly<Record<string, number>>;

declare module "../problem.js" {
  interface PlacementServer {
    readonly limits?: Amounts;
  }
  interface PlacementJob {
    readonly uses?: Amounts;
  }
}

function namesIn(lists: readonly (Amounts | undefined)[]): string[] {
  const names = new Set<string>();
  for (const amounts of lists) for (const name in amounts) names.add(name);
  return [...names].sort();
}

function amountIn(amounts: Amounts | undefined, name: string, otherwise: number): number {
  return amounts && Object.hasOwn(amounts, name) ? amounts[name] : otherwise;
}

/** Further resources, such as memory. A server that does not list one has no limit on it. */
export const limits: Rule = {
  bind: (problem) =>
    namesIn(problem.servers.map((server) => server.limits)).map((name) =>
      resourceConstraint(problem, {
        ...{ key: `limits.${name}`, words: `the servers' ${name}`, noun: name, format: formatNumber },
        amounts: problem.jobs.map(({ uses }) => amountIn(uses, name, 0)),
        limits: problem.servers.map((server) => amountIn(server.limits, name, Number.POSITIVE_INFINITY)),
      }),
    ),
  idleKeys: ({ servers, jobs }) => {
    const [limited, used] = [namesIn(servers.map((server) => server.limits)), namesIn(jobs.map(({ uses }) => uses))];
    return [
      ...used
        .filter((name) => !limited.includes(name))
        .map((name) => `"uses.${name}" changes nothing, as no server has "limits.${name}".`),
      ...limited
        .filter((name) => !used.includes(name))
        .map((name) => `"limits.${name}" changes nothing, as no job has "uses.${name}".`),
    ];
  },
};
