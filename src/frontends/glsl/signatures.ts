/**
 * Choosing among the signatures of a built-in function. A signature has one letter for each parameter:
 * `F`, `I`, `U` and `B` are a float, int, uint or bool of one to four lanes, the same for all of them;
 * `f`, `i`, `u` and `b` are scalars; `2`, `3` and `4` are float vectors. After `>` come the parameters written to.
 * @module
 */
import type { Expression } from "../../ir/nodes.ts";
import { laneCount, scalarOf } from "../../ir/types.ts";
import type { Lowering } from "../clike/lower/context.ts";
import { protect, store } from "../clike/lower/stores.ts";
import { type Base, type NumericType, vectorOf } from "../clike/lower/types.ts";
import { NO_VALUE, type Value, value } from "../clike/lower/value.ts";
import type { CallNode } from "../clike/syntax/tree.ts";
import { conversionCost } from "./conversions.ts";
import type { Feature, Language } from "./language.ts";

/** Gives the result; or what to store in each written parameter, and then the result if there is one. */
export type Formula = (operands: Expression[], cx: Lowering, call: CallNode) => Expression | Expression[];

export interface Signature {
  letters: string;
  inputs: number;
  feature: Feature;
  /** The fewest lanes that an upper-case letter stands for. */
  leastLanes: number;
  formula: Formula;
}

const BASES: Record<string, Base> = { f: "float", i: "int", u: "uint", b: "bool" };
const TYPES = new Map<string, NumericType[]>();
for (const [letter, base] of Object.entries(BASES)) {
  TYPES.set(letter, [1, 1, 1, 1].map(() => vectorOf(base, 1))).set(
    letter.toUpperCase(),
    [1, 2, 3, 4].map((lanes) => vectorOf(base, lanes)),
  );
}
for (const lanes of [2, 3, 4]) TYPES.set(String(lanes), [1, 1, 1, 1].map(() => vectorOf("float", lanes)));

export function signatures(text: string, feature: Feature, formula: Formula, leastLanes = 1): Signature[] {
  return text.split(" ").map((each) => ({
    letters: each.replace(">", ""),
    inputs: each.split(">")[0].length,
    feature,
    leastLanes,
    formula,
  }));
}

const isGeneric = (letter: string): boolean => letter >= "A" && letter <= "Z";

function lanesFor({ letters }: Signature, operands: Value[]): number {
  for (let at = 0; at < letters.length; at++) if (isGeneric(letters[at])) return operands[at].type.size;
  return 1;
}

function cost(language: Language, signature: Signature, operands: Value[]): number {
  const { letters, inputs, leastLanes } = signature;
  const lanes = letters.length === operands.length ? lanesFor(signature, operands) : 0;
  if (lanes < leastLanes || lanes > 4) return Infinity;
  let total = 0;
  for (let at = 0; at < letters.length; at++) {
    const [wanted, given] = [TYPES.get(letters[at])![lanes - 1], operands[at].type];
    if (wanted !== given) {
      total += at < inputs ? conversionCost(language, given, wanted) : conversionCost(language, wanted, given);
    }
  }
  return total;
}

const valueOf = (expr: Expression): Value => value(vectorOf(scalarOf(expr.type), laneCount(expr.type)), expr);

export function failToTake(cx: Lowering, operands: Value[], call: CallNode): never {
  cx.fail(
    call.at,
    "overload",
    `no '${call.name.text}' takes (${operands.map((operand) => cx.quote(operand.type).slice(1, -1)).join(", ")})`,
  );
}

export function callBuiltin(
  cx: Lowering,
  language: Language,
  candidates: Signature[],
  operands: Value[],
  call: CallNode,
): Value {
  let best: Signature | undefined;
  let lowest = Infinity;
  for (let at = 0; at < candidates.length && lowest > 0; at++) {
    const each = cost(language, candidates[at], operands);
    if (each < lowest && language.has(candidates[at].feature)) [best, lowest] = [candidates[at], each];
  }
  if (best === undefined) {
    const later = candidates.find((each) => cost(language, each, operands) === 0);
    if (later !== undefined) language.require(later.feature, call.at, `this form of '${call.name.text}'`);
    failToTake(cx, operands, call);
  }
  const { letters, inputs, formula } = best;
  const lanes = lanesFor(best, operands);
  const given: Expression[] = [];
  for (let at = 0; at < inputs; at++) {
    given.push(cx.dialect.convert(cx, operands[at], TYPES.get(letters[at])![lanes - 1], call.at).expr);
  }
  const outcome = formula(given, cx, call);
  if (!Array.isArray(outcome)) return valueOf(outcome);
  const results = outcome.map(valueOf);
  for (const operand of operands.slice(inputs)) {
    const place = operand.source ?? operand;
    const mark = cx.block.length;
    store(cx, place, cx.dialect.convert(cx, results.shift()!, place.type, call.at), call.at);
    protect(cx, results, mark);
  }
  return results[0] ?? NO_VALUE;
}
