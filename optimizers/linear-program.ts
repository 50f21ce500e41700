// The one door to the two solvers. javascript-lp-solver is trusted only with small, well-scaled continuous programs,
// and only when its point passes a check; HiGHS takes the rest, and is the only one believed about infeasibility.
import type { Highs, InterruptCallbackEvent } from "highs";
import type { Model as SmallModel, SolveResult, SolverAPI } from "javascript-lp-solver";

/** min ≤ Σ_i values[i]·x[columns[i]] ≤ max. The columns are distinct, and a side left out is open. */
export interface Row {
  readonly columns: readonly number[];
  readonly values: readonly number[];
  readonly min?: number;
  readonly max?: number;
}

/** Minimize Σ_j cost[j]·x[j]. Scale it so that the coefficients and the variables are of order 1. */
export interface LinearProgram {
  readonly cost: readonly number[];
  /** Default 0. */
  readonly lower?: readonly number[];
  /** Default infinity. */
  readonly upper?: readonly number[];
  readonly integer?: readonly boolean[];
  readonly rows: readonly Row[];
}

export interface SolverLimits {
  /** In seconds. Where it bites, the answer depends on the machine. */
  readonly timeLimit?: number;
  /** Branch-and-bound nodes: a limit that gives the same answer everywhere. */
  readonly nodeLimit?: number;
  /** Polled during a solve, which gives up once it is true. */
  readonly stopped?: () => boolean;
  /** An integer program gives up, with its point, once it has one that costs less than this. */
  readonly enough?: number;
}

export interface LinearSolution {
  /** The first three are proven to the solver's tolerances. `gave-up` proves nothing, but may come with a point. */
  readonly status: "optimal" | "infeasible" | "unbounded" | "gave-up";
  /** A point that keeps every row to `TOLERANCE`, and every bound and integer exactly. */
  readonly point: readonly number[] | null;
  readonly value: number | null;
  /** A lower bound on the optimum, where one is known. */
  readonly bound: number | null;
  readonly solver: "javascript-lp-solver" | "highs";
}

const TOLERANCE = 1e-6;
const SMALL = { variables: 600, cells: 150_000, magnitude: 1e3 };
const OPEN = Number.POSITIVE_INFINITY;

export async function solveLinearProgram(program: LinearProgram, limits: SolverLimits = {}): Promise<LinearSolution> {
  const point = isSmall(program) ? checked(program, await solveSmall(program)) : null;
  if (!point) return solveWithHighs(program, limits);
  const value = costOf(program, point);
  return { status: "optimal", point, value, bound: value, solver: "javascript-lp-solver" };
}

function isSmall({ cost, lower = [], upper = [], integer, rows }: LinearProgram): boolean {
  const scaled = (value = 0): boolean =>
    value === 0 || (Math.abs(value) <= SMALL.magnitude && Math.abs(value) >= 1 / SMALL.magnitude);
  const side = (value = 0): boolean => Math.abs(value) === OPEN || scaled(value);
  return (
    !integer?.includes(true) &&
    cost.length <= SMALL.variables &&
    cost.length * (rows.length + upper.filter(Number.isFinite).length) <= SMALL.cells &&
    cost.every(scaled) &&
    lower.every((value) => value >= 0 && scaled(value)) &&
    upper.every(side) &&
    rows.every(({ values, min, max }) => values.every(scaled) && side(min) && side(max))
  );
}

async function solveSmall({ cost, lower, upper, rows }: LinearProgram): Promise<number[] | null> {
  const solver = (await import("javascript-lp-solver")).default as unknown as SolverAPI;
  const bounds = cost.map((_, j): Row => ({ columns: [j], values: [1], min: lower?.[j] || -OPEN, max: upper?.[j] }));
  // Names are generated, because some would collide with the keys of the solver's result.
  const model: SmallModel = {
    optimize: "cost",
    opType: "min",
    constraints: {},
    variables: Object.fromEntries(cost.map((value, j) => [`x${j}`, { cost: value }])),
    options: { presolve: false, exitOnCycles: true },
  };
  for (const [r, { columns, values, min = -OPEN, max = OPEN }] of [...rows, ...bounds].entries()) {
    if (min === -OPEN && max === OPEN) continue;
    model.constraints[`r${r}`] = { ...(min > -OPEN && { min }), ...(max < OPEN && { max }) };
    for (const [i, j] of columns.entries()) model.variables[`x${j}`][`r${r}`] = values[i];
  }
  const result = solver.Solve(model, 1e-9) as SolveResult;
  return result.feasible && result.bounded ? cost.map((_, j) => Number(result[`x${j}`] ?? 0)) : null;
}

