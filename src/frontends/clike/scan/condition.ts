import { LIMITS } from "../../../source/limits.ts";
import type { At, Reporter } from "../reporter.ts";
import { END } from "./atoms.ts";
import { type MacroExpander, type Token, token } from "./macros.ts";
import { parseNumber } from "./number.ts";

const OPERATIONS: Record<string, (a: number, b: number) => number | boolean> = {
  "||": (a, b) => a !== 0 || b !== 0,
  "^^": (a, b) => (a !== 0) !== (b !== 0),
  "&&": (a, b) => a !== 0 && b !== 0,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "&": (a, b) => a & b,
  "==": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
  "<<": (a, b) => a * 2 ** b,
  ">>": (a, b) => Math.floor(a / 2 ** b),
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => Math.trunc(a / b),
  "%": (a, b) => a % b,
};

/** Evaluates the expressions of `#if`, `#elif` and `#line`. */
export class ConditionReader {
  private readonly tokens: Token[];
  private next = 0;
  private depth = 0;

  /** With `namesMustBeDefined`, a name that is no macro is an error rather than 0. */
  constructor(
    line: Token[],
    private readonly end: At,
    private readonly expander: MacroExpander,
    private readonly reporter: Reporter,
    private readonly namesMustBeDefined: boolean,
  ) {
    this.tokens = expander.expandList(line, true);
  }

  peek(): Token {
    return this.tokens[this.next] ?? token(END, this.end, false);
  }

  /** `live` is false where the value cannot matter, as after `0 &&`. */
  expression(live = true): number {
    const condition = this.binary(1, live);
    if (!this.accept("?")) return condition;
    const accept = this.nested(() => this.expression(live && condition !== 0));
    this.expect(":");
    const reject = this.nested(() => this.expression(live && condition === 0));
    return condition !== 0 ? accept : reject;
  }

  expect(kind: string): void {
    if (!this.accept(kind)) this.unexpected(kind === "end" ? "an operator or the end of the line" : `'${kind}'`);
  }

  private accept(kind: string): boolean {
    if (this.peek().atom.kind !== kind) return false;
    this.next++;
    return true;
  }

  private unexpected(wanted: string): never {
    const { atom, at } = this.peek();
    const found = atom === END ? "the end of the line" : `'${atom.text}'`;
    this.reporter.fail(
      atom === END ? this.end : at,
      "directive",
      `expected ${wanted} in this directive, but found ${found}`,
    );
  }

  private nested(read: () => number): number {
    if (++this.depth > LIMITS.nesting) {
      this.reporter.fatal(this.peek().at, "limit", `parentheses nest deeper than the limit of ${LIMITS.nesting}`);
    }
    const value = read();
    this.depth--;
    return value;
  }

  private binary(minimum: number, live: boolean): number {
    let left = this.unary(live);
    for (let operator = this.peek(); operator.atom.precedence >= minimum; operator = this.peek()) {
      this.next++;
      const kind = operator.atom.kind;
      const right = this.binary(operator.atom.precedence + 1, live && kind !== (left === 0 ? "&&" : "||"));
      if (live && right === 0 && (kind === "/" || kind === "%")) {
        this.reporter.fail(operator.at, "directive", "division by zero");
      }
      left = Number(OPERATIONS[kind](left, right)) || 0;
    }
    return left;
  }

  private unary(live: boolean): number {
    const { atom, at } = this.peek();
    if (this.accept("(")) {
      const value = this.nested(() => this.expression(live));
      this.expect(")");
      return value;
    }
    if (this.accept("+") || this.accept("-") || this.accept("!") || this.accept("~")) {
      const value = this.nested(() => this.unary(live));
      return atom.kind === "+" ? value : atom.kind === "-" ? -value : atom.kind === "~" ? ~value : Number(value === 0);
    }
    if (this.accept("number")) {
      return parseNumber(atom.text)?.value ?? this.reporter.fail(at, "syntax", `'${atom.text}' is not a number`);
    }
    if (!this.accept("name")) this.unexpected("a value");
    if (atom.text === "defined") return this.defined();
    if (live && this.namesMustBeDefined) {
      this.reporter.fail(at, "directive", `'${atom.text}' is not defined; test it with defined()`);
    }
    return Number(atom.text === "true");
  }

  private defined(): number {
    const parenthesised = this.accept("(");
    const name = this.peek().atom;
    if (!this.accept("name")) this.unexpected("a macro's name");
    if (parenthesised) this.expect(")");
    return Number(this.expander.lookup(name) !== undefined);
  }
}
