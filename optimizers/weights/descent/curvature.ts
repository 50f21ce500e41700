import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { largest, smallest, sum } from "../../../src/numeric/arrays.js";
import type { ShareSpace } from "../space.js";
import type { Effort } from "./effort.js";
import type { Goal } from "./goal.js";

/** The coordinates sum to about 1. This step balances rounding against the third derivative. */
const DIFFERENCE = 3e-8;
/** A Newton step treats flatter directions as this curved, against the greatest second derivative. */
const FLATTEST = 1e-7;

/** The Hessian of a merit on the moves that trade traffic within some groups of coordinates. */
export class Curvature {
  /** The least eigenvalue, against the greatest second derivative or, where all is nearly flat, against the value. */
  readonly least: number;
  private readonly members: number[];
  private readonly leastVector: number[];
  /** With negative eigenvalues reflected, so that a Newton step leads downhill near a saddle too. */
  private readonly inverse: number[][];

  private constructor(
    private readonly groups: readonly number[][],
    hessian: Matrix,
    value: number,
  ) {
    this.members = groups.flat();
    const scale = Math.max(largest(hessian.diag().map(Math.abs)), Math.abs(value));
    const traded = this.centred(Matrix.add(hessian, hessian.transpose()).div(2 * scale));
    // The moves that change a group's total get the eigenvalue 1, which keeps them apart from flat trades.
    const identity = Matrix.eye(this.members.length);
    traded.add(identity).sub(this.centred(identity));
    const { realEigenvalues: values, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(traded, {
      assumeSymmetric: true,
    });
    this.least = smallest(values);
    this.leastVector = vectors.getColumn(values.indexOf(this.least));
    const reflected = values.map((value) => scale * Math.max(Math.abs(value), FLATTEST));
    this.inverse = this.centred(vectors.clone().divRowVector(reflected).mmul(vectors.transpose())).to2DArray();
  }

  static cost(goal: Goal, size: number): number {
    return size * goal.cost + 25 * size ** 3 + 2000 * size ** 2;
  }

  /** By differences of the exact gradient. Null if the effort runs out, or the point is at the edge of stability. */
  static measure(goal: Goal, point: Float64Array, groups: readonly number[][], effort: Effort): Curvature | null {
    const members = groups.flat();
    const base = effort.allows(Curvature.cost(goal, members.length)) ? goal.merit(point) : null;
    if (!base) return null;
    const rows: number[][] = [];
    for (const e of members) {
      const moved = effort.allows() ? goal.merit(point.with(e, point[e] + DIFFERENCE)) : null;
      if (!moved) return null;
      effort.spend(Curvature.cost(goal, members.length) / members.length);
      rows.push(members.map((f) => (moved.gradient[f] - base.gradient[f]) / DIFFERENCE));
    }
    return new Curvature(groups, new Matrix(rows), base.value);
  }

  /** `point` moved by `length` in the direction of least curvature. */
  alongLeast(point: Float64Array, length: number): Float64Array {
    const moved = point.slice();
    for (const [i, e] of this.members.entries()) moved[e] += length * this.leastVector[i];
    return moved;
  }

  /** Heads for the least point of the quadratic model. A coordinate that meets a bound stays there. */
  newtonPoint({ lower, upper }: ShareSpace, from: Float64Array, gradient: Float64Array, effort: Effort): Float64Array {
    const { members } = this;
    const inverse = this.inverse.map((row) => Float64Array.from(row));
    const point = from.slice();
    const step = inverse.map((row) => -sum(row.map((entry, j) => entry * gradient[members[j]])));
    for (let met = 0; met < members.length; met++) {
      effort.spend(3 * members.length ** 2);
      const bounds = members.map((e, i) => (step[i] < 0 ? lower[e] : upper[e]));
      const room = members.map((e, i) => (step[i] === 0 ? 1 : Math.abs((bounds[i] - point[e]) / step[i])));
      const part = Math.min(1, smallest(room));
      for (const [i, e] of members.entries()) {
        point[e] += part * step[i];
        step[i] *= 1 - part;
      }
      if (part === 1) break;
      const blocked = room.indexOf(part);
      point[members[blocked]] = bounds[blocked];
      holdStill(inverse, step, blocked, 1e-12 * this.inverse[blocked][blocked]);
    }
    return point;
  }

  /** P·matrix·P, where P takes each group's mean out of a vector. */
  private centred(matrix: Matrix): Matrix {
    const centreRows = (given: Matrix): Matrix => {
      const rows = given.to2DArray();
      for (const row of rows) {
        let start = 0;
        for (const { length } of this.groups) {
          const mean = sum(row.slice(start, start + length)) / length;
          for (const end = start + length; start < end; start++) row[start] -= mean;
        }
      }
      return new Matrix(rows).transpose();
    };
    return centreRows(centreRows(matrix));
  }
}

/** Adds the constraint that one coordinate stays, to the inverse Hessian and to its step, by a rank-one update. */
function holdStill(inverse: readonly Float64Array[], step: number[], held: number, leastPivot: number): void {
  const column = inverse[held].slice();
  const remainder = step[held];
  for (const [i, row] of inverse.entries()) {
    const factor = column[held] > leastPivot ? column[i] / column[held] : 0;
    step[i] -= factor * remainder;
    for (let j = 0; factor !== 0 && j < row.length; j++) row[j] -= factor * column[j];
    row[held] = 0;
  }
  inverse[held].fill(0);
  step[held] = 0;
}