let loaded: Promise<Highs> | undefined;

async function solveWithHighs(program: LinearProgram, limits: SolverLimits): Promise<LinearSolution> {
  loaded ??= import("highs").then((module) => (module.default as unknown as () => Promise<Highs>)());
  const highs = await loaded;
  const { cost, lower, upper, integer, rows } = program;
  const mixed = integer?.includes(true);
  const starts = [0];
  for (const [r, { columns }] of rows.entries()) starts.push(starts[r] + columns.length);
  const size = { numCols: cost.length, numRows: rows.length };
  const [indices, values] = [rows.flatMap((row) => row.columns), rows.flatMap((row) => row.values)];
  const { simplexInterrupt, ipmInterrupt, mipInterrupt } = highs.constants.callbackType;
  const poll = (event: InterruptCallbackEvent): undefined => {
    const sufficed = event.type === mipInterrupt && (event.data.mip_primal_bound ?? OPEN) < (limits.enough ?? -OPEN);
    if (sufficed || limits.stopped?.()) event.interrupt();
  };
  const callbacks = { [simplexInterrupt]: poll, [ipmInterrupt]: poll, [mipInterrupt]: poll };
  let model: ReturnType<Highs["createModel"]> | undefined;
  try {
    model = highs.createModel({
      ...size,
      colCost: cost,
      colLower: cost.map((_, j) => lower?.[j] ?? 0),
      colUpper: cost.map((_, j) => upper?.[j] ?? OPEN),
      rowLower: rows.map(({ min = -OPEN }) => min),
      rowUpper: rows.map(({ max = OPEN }) => max),
      matrix: { format: "csr", ...size, starts, indices, values },
      ...(mixed && { integrality: Int32Array.from(cost, (_, j) => (integer?.[j] ? 1 : 0)) }),
    });
    model.options.set({ output_flag: false, mip_rel_gap: 0, mip_abs_gap: 1e-9, mip_feasibility_tolerance: 1e-8 });
    if (Number.isFinite(limits.timeLimit)) model.options.set("time_limit", Math.max(limits.timeLimit ?? 0, 1e-3));
    if (limits.nodeLimit !== undefined) model.options.set("mip_max_nodes", limits.nodeLimit);
    const codes = highs.constants.modelStatus;
    let code = model.run(callbacks).modelStatus;
    if (code === codes.unboundedOrInfeasible) {
      // Presolve cannot tell these two apart, and the simplex method can.
      model.options.set("presolve", "off");
      code = model.run(callbacks).modelStatus;
    }
    const none = { point: null, value: null, bound: null, solver: "highs" } as const;
    if (code === codes.infeasible) return { ...none, status: "infeasible" };
    if (code === codes.unbounded) return { ...none, status: "unbounded" };
    const hasPoint = Number(model.info.get("primal_solution_status")) === 2;
    const point = hasPoint ? checked(program, [...model.getSolution().colValue]) : null;
    const value = point && costOf(program, point);
    if (point && code === codes.optimal) return { ...none, status: "optimal", point, value, bound: value };
    const bound = mixed ? Number(model.info.get("mip_dual_bound")) : Number.NaN;
    return { ...none, status: "gave-up", point, value, bound: Number.isFinite(bound) ? bound : null };
  } catch (error) {
    if (!(error instanceof highs.errors.HighsError)) throw error;
    return { status: "gave-up", point: null, value: null, bound: null, solver: "highs" };
  } finally {
    model?.dispose();
  }
}

/** A solver's point, moved onto its bounds and integers, or null if it then breaks a row. */
function checked({ lower, upper, integer, rows }: LinearProgram, given: readonly number[] | null): number[] | null {
  if (!given) return null;
  const point = given.map((value, j) =>
    Math.min(upper?.[j] ?? OPEN, Math.max(lower?.[j] ?? 0, integer?.[j] ? Math.round(value) : value)),
  );
  const holds = ({ columns, values, min = -OPEN, max = OPEN }: Row): boolean => {
    const total = columns.reduce((sum, j, i) => sum + values[i] * point[j], 0);
    const slack = TOLERANCE * Math.max(1, Math.abs(total));
    return total >= min - slack && total <= max + slack;
  };
  return point.every((value, j) => Math.abs(value - given[j]) <= TOLERANCE) && rows.every(holds) ? point : null;
}

function costOf({ cost }: LinearProgram, point: readonly number[]): number {
  return cost.reduce((total, value, j) => total + value * point[j], 0);
}
