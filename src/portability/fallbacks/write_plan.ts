/**
 * A plan as an `Output`: code for each pass, and reflection that tells the host its part.
 * @module
 */
import type { HostStep, Output } from "../../backends/output.ts";
import type { Module, Stage } from "../../ir/nodes.ts";
import type { Plan } from "./plan.ts";

type Write = (module: Module, stage: Stage | undefined) => Output;

function withHostDuties(output: Output, { variables }: Module): Output {
  const uniforms = new Map(variables.filter(({ space }) => space === "uniform").map((each) => [each.name, each]));
  for (const uniform of output.reflection.uniforms) {
    const { sizeOf, depthOf } = uniforms.get(uniform.name) ?? {};
    if (sizeOf !== undefined) uniform.sizeOf = sizeOf;
    if (depthOf !== undefined) uniform.depthOf = depthOf;
  }
  for (const texture of output.reflection.textures) {
    const { use, packed } = uniforms.get(texture.name) ?? {};
    if (use !== undefined) texture.use = use;
    if (packed) texture.packed = true;
  }
  for (const port of output.reflection.entryPoints.flatMap(({ outputs }) => outputs)) {
    const format = variables.find(({ space, name, use }) => space === "output" && name === port.name && use)?.use
      ?.format;
    if (format !== undefined) port.format = format;
  }
  return output;
}

/** `stage` narrows the pass that draws. The steps are always whole. */
export function writePlan(plan: Plan, stage: Stage | undefined, write: Write): Output {
  const output = withHostDuties(write(plan.module, stage), plan.module);
  if (plan.applied.length === 0) return output;
  const diagnostics = new Map(output.diagnostics.map((each) => [JSON.stringify(each), each]));
  const steps = plan.steps.map(({ module, ...step }): HostStep => {
    if (module === undefined) return step;
    const pass = withHostDuties(write(module, undefined), module);
    for (const each of pass.diagnostics) diagnostics.set(JSON.stringify(each), each);
    return { ...step, code: pass.code, reflection: pass.reflection };
  });
  const fallbacks = [...new Set(plan.applied.map(({ name }) => name))];
  return { ...output, diagnostics: [...diagnostics.values()], fallbacks, steps };
}
