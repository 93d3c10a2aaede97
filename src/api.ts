/**
 * The library's main functions, which join the layers.
 * @module
 */
import { emitGlsl } from "./backends/glsl/mod.ts";
import type { Output } from "./backends/output.ts";
import { emitTypeScript } from "./backends/ts/mod.ts";
import { emitWgsl } from "./backends/wgsl/mod.ts";
import { checkChoice } from "./frontends/entry_options.ts";
import type { ParseOptions } from "./frontends/options.ts";
import { parseSource } from "./frontends/parse.ts";
import { toJson } from "./ir/json.ts";
import { IR_VERSION, type Module, type Stage, STAGES } from "./ir/nodes.ts";
import type { TextureUse } from "./ir/texture_use.ts";
import { connectStages } from "./passes/connect_stages.ts";
import { linkModules } from "./passes/link.ts";
import { profileDiagnostics } from "./portability/check.ts";
import type { Profile } from "./portability/profiles/mod.ts";
import { generalError, ShaderError } from "./source/diagnostic.ts";

export interface EmitOptions {
  /** `glsl-es` is 3.00. `ts` is TypeScript for the CPU. `ir` is the module as JSON. */
  to: "wgsl" | "glsl-es" | "glsl-es-100" | "glsl-es-310" | "glsl-es-320" | "ts" | "ir";
  /** Write only this stage. */
  stage?: Stage;
  /** Hold the shader against this hardware: what needs a fallback there is a warning, what cannot run an error. */
  profile?: string | Profile;
  /** How the host stores and filters each texture, by name. */
  textures?: Record<string, TextureUse>;
  /** `gl` makes WGSL fill its target exactly as OpenGL would: Y flipped, and depth remapped. */
  clipSpace?: "target" | "gl";
  /** Ends TypeScript with a source map that holds the shader, so that a debugger shows the shader's own lines. */
  sourceMap?: boolean;
}

const BACK_ENDS: Record<EmitOptions["to"], (module: Module, options: EmitOptions) => Output> = {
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
const TARGETS = Object.keys(BACK_ENDS) as EmitOptions["to"][];

/** The limits keep each kind of nesting shallow, but several kinds at once can still use up the stack. */
function guarded<T>(path: string | undefined, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw generalError(
      "limit",
      "the shader passes the limit of nesting or size that can be translated; split its largest statement or function",
      path,
    );
  }
}

function requireModule(module: Module): Module {
  if (module?.version === IR_VERSION && Array.isArray(module.entryPoints)) return module;
  throw generalError("option", "expected a module, as parse, link and ir.fromJson give");
}

/** Reads a shader into the IR. Throws a `ShaderError` if it has errors. */
export function parse(source: string | Uint8Array, options: ParseOptions = {}): Module {
  return guarded(options.path, () => connectStages(parseSource(source, options)));
}

/** Joins stages from several files into one program. */
export function link(modules: Module[]): Module {
  return guarded(undefined, () => linkModules(modules.map(requireModule)));
}

/** Writes a module in a target language. Throws a `ShaderError` for what the target cannot express. */
export function emit(module: Module, options: EmitOptions): Output {
  const path = requireModule(module).sources[0]?.path;
  const target = checkChoice("to", options?.to ?? "", TARGETS)!;
  const stage = checkChoice("stage", options.stage, STAGES);
  checkChoice("clipSpace", options.clipSpace, ["target", "gl"]);
  const stages = module.entryPoints.map((entry) => entry.stage);
  if (stage !== undefined && !stages.includes(stage)) {
    throw generalError("option", `there is no ${stage} stage, only ${stages.join(" and ")}`, path);
  }
  return guarded(path, () => {
    const { profile, textures } = options;
    const entryPoints = module.entryPoints.filter((entry) => (stage ?? entry.stage) === entry.stage);
    const findings = profile === undefined ? [] : profileDiagnostics({ ...module, entryPoints }, { profile, textures });
    if (findings.some((each) => each.severity === "error")) throw new ShaderError(findings);
    const output = BACK_ENDS[target](module, options);
    return { ...output, diagnostics: [...output.diagnostics, ...findings] };
  });
}

/** `parse`, then `emit`. */
export function transpile(source: string | Uint8Array, options: ParseOptions & EmitOptions): Output {
  return emit(parse(source, options), options);
}
