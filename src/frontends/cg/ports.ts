import * as build from "../../ir/build.ts";
import type { Expression, PortBinding, Stage, VariableReference } from "../../ir/nodes.ts";
import { BUILTIN_PORT_TYPES } from "../../ir/ports.ts";
import { laneCount, sameType, scalarOf, type Type, vectorType } from "../../ir/types.ts";
import type { Lowering } from "../clike/lower/context.ts";
import type { NumericType } from "../clike/lower/types.ts";
import { type Value, value } from "../clike/lower/value.ts";
import { Qualifier } from "../clike/syntax/tree.ts";
import type { Register } from "./registers.ts";
import { builtinOf, locationOf, semanticText } from "./semantics.ts";

type Direction = "input" | "output";

const keyOf = (register: Register): string =>
  register.semantic === undefined ? register.path : semanticText(register.semantic);

/** The inputs or the outputs of one entry point: makes their variables, and moves values through them. */
export class Ports {
  readonly ids: number[] = [];
  private readonly made = new Map<string, VariableReference>();

  /** `alike` are the registers that may share a port: this stage's own, and the other stage's that meet them. */
  constructor(
    private readonly cx: Lowering,
    private readonly stage: Stage,
    private readonly direction: Direction,
    private readonly alike: Register[],
  ) {}

  private binding({ semantic, qualifiers, declarator }: Register): PortBinding {
    const { cx, stage, direction } = this;
    const builtin = semantic && builtinOf(semantic, stage, direction);
    if (builtin !== undefined) return { builtin };
    if (semantic?.name === "CLP") {
      cx.fail(
        declarator.at,
        "unsupported",
        "the targets have no clip distances; pass the distance as a TEXCOORD, and clip() it in the fragment stage",
      );
    }
    if (stage === "fragment" && direction === "output" && (semantic!.name !== "COLOR" || semantic!.index > 7)) {
      cx.fail(
        declarator.at,
        "semantic",
        `a fragment stage cannot write ${semanticText(semantic!)}; its outputs are COLOR0 to COLOR7 and DEPTH`,
      );
    }
    const port: PortBinding = { location: semantic && locationOf(semantic, stage, direction) };
    const written = declarator.semantic?.toUpperCase() ?? "";
    if (qualifiers & Qualifier.flat || written.includes(".FLAT")) port.interpolation = "flat";
    else if (qualifiers & Qualifier.noperspective || written.includes(".NOPERSPECTIVE")) {
      port.interpolation = "noperspective";
    }
    if (qualifiers & Qualifier.centroid || /[._]CENTROID/.test(written)) port.sampling = "centroid";
    return port;
  }

  /** A port is as wide as the widest register that meets in it. */
  private portType(register: Register, { builtin }: PortBinding): Type {
    if (builtin !== undefined) return BUILTIN_PORT_TYPES[builtin];
    const key = keyOf(register);
    const types = [register, ...this.alike.filter((other) => keyOf(other) === key)].map((each) =>
      each.type as NumericType
    );
    const scalar = types.every((type) => type.scalar === types[0].scalar) && types[0].scalar !== "bool"
      ? types[0].scalar
      : "float";
    return vectorType(
      scalar,
      this.stage === "fragment" && this.direction === "output" ? 4 : Math.max(...types.map((type) => type.size)),
    );
  }

  /** Whether the register's own variable can be the port. */
  fitsExactly(register: Register): boolean {
    return register.fields.length === 0 && !register.path.includes("[") &&
      sameType(this.portType(register, this.binding(register)), register.type.ir);
  }

  /** The register's port. With `own`, that variable becomes it, unless the port is there already. */
  open(register: Register, own?: VariableReference): VariableReference {
    const cx = this.cx;
    const port = this.binding(register);
    const key = port.builtin ?? keyOf(register);
    const earlier = this.made.get(key);
    if (earlier !== undefined) {
      if (this.direction === "input") return earlier;
      const { name, span } = cx.variables[earlier.id];
      cx.fail(
        register.declarator.at,
        "semantic",
        `'${register.path}' and '${name}' both write ${keyOf(register)}; give one another semantic`,
        [
          cx.reporter.note(span, "the other output"),
        ],
      );
    }
    const reference = own ??
      cx.addVariable(register.path, this.portType(register, port), this.direction, register.declarator.at);
    Object.assign(cx.variables[reference.id], {
      space: this.direction,
      semantic: register.semantic && semanticText(register.semantic),
      port,
    });
    this.made.set(key, reference);
    this.ids.push(reference.id);
    return reference;
  }

  /** A port's value as the register's type. */
  read(register: Register, port: VariableReference): Value {
    const type = register.type as NumericType;
    let expr: Expression = port;
    if (this.cx.variables[port.id].port!.builtin === "front-facing" && type.scalar !== "bool") {
      expr = build.select(port, build.float(1), build.float(-1));
    }
    return value(type, build.convert(build.resize(expr, type.size), type.scalar));
  }

  write(port: VariableReference, from: Value): void {
    const expr = build.resize(build.convert(from.expr, scalarOf(port.type)), laneCount(port.type));
    this.cx.emit(build.assign(this.cx.span, port, expr));
  }
}
