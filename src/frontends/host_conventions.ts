/**
 * RetroArch and hosts like it add lines before they compile a shader, and some shaders only compile with them. Such a
 * shader is first read as it stands; if that fails, as its host would have completed it, with a warning that says so.
 * @module
 */
import type { Module } from "../ir/nodes.ts";
import { diagnosticAt, ShaderError } from "../source/diagnostic.ts";
import type { ParseOptions } from "./options.ts";

/** `version` is for a GLSL source that has no `#version`. */
export type Reader = (options: ParseOptions, version?: number) => Module;

interface Completion {
  /** Where the source shows that it expects this of its host. */
  sign: RegExp;
  warning: string;
  defines?: Record<string, string>;
  version?: number;
}

const PARAMETERS: Completion = {
  sign: /^[ \t]*#[ \t]*(pragma[ \t]+parameter|if.*\bPARAMETER_UNIFORM)\b/m,
  warning:
    "this shader only compiles with PARAMETER_UNIFORM defined, as RetroArch defines it, so it is read that way; pass -D PARAMETER_UNIFORM to say so",
  defines: { PARAMETER_UNIFORM: "1" },
};
const VERSION: Completion = {
  sign: /^[ \t]*#[ \t]*if.*\b(VERTEX|FRAGMENT)\b/m,
  warning:
    "this shader leaves its #version to the host and is not GLSL 1.10, so it is read as 1.30; add '#version 130' to say so",
  version: 130,
};

export function readAsHostWould(
  text: string,
  path: string,
  options: ParseOptions,
  isGlsl: boolean,
  read: Reader,
): Module {
  try {
    return read(options);
  } catch (error) {
    if (!(error instanceof ShaderError) || error.diagnostics.some((each) => each.code === "limit")) throw error;
    const parameters = PARAMETERS.sign.test(text) && options.defines?.PARAMETER_UNIFORM === undefined;
    const version = isGlsl && VERSION.sign.test(text) && !/^[ \t]*#[ \t]*version\b/m.test(text);
    const attempts = [parameters && [PARAMETERS], version && [VERSION], parameters && version && [PARAMETERS, VERSION]];
    for (const completions of attempts.filter((each) => each !== false)) {
      try {
        const module = read(
          { ...options, defines: { ...options.defines, ...completions[0].defines } },
          completions.at(-1)!.version,
        );
        const warnings = completions.map(({ sign, warning }) =>
          diagnosticAt([{ path, text, start: 0 }], text.search(sign), "warning", "host", warning)
        );
        return { ...module, diagnostics: [...warnings, ...module.diagnostics] };
      } catch (again) {
        if (!(again instanceof ShaderError)) throw again;
      }
    }
    throw error;
  }
}
