/**
 * The loops and indices that GLSL ES 1.00's Appendix A guarantees, which are all that WebGL 1 accepts.
 * @module
 */
import type { Tracer } from "../../backends/vec4/tracer.ts";
import { isConstant } from "../../ir/evaluate.ts";
import type { Declare, DoWhile, Expression, Loop, Module } from "../../ir/nodes.ts";
import { rootVariable, someExpression, walkExpressions, walkStatements } from "../../ir/visit.ts";
import { asCountedLoop } from "../../passes/counted_loops.ts";
import { LIMITS } from "../../source/limits.ts";
import { fileAt, type Span } from "../../source/source_file.ts";
import { reachedFunctions } from "../uses.ts";
import { BOUND_REMEDY, type Site } from "./rule.ts";

/** The IR holds `i = i + 1` as it does `i += 1`, and only the second is allowed, so the header's text has to tell. */
function stepsByAssignment({ sources }: Module, { span }: Loop): boolean {
  const { text, start } = fileAt(sources, span);
  return /^for\s*\([^;{]*;[^;{]*;\s*\w+\s*=[^=]/.test(text.slice(span - start));
}

/** The counter of a loop that has the one form allowed. */
export function allowedCounter(module: Module, loop: Loop | DoWhile): number | undefined {
  const counted = loop.kind === "loop" ? asCountedLoop(module, loop) : undefined;
  // A test that had to be turned round has the counter on the wrong side.
  if (counted === undefined || counted.condition !== loop.condition || stepsByAssignment(module, counted)) {
    return undefined;
  }
  return (counted.init[0] as Declare).variable;
}

const FORM = "a 'for' that declares one counter, starts it at a constant, compares it with a constant, " +
  "steps it with ++, --, += or -= and a constant, and leaves it alone in the body";

/** `tracer` has tried to unroll the loops that are not allowed; it is absent if the shader was too large for that. */
export function checkAppendixA(site: Site, tracer: Tracer | undefined): void {
  const { module, entry, profile, outcome, label } = site;
  const limits = [profile.appendixA!];
  const counters = new Set<number>();
  const indices: Span[] = [];
  const isAllowed = (index: Expression): boolean =>
    !someExpression(index, (part) =>
      part.kind === "call" || part.kind === "texture" ||
      (part.kind === "variable" && !counters.has(part.id) && !isConstant(part, module)));
  for (const { body } of reachedFunctions(module, entry).reverse()) {
    walkStatements(body, (loop) => {
      if (loop.kind !== "loop" && loop.kind !== "do-while") return;
      const counter = allowedCounter(module, loop);
      if (counter !== undefined) return void counters.add(counter);
      const unrolls = tracer !== undefined && !tracer.rolled.some(({ statement }) => statement === loop);
      const turns = tracer?.unrolled.get(loop) ?? 0;
      outcome.violations.push({
        rule: "flow-control",
        spans: [loop.span],
        reason: `${profile.name} takes a loop only as ${FORM}`,
        remedy: unrolls
          ? `Write it so, or write out its ${turns} turn${turns === 1 ? "" : "s"}.`
          : `Its end cannot be foreseen within ${LIMITS.addedStatements} statements. ${BOUND_REMEDY}`,
        fallback: unrolls ? "unroll" : undefined,
        limits,
      });
    });
    walkExpressions(body, (expression, { span }) => {
      if (expression.kind !== "index" || isAllowed(expression.index)) return;
      const root = rootVariable(expression);
      if (site.stage !== "vertex" || root === undefined || module.variables[root.id].space !== "uniform") {
        indices.push(span);
      }
    });
  }
  if (indices.length === 0) return;
  outcome.violations.push({
    rule: "indexing",
    spans: indices,
    reason: `${label} has an index that is not made of constants and loop counters, ` +
      `which ${profile.name} takes only for a uniform in the vertex stage`,
    remedy: "Go through the elements, and choose the one whose number matches.",
    fallback: "flatten",
    limits,
  });
}
