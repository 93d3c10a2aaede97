import { generalError } from "../source/diagnostic.ts";
import type { ReflectedUniform, Reflection } from "./output.ts";

export type UniformValues = Record<string, number | boolean | ArrayLike<number | boolean>>;

const TYPE = /^(?:(float|int|uint|bool)|([iub]?)vec(\d)|mat(\d)(?:x(\d))?)(?:\[(\d+)\])?$/;

function write(view: DataView, { name, type, offset }: ReflectedUniform, given: UniformValues[string]): void {
  const [, scalar, prefix, lanes, columns = "1", rows, length = "1"] = TYPE.exec(type)!;
  const perColumn = Number(lanes ?? rows ?? columns);
  const perElement = perColumn * Number(columns);
  const values = typeof given === "object" && given !== null ? given : [given];
  // As in Cg's runtime, a scalar or vector takes the first lanes of a longer vector; as in OpenGL, an array may end early.
  const count = length === "1" && columns === "1" && values.length <= 4
    ? Math.min(values.length, perElement)
    : values.length;
  if (!(count > 0 && count % perElement === 0 && count <= perElement * Number(length))) {
    throw generalError(
      "uniform",
      `the uniform '${name}' is a ${type} and takes ${perElement * Number(length)} number(s), not ${values.length}`,
    );
  }
  const kind = (scalar ?? prefix ?? "")[0];
  for (let index = 0; index < count; index++) {
    const value = values[index];
    if (typeof value !== "number" && typeof value !== "boolean") {
      throw generalError("uniform", `the uniform '${name}' takes numbers, not ${typeof value}`);
    }
    const at = offset! + Math.floor(index / perColumn) * 16 + index % perColumn * 4;
    if (kind === "b") view.setUint32(at, value ? 1 : 0, true);
    else if (kind === "i" || kind === "u") view.setUint32(at, Number(value), true);
    else view.setFloat32(at, Number(value), true);
  }
}

/**
 * The contents of the buffer that WGSL output reads at group 0, binding 0. Values go by the author's names, matrices
 * column by column. A uniform left out gets its default, or zero. A name that the shader does not use is ignored.
 */
export function packUniforms(reflection: Reflection, values: UniformValues = {}): ArrayBuffer {
  const view = new DataView(new ArrayBuffer(reflection.uniformBufferSize ?? 0));
  const given = (name: string): UniformValues[string] | undefined =>
    Object.hasOwn(values, name) ? values[name] : undefined;
  for (const uniform of reflection.uniforms) {
    if (uniform.offset === undefined) {
      throw generalError(
        "uniform",
        "only WGSL output has a uniform buffer; in GLSL ES, set each uniform by its emittedName",
      );
    }
    if (uniform.default !== undefined) write(view, uniform, uniform.default);
    // Where two stages give one name to different uniforms, the emitted name tells them apart.
    const isNamesake = uniform.emittedName !== uniform.name &&
      reflection.uniforms.some((other) => other.name === uniform.emittedName);
    const value = (isNamesake ? undefined : given(uniform.emittedName)) ?? given(uniform.name);
    if (value !== undefined) write(view, uniform, value);
  }
  return view.buffer;
}
