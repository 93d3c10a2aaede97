import type { PortBuiltin, Variable } from "./nodes.ts";
import { arrayType, BOOL, FLOAT, INT, type Type, vectorType } from "./types.ts";

/** The type of each built-in input and output. In a tessellation stage, one for each vertex is an array of it. */
export const BUILTIN_PORT_TYPES: Readonly<Record<PortBuiltin, Type>> = {
  "position": vectorType("float", 4),
  "point-size": FLOAT,
  "vertex-index": INT,
  "instance-index": INT,
  "frag-coord": vectorType("float", 4),
  "front-facing": BOOL,
  "point-coord": vectorType("float", 2),
  "frag-depth": FLOAT,
  "primitive-id": INT,
  "invocation-id": INT,
  "patch-vertices": INT,
  "tess-coord": vectorType("float", 3),
  "tess-level-outer": arrayType(FLOAT, 4),
  "tess-level-inner": arrayType(FLOAT, 2),
};

/** What an input or output is matched by. */
export function linkName({ semantic, port, name }: Variable): string {
  return semantic ?? port?.link ?? name;
}
