/**
 * Follows statements. Calls are inlined and branches flattened on the way.
 * @module
 */
import type { Expression, Statement, Switch } from "../../ir/nodes.ts";
import { LIMITS } from "../../source/limits.ts";
import { lower, update, variableLanes } from "./expressions.ts";
import { type Lane, ONE, TooLarge, ZERO } from "./graph.ts";
import { runLoop } from "./loops.ts";
import { type Target, UNSET } from "./state.ts";
import { type Tracer, UnrollingAbandoned } from "./tracer.ts";

/** Gives the function's result. */
export function call(t: Tracer, callee: number, operands: Expression[]): Lane[] {
  const { state, graph, module } = t;
  const { parameters, body, result } = module.functions[callee];
  const { span } = graph;
  const spaces = parameters.map((id) => module.variables[id].space);
  // An operand may call the same function, so none is stored until all are known.
  operands.map((operand, at) => spaces[at] === "out-parameter" ? t.zeros(operand.type) : lower(t, operand))
    .forEach((lanes, at) => state.declare(parameters[at], lanes));
  const returned = t.addVariable(result, UNSET);
  state.open("return").result = returned;
  run(t, body);
  state.close();
  graph.span = span;
  const value = state.get(returned)!;
  const copies = parameters.map((id) => state.get(id)!);
  spaces.forEach((space, at) => space === "parameter" || update(t, operands[at], () => copies[at]));
  return value === UNSET ? t.zeros(result) : value;
}

/** A jump out of a loop that stays a loop only ends the turn, and sets the flags that do the rest. */
export function leave(t: Tracer, kind: Target["kind"]): void {
  const state = t.state;
  const target = state.targets.findLast((each) => each.kind === kind || each.flags !== undefined)!;
  if (target.flags !== undefined) {
    state.set(target.flags.done, [ONE]);
    if (kind === "return") state.set(target.flags.returned, [ONE]);
  }
  state.jump(target);
}

function branch(t: Tracer, truth: Lane, accept: () => void, reject?: () => void): void {
  if (t.graph.isLiteral(truth)) t.decisions++;
  else t.flattened.add(t.graph.span);
  t.state.branch(truth, accept, reject);
}

/** Each case ends in a jump to the end, so the cases can follow one another instead of nesting. */
function runSwitch(t: Tracer, { selector, cases, span }: Switch): void {
  const { m, graph, state } = t;
  const value = lower(t, selector);
  state.open("break");
  for (const { values, body, isDefault } of cases) {
    if (isDefault || !state.reachable) continue;
    graph.span = span;
    const [truth] = values.reduce<Lane[]>((any, each) => m.or(any, m.equals(value, [graph.literal(each)])), [ZERO]);
    branch(t, truth, () => {
      run(t, body);
      if (state.reachable) leave(t, "break");
    });
  }
  run(t, cases.find(({ isDefault }) => isDefault)?.body ?? []);
  graph.span = span;
  state.close();
}

function runStatement(t: Tracer, statement: Statement): void {
  const state = t.state;
  switch (statement.kind) {
    case "declare": {
      const { variable, value } = statement;
      return state.declare(variable, value ? lower(t, value) : t.zeros(t.typeOf(variable)));
    }
    case "assign": {
      const lanes = lower(t, statement.value);
      return update(t, statement.target, () => lanes);
    }
    case "invoke": {
      const lanes = call(t, statement.callee, statement.operands);
      return statement.result === undefined ? undefined : state.declare(statement.result, lanes);
    }
    case "if": {
      const { condition, accept, reject } = statement;
      return branch(
        t,
        lower(t, condition)[0],
        () => run(t, accept),
        reject.length > 0 ? () => run(t, reject) : undefined,
      );
    }
    case "loop":
    case "do-while":
      return runLoop(t, statement);
    case "switch":
      return runSwitch(t, statement);
    case "block":
      return run(t, statement.body);
    case "return":
      if (statement.value !== undefined) {
        const lanes = lower(t, statement.value);
        state.set(state.targets.findLast(({ kind }) => kind === "return")!.result!, lanes);
      }
      return leave(t, "return");
    case "break":
    case "continue":
      return leave(t, statement.kind);
    case "discard":
      t.outputSpans.set(t.discarded, statement.span);
      // What follows is still worked out, as it is on the hardware.
      return state.set(t.discarded, [ONE]);
  }
}

export function run(t: Tracer, block: Statement[]): void {
  for (const statement of block) {
    if (!t.state.reachable) return;
    if (statement.kind === "comment") continue;
    t.graph.span = statement.span;
    if (++t.statements > t.options.addedStatements && t.room < 0) {
      if (t.unrolling > 0) throw new UnrollingAbandoned();
      if (t.room + LIMITS.addedStatements - t.options.addedStatements < 0) throw new TooLarge(statement.span);
    }
    runStatement(t, statement);
  }
}

/** Follows an entry point, and gives what it leaves in each output that it writes. */
export function runEntry(t: Tracer, id: number, outputs: number[]): Map<number, Lane[]> {
  t.graph.span = t.module.functions[id].span;
  const unwritten = outputs.map((output) => variableLanes(t, output));
  call(t, id, []);
  return new Map(
    outputs.flatMap((output, at) => t.state.get(output) === unwritten[at] ? [] : [[output, t.state.get(output)!]]),
  );
}
