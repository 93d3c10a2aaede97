/**
 * The joined vertex and control stages as a TypeScript module, whose default export runs them over a mesh.
 * @module
 */
import type { Output } from "../../backends/output.ts";
import { emitTypeScript } from "../../backends/ts/mod.ts";
import { elementCount } from "../../ir/types.ts";
import type { Module } from "../../ir/nodes.ts";
import type { PatchPlan } from "../../passes/patch_record.ts";
import { patchPorts } from "../../passes/patch_stage.ts";

/** `module` is what `joinPatchStage` gives. Only numbers and names of our own go into the text that is added here. */
export function emitPatchFunction(module: Module, { vertexWords, texelsPerPatch, patchesPerRow }: PatchPlan): Output {
  const { code, reflection, diagnostics } = emitTypeScript(module, {});
  const { name } = module.entryPoints[0];
  const verticesRead = elementCount(module.variables[patchPorts(module).indices].type);
  const runner = `
/**
 * Runs the vertex and control stages over a mesh. A vertex is ${vertexWords} words, and \`corners\` indices make a patch.
 * Gives the rgba32f texture that the drawing pass reads, and six levels for each patch.
 */
export default function (
  mesh: { vertices: globalThis.ArrayBufferView; indices: ArrayLike<number>; corners: number },
  uniforms: globalThis.Parameters<typeof ${name}>[1],
): { width: number; height: number; data: Float32Array; levels: Float32Array } {
  const { vertices, corners } = mesh;
  if (!(corners >= 1 && corners % 1 === 0)) throw new TypeError("the mesh needs 'corners', the indices of one patch");
  const all = new Uint32Array(vertices.buffer, vertices.byteOffset, vertices.byteLength >> 2);
  const count = Math.floor(mesh.indices.length / corners);
  const [width, height] = [${texelsPerPatch * patchesPerRow}, Math.max(Math.ceil(count / ${patchesPerRow}), 1)];
  const [data, levels] = [new Float32Array(width * height * 4), new Float32Array(count * 6)];
  const [indices, words] = [new Int32Array(${verticesRead}), new Uint32Array(${
    Math.max(verticesRead * vertexWords, 1)
  })];
  for (let patchIndex = 0; patchIndex < count; patchIndex++) {
    for (let corner = 0; corner < corners && corner < ${verticesRead}; corner++) {
      const first = (indices[corner] = mesh.indices[patchIndex * corners + corner]) * ${vertexWords};
      for (let at = 0; at < ${vertexWords}; at++) words[corner * ${vertexWords} + at] = all[first + at];
    }
    const { texels } = ${name}({ patchIndex, corners, indices, words }, uniforms);
    data.set(texels, patchIndex * ${texelsPerPatch * 4});
    for (let at = 0; at < 6; at++) levels[patchIndex * 6 + at] = texels[at];
  }
  return { width, height, data, levels };
}
`;
  return { code: code + runner, reflection: { ...reflection, entryPoints: [] }, diagnostics };
}
