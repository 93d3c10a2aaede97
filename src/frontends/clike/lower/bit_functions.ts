/**
 * Library functions on bits and exponents, which Cg and GLSL define alike, in terms of the IR's few.
 * @module
 */
import * as build from "../../../ir/build.ts";
import type { Expression } from "../../../ir/nodes.ts";
import { laneCount, scalarOf, UINT, vectorType } from "../../../ir/types.ts";
import type { Lowering } from "./context.ts";

const { binary, builtin, convert, filled } = build;
const unsigned = (operand: Expression): Expression => convert(operand, "uint");
const lanesLike = (model: Expression, scalar: Expression): Expression =>
  build.splat(unsigned(scalar), laneCount(model.type));

export const bitCount = (x: Expression): Expression => convert(builtin("countBits", unsigned(x)), "int");
export const bitReverse = (x: Expression): Expression => convert(builtin("reverseBits", unsigned(x)), scalarOf(x.type));

export function lowestBit(cx: Lowering, operand: Expression): Expression {
  const x = cx.share(unsigned(operand));
  return convert(builtin("highestBit", binary("&", x, build.unary("-", x))), "int");
}

/** Of a negative number, the highest 0. */
export function highestBit(cx: Lowering, operand: Expression): Expression {
  const x = scalarOf(operand.type) === "int" ? cx.share(operand) : undefined;
  return convert(
    builtin("highestBit", x ? unsigned(binary("^", x, binary(">>", x, filled(x.type, 31)))) : operand),
    "int",
  );
}

/** A shift by 32 is undefined, so a field of no bits is treated apart. */
function unlessEmpty(count: Expression, result: Expression, empty: Expression): Expression {
  return build.select(binary("==", count, build.int(0)), empty, result);
}

const spare = (used: Expression): Expression => binary("&", binary("-", build.int(32), used), build.int(31));

export function extractBits(cx: Lowering, x: Expression, offset: Expression, bits: Expression): Expression {
  const count = cx.share(bits);
  const raised = binary("<<", x, lanesLike(x, spare(binary("+", offset, count))));
  return unlessEmpty(count, binary(">>", raised, lanesLike(x, spare(count))), build.zero(x.type));
}

export function insertBits(cx: Lowering, operands: Expression[]): Expression {
  const [base, insert, offset, count] = operands.map((operand) => cx.share(operand));
  const shift = lanesLike(base, binary("&", offset, build.int(31)));
  const ones = filled(vectorType("uint", laneCount(base.type)), 0xffffffff);
  const mask = cx.share(binary("<<", binary(">>", ones, lanesLike(base, spare(count))), shift));
  const merged = binary(
    "|",
    binary("&", unsigned(base), build.unary("~", mask)),
    binary("&", binary("<<", unsigned(insert), shift), mask),
  );
  return unlessEmpty(count, convert(merged, scalarOf(base.type)), base);
}

/** How floats map to the fields of a 32-bit word: each is clamped to `low`..1, scaled, rounded and offset. */
export interface Packing {
  lanes: 2 | 4;
  low: number;
  scale: number;
  offset: number;
}

const shifts = (lanes: number, first: number, step: number): Expression =>
  build.construct(
    vectorType("uint", lanes),
    Array.from({ length: lanes }, (_, lane) => build.literal(UINT, first + lane * step)),
  );

export function pack(cx: Lowering, x: Expression, { lanes, low, scale, offset }: Packing): Expression {
  const width = 32 / lanes;
  const scaled = binary("*", builtin("clamp", x, filled(x.type, low), filled(x.type, 1)), build.float(scale));
  const whole = unsigned(
    convert(builtin("roundEven", offset === 0 ? scaled : binary("+", scaled, build.float(offset))), "int"),
  );
  const fields = cx.share(
    binary("<<", binary("&", whole, filled(whole.type, 2 ** width - 1)), shifts(lanes, 0, width)),
  );
  return Array.from({ length: lanes }, (_, lane) => build.slice(fields, lane, 1)).reduce((a, b) => binary("|", a, b));
}

export function unpack(word: Expression, { lanes, low, scale, offset }: Packing): Expression {
  const width = 32 / lanes;
  const raised = binary("<<", build.splat(word, lanes), shifts(lanes, 32 - width, -width));
  const fields = low < 0 && offset === 0 ? convert(raised, "int") : raised;
  const whole = convert(binary(">>", fields, filled(raised.type, 32 - width)), "float");
  const result = binary("/", offset === 0 ? whole : binary("-", whole, build.float(offset)), build.float(scale));
  return low < 0 ? builtin("max", result, filled(result.type, low)) : result;
}

/** x as a fraction from 0.5 to 1, and the float exponent of two that restores it. */
export function splitExponent(cx: Lowering, operand: Expression): [fraction: Expression, exponent: Expression] {
  const x = cx.share(operand);
  const estimate = cx.share(builtin("floor", builtin("log2", builtin("abs", x))));
  // log2 may land on the wrong side of a power of two, which the fraction then shows.
  const rough = cx.share(binary("*", builtin("abs", x), builtin("exp2", build.unary("-", estimate))));
  const correction = binary("+", builtin("step", filled(x.type, 1), rough), builtin("step", filled(x.type, 2), rough));
  const exponent = cx.temporary(
    x.type,
    build.select(binary("==", x, filled(x.type, 0)), filled(x.type, 0), binary("+", estimate, correction)),
  );
  return [binary("*", x, builtin("exp2", build.unary("-", exponent))), exponent];
}
