/**
 * Functions that a target may lack, in the arithmetic syntax that WGSL and GLSL share.
 * @module
 */
import { FLOAT, type Type, vectorType } from "../../ir/types.ts";

export interface Formula {
  parameters: [name: string, type: Type][];
  locals: [name: string, type: Type, value: string][];
  result: Type;
  value: string;
}

export type TypeSpelling = (type: Type) => string;

const VEC3 = vectorType("float", 3);
const LANES = "xyzw";

/** With a, b, c and d the top three rows of the columns, these four vectors give both the determinant and the inverse. */
const PAIRS_4X4: Formula["locals"] = [
  ["s", VEC3, "cross(m[0].xyz, m[1].xyz)"],
  ["t", VEC3, "cross(m[2].xyz, m[3].xyz)"],
  ["u", VEC3, "m[0].xyz * m[1].w - m[1].xyz * m[0].w"],
  ["v", VEC3, "m[2].xyz * m[3].w - m[3].xyz * m[2].w"],
];
const DETERMINANTS = ["m[0].x * m[1].y - m[1].x * m[0].y", "dot(m[0], cross(m[1], m[2]))", "dot(s, v) + dot(t, u)"];

function columnsOfRows(rows: string[]): string {
  return rows.map((_, column) => rows.map((row) => `${row}.${LANES[column]}`).join(", ")).join(", ");
}

const sizeOf = (matrix: Type): number => matrix.kind === "matrix" ? matrix.rows : 0;

export function determinantFormula(matrix: Type): Formula {
  return {
    parameters: [["m", matrix]],
    locals: sizeOf(matrix) === 4 ? PAIRS_4X4 : [],
    result: FLOAT,
    value: DETERMINANTS[sizeOf(matrix) - 2],
  };
}

export function transposeFormula(matrix: Type, spell: TypeSpelling): Formula {
  const columns = Array.from({ length: sizeOf(matrix) }, (_, at) => `m[${at}]`);
  return {
    parameters: [["m", matrix]],
    locals: [],
    result: matrix,
    value: `${spell(matrix)}(${columnsOfRows(columns)})`,
  };
}

export function inverseFormula(matrix: Type, spell: TypeSpelling): Formula {
  const size = sizeOf(matrix);
  const row = vectorType("float", size);
  const rows = size === 2
    ? [["m[1].y", "-m[1].x"], ["-m[0].y", "m[0].x"]]
    : size === 3
    ? [["cross(m[1], m[2])"], ["cross(m[2], m[0])"], ["cross(m[0], m[1])"]]
    : [
      ["cross(m[1].xyz, v) + t * m[1].w", "-dot(m[1].xyz, t)"],
      ["cross(v, m[0].xyz) - t * m[0].w", "dot(m[0].xyz, t)"],
      ["cross(m[3].xyz, u) + s * m[3].w", "-dot(m[3].xyz, s)"],
      ["cross(u, m[2].xyz) - s * m[2].w", "dot(m[2].xyz, s)"],
    ];
  const { parameters, locals, value: determinant } = determinantFormula(matrix);
  const rowLocals = rows.map((
    parts,
    at,
  ): Formula["locals"][number] => [
    `row${at}`,
    row,
    parts.length === 1 ? parts[0] : `${spell(row)}(${parts.join(", ")})`,
  ]);
  const value = `${spell(matrix)}(${columnsOfRows(rowLocals.map(([name]) => name))}) * (1.0 / (${determinant}))`;
  return { parameters, locals: [...locals, ...rowLocals], result: matrix, value };
}

/** Unlike the targets' own, it is defined for falling edges. */
export function smoothstepFormula(type: Type, saturate: (value: string) => string): Formula {
  const locals: Formula["locals"] = [["t", type, saturate("(x - edge0) / (edge1 - edge0)")]];
  return {
    parameters: [["edge0", type], ["edge1", type], ["x", type]],
    locals,
    result: type,
    value: "t * t * (3.0 - 2.0 * t)",
  };
}

/** A formula of `x`, or of `x` and `y`, all of one type. */
export function simpleFormula(type: Type, arity: number, value: string, result = type): Formula {
  return { parameters: ["x", "y"].slice(0, arity).map((name) => [name, type]), locals: [], result, value };
}
