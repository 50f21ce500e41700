import { InputError, LimitError } from "../../src/errors.js";
import { range, sum } from "../../src/numeric/arrays.js";
import { Random } from "../../src/numeric/random.js";
import { gridColumns, hypercubeEdges, regularEdges, runs, torusEdges } from "../../src/pools/structure/shapes.js";
import { formatCount } from "../../src/text.js";
import { INPUT_LIMITS } from "../limits.js";
import { quote } from "../suggest.js";
import type { ServerEntry, Topology } from "./schema.js";
import type { ServerList } from "./servers.js";

/** A set of servers that takes a share of a job's or a topology's traffic. */
export interface Option {
  readonly name: string;
  readonly servers: readonly number[];
  /** Not yet normalized. */
  readonly weight: number;
  readonly min?: number;
  readonly max?: number;
}

type ListedTopology = Exclude<Topology, { shape: "random" }>;
type Edges = Extract<Topology, { shape: "edges" }>["edges"];

const MOST_REGULAR_EDGES = 500_000;

function endsOf(edge: Edges[number]): string[] {
  return Array.isArray(edge) ? edge : [edge.source, edge.target];
}

/** The servers of a topology that implies them. */
export function impliedServers(topology: Topology | undefined): number | ServerEntry[] | undefined {
  if (topology?.shape === "edges") return [...new Set(topology.edges.flatMap(endsOf))].map((name) => ({ name }));
  return topology && "rows" in topology ? topology.rows * topology.columns : undefined;
}

/** The classes of any topology but the random one, which is never listed. */
export function topologyOptions(topology: ListedTopology, servers: ServerList, seed: number): Option[] {
  const { count } = servers;
  const refuse = (problem: string, mend: string, key: string): never => {
    throw new InputError(problem, mend, ["topology", key]);
  };
  const named = (sets: number[][], weight: (i: number) => number = () => 1): Option[] =>
    sets.map((set, i) => {
      const ends = set.length > 2 ? [set[0], set[set.length - 1]] : set;
      return {
        name: ends.map((k) => servers.name(k)).join(set.length > 2 ? ".." : "+"),
        servers: set,
        weight: weight(i),
      };
    });
  if ("degree" in topology && topology.degree > count) {
    refuse(`A degree of ${topology.degree} is more than the ${count} servers.`, `Give at most ${count}.`, "degree");
  }
  if ("rows" in topology && topology.rows * topology.columns !== count) {
    const cells = topology.rows * topology.columns;
    refuse(
      `${topology.rows} rows of ${topology.columns} need ${cells} servers, not ${count}.`,
      "Make them agree.",
      "rows",
    );
  }

  switch (topology.shape) {
    case "ring": {
      const { degree, epsilon } = topology;
      if (epsilon !== undefined && (degree !== 2 || count % 2 === 1)) {
        refuse("Alternating shares need degree 2 and an even number of servers.", "Give those, or drop it.", "epsilon");
      }
      checkSize(count, degree);
      const weight = (i: number): number => (epsilon === undefined ? 1 : i % 2 === 1 ? epsilon : 1 - epsilon);
      return degree === count ? named([range(count)]) : named(runs(count, degree, count), weight);
    }
    case "line":
      checkSize(count - topology.degree + 1, topology.degree);
      return named(runs(count, topology.degree, count - topology.degree + 1));
    case "partition":
      if (count % topology.degree !== 0) {
        refuse(
          `${count} servers do not split into groups of ${topology.degree}.`,
          `Give a divisor of ${count}.`,
          "degree",
        );
      }
      checkSize(count / topology.degree, topology.degree);
      return named(runs(count, topology.degree, count / topology.degree, topology.degree));
    case "grid": {
      const { rows, columns, rowShare = 0.5 } = topology;
      const label = (sets: number[][], word: string, share: number): Option[] =>
        sets.map((set, i) => ({ name: `${word}-${i + 1}`, servers: set, weight: share / sets.length }));
      return [
        ...label(runs(count, columns, rows, columns), "row", rowShare),
        ...label(gridColumns(rows, columns), "column", 1 - rowShare),
      ];
    }
    case "hypercube": {
      const dimensions = Math.round(Math.log2(count));
      if (count < 2 || 2 ** dimensions !== count) {
        refuse(`A hypercube cannot have ${count} servers.`, "Give a power of two, such as 8 or 16.", "shape");
      }
      checkSize((count * dimensions) / 2, 2);
      return named(hypercubeEdges(dimensions));
    }
    case "torus":
      if (count < 2) refuse("A torus of one server has no edge.", "Give more rows or columns.", "rows");
      checkSize(2 * count, 2);
      return named(torusEdges(topology.rows, topology.columns));
    case "regular": {
      const { neighbours } = topology;
      if (neighbours >= count || (neighbours * count) % 2 === 1) {
        const mend = "Give fewer neighbours than servers, with an even product of the two.";
        refuse(`No graph has ${count} servers with ${neighbours} neighbours each.`, mend, "neighbours");
      }
      checkSize((count * neighbours) / 2, 2, MOST_REGULAR_EDGES);
      return named(regularEdges(count, neighbours, new Random(seed)));
    }
    case "edges":
      return edgeOptions(topology.edges, servers);
  }
}

function checkSize(classes: number, degree: number, mostClasses: number = INPUT_LIMITS.rows): void {
  if (classes <= mostClasses && classes * degree <= INPUT_LIMITS.assignments) return;
  const limits = `${formatCount(mostClasses)} classes and ${formatCount(INPUT_LIMITS.assignments)} class-server pairs`;
  const problem = `It makes ${formatCount(classes)} classes of ${formatCount(degree)} servers; the limits are ${limits}.`;
  throw new LimitError(problem, "Use fewer servers or a lower degree.", ["topology"]);
}

function edgeOptions(edges: Edges, servers: ServerList): Option[] {
  const seen = new Set<string>();
  const options = edges.map((edge, i): Option => {
    const path = ["topology", "edges", i];
    const set = servers.resolve(endsOf(edge), path);
    const name = endsOf(edge).join("+");
    const key = set.toSorted((a, b) => a - b).join();
    if (seen.has(key))
      throw new InputError(`The edge ${quote(name)} is repeated.`, "List each edge once, in either direction.", path);
    seen.add(key);
    const { weight = 1, min, max } = Array.isArray(edge) ? {} : edge;
    return { name, servers: set, weight, min, max };
  });
  if (sum(options.map(({ weight }) => weight)) > 0) return options;
  throw new InputError("Every weight is 0.", "Give some edge a weight above 0.", ["topology", "edges"]);
}
