import type { Statement } from "../ir/nodes.ts";
import { mapExpressions, rewriteExpression, rewriteStatements, walkExpressions, walkStatements } from "../ir/visit.ts";
import type { Draft } from "./draft.ts";

export function calleesOf(body: Statement[]): Set<number> {
  const callees = new Set<number>();
  walkStatements(body, (statement) => statement.kind === "invoke" && callees.add(statement.callee));
  walkExpressions(body, (expression) => expression.kind === "call" && callees.add(expression.callee));
  return callees;
}

/** For after a pass has appended functions: drops those that no entry point reaches, and puts callees first again. */
export function tidyFunctions(draft: Draft): void {
  const ids = new Map<number, number>();
  const stack = draft.entryPoints.map((entry) => entry.function).reverse();
  while (stack.length > 0) {
    const id = stack[stack.length - 1];
    const waiting = ids.has(id) ? [] : [...calleesOf(draft.functions[id].body)].filter((callee) => !ids.has(callee));
    if (waiting.length > 0) stack.push(...waiting.reverse());
    else if (!ids.has(stack.pop()!)) ids.set(id, ids.size);
  }
  const renumber = (old: Statement): Statement => {
    const statement = mapExpressions(
      old,
      (root) =>
        rewriteExpression(root, (each) => each.kind === "call" ? { ...each, callee: ids.get(each.callee)! } : each),
    );
    return statement.kind === "invoke" ? { ...statement, callee: ids.get(statement.callee)! } : statement;
  };
  draft.functions = [...ids.keys()].map((id) => ({
    ...draft.functions[id],
    body: rewriteStatements(draft.functions[id].body, renumber),
  }));
  for (const entry of draft.entryPoints) entry.function = ids.get(entry.function)!;
}
