import * as build from "../ir/build.ts";
import { hasJump } from "../ir/flow.ts";
import type { Expression, Statement } from "../ir/nodes.ts";

/** One turn of a loop with its jumps as stores to `skips`, and for `break` also to `leaves`. */
export function jumpsAsFlags(block: Statement[], skips: Expression, leaves: Expression): Statement[] {
  const at = block.findIndex((each) => hasJump([each], "break") || hasJump([each], "continue"));
  if (at < 0) return block;
  const [statement, rest] = [block[at], block.slice(at + 1)];
  const lower = (inner: Statement[]): Statement[] => jumpsAsFlags(inner, skips, leaves);
  const set = (flag: Expression): Statement => build.assign(statement.span, flag, build.bool(true));
  if (statement.kind === "break") return [...block.slice(0, at), set(leaves), set(skips)];
  if (statement.kind === "continue") return [...block.slice(0, at), set(skips)];
  const lowered: Statement = statement.kind === "if"
    ? { ...statement, accept: lower(statement.accept), reject: lower(statement.reject) }
    : statement.kind === "block"
    ? { ...statement, body: lower(statement.body) }
    : statement;
  const guarded = rest.length === 0 ? [] : [build.branch(statement.span, build.unary("!", skips), lower(rest))];
  return [...block.slice(0, at), lowered, ...guarded];
}
