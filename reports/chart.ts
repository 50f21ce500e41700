// What a report asks to have drawn. `draw.ts` turns these into SVG, so that all charts share one look.

interface Titled {
  /** The file's name without `.svg`, unique in its report. */
  readonly file: string;
  /** Also the picture's alternative text. */
  readonly title: string;
}

export interface Axis {
  readonly title: string;
  readonly log?: boolean;
  /** Whether a linear axis must reach zero. Default true for y and false for x. */
  readonly zero?: boolean;
  /** Points beyond it are clipped. */
  readonly max?: number;
  /** For a line chart's x: names for the positions 0 and up, of which a few are shown. */
  readonly names?: readonly string[];
}

export interface Point {
  readonly x: number;
  /** Null, as where a design is unstable, leaves the point out. */
  readonly y: number | null;
  /** An interval, drawn as a band around a line or a bar through a dot. */
  readonly low?: number | null;
  readonly high?: number | null;
}

export interface Series {
  readonly name: string;
  readonly points: readonly Point[];
  /** Default `line`, which joins the points in the order given. */
  readonly style?: "line" | "dashed" | "dots";
}

export interface LineChart extends Titled {
  readonly type: "line";
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
  /** Labelled points, such as the chosen design. */
  readonly marks?: readonly { readonly x: number; readonly y: number; readonly label: string }[];
}

/** Horizontal bars, in the order given. Bars with the same label and different groups stand together. */
export interface BarChart extends Titled {
  readonly type: "bars";
  readonly axis: Axis;
  readonly bars: readonly {
    readonly label: string;
    readonly value: number;
    readonly group?: string;
    readonly halfWidth?: number;
  }[];
}

/** Shaded cells, such as which job is on which server. Cells index into `rows` and `columns`. */
export interface MatrixChart extends Titled {
  readonly type: "matrix";
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  readonly valueTitle: string;
  readonly cells: readonly { readonly row: number; readonly column: number; readonly value: number }[];
}

/** Nodes at given positions from −1 to 1, with edges as thick as their weights. Weight 0 is drawn dashed. */
export interface GraphChart extends Titled {
  readonly type: "graph";
  readonly nodes: readonly { readonly label: string; readonly x: number; readonly y: number; readonly size: number }[];
  readonly edges: readonly { readonly from: number; readonly to: number; readonly weight: number }[];
}

export type Chart = LineChart | BarChart | MatrixChart | GraphChart;
