import * as build from "../ir/build.ts";
import { hasJump, isSimple } from "../ir/flow.ts";
import type { Expression, Statement, Switch } from "../ir/nodes.ts";
import { INT } from "../ir/types.ts";
import { mapBlocks } from "../ir/visit.ts";
import { addTemporary, changeStatements, type Draft } from "./draft.ts";

/** Replaces each `continue` of the enclosing loop. */
function replaceContinues(block: Statement[], replacement: Statement[]): Statement[] {
  return block.flatMap((statement) => {
    if (statement.kind === "continue") return replacement;
    return statement.kind === "loop" || statement.kind === "do-while"
      ? statement
      : mapBlocks(statement, (inner) => replaceContinues(inner, replacement));
  });
}

export function toIfs(draft: Draft, { span, selector, cases }: Switch): Statement[] {
  const statements: Statement[] = [];
  const value = isSimple(selector) ? selector : addTemporary(draft, statements, span, selector);
  let chain: Statement[] = [{ kind: "block", span, body: cases.find((each) => each.isDefault)?.body ?? [] }];
  for (const { values, body } of cases.filter((each) => !each.isDefault).reverse()) {
    const tests = values.map((each): Expression => build.binary("==", value, build.literal(value.type, each)));
    chain = [
      build.branch(
        span,
        tests.reduce((a, b) => build.binary("||", a, b)),
        body,
        chain[0].kind === "block" ? chain[0].body : chain,
      ),
    ];
  }
  if (!hasJump(chain, "break")) return [...statements, ...chain];
  // A loop of one turn gives `break` something to leave, and a flag carries `continue` through it.
  const after: Statement[] = [];
  if (hasJump(chain, "continue")) {
    const skips = addTemporary(draft, statements, span, build.bool(false), "continues");
    chain = replaceContinues(chain, [build.assign(span, skips, build.bool(true)), { kind: "break", span }]);
    after.push(build.branch(span, skips, [{ kind: "continue", span }]));
  }
  return [
    ...statements,
    build.countedLoop(span, build.addVariable(draft.variables, "once", INT, "local", span), 1, chain),
    ...after,
  ];
}

/** Leaves no `switch`. */
export function switchToIf(draft: Draft): void {
  changeStatements(draft, (statement) => statement.kind === "switch" ? toIfs(draft, statement) : statement);
}
