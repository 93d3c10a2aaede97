import { emitGlsl } from "../backends/glsl/mod.ts";
import { emitTypeScript } from "../backends/ts/mod.ts";
import { emitWgsl } from "../backends/wgsl/mod.ts";
import { toJson } from "../ir/json.ts";
import type { BackEnd, EmitOptions } from "./write.ts";

export const BACK_ENDS: Record<EmitOptions["to"], BackEnd> = {
  "wgsl": emitWgsl,
  "glsl-es": (module, { stage }) => emitGlsl(module, { version: 300, stage }),
  "glsl-es-100": (module, { stage }) => emitGlsl(module, { version: 100, stage }),
  "glsl-es-310": (module, { stage }) => emitGlsl(module, { version: 310, stage }),
  "glsl-es-320": (module, { stage }) => emitGlsl(module, { version: 320, stage }),
  "ts": emitTypeScript,
  "ir": (module, { stage }) => ({
    code: toJson({
      ...module,
      entryPoints: module.entryPoints.filter((entry) => (stage ?? entry.stage) === entry.stage),
    }),
    reflection: { entryPoints: [], uniforms: [], textures: [] },
    diagnostics: module.diagnostics,
  }),
};
