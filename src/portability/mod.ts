/**
 * The checker as users get it. Its rules work out what each fallback would cost; here the rewrite bears them out.
 * @module
 */
import type { Module } from "../ir/nodes.ts";
import { ShaderError } from "../source/diagnostic.ts";
import { check as checkByRules, type CheckOptions } from "./check.ts";
import { applyFallbacks } from "./fallbacks/mod.ts";
import type { Finding, Report } from "./report.ts";

export type { CheckOptions, Report };

/** Says whether a module runs on a profile, and where it does not, at which line, why, and by which fallback. */
export function check(module: Module, options: CheckOptions): Report {
  const report = checkByRules(module, options);
  if (report.verdict !== "fallback") return report;
  try {
    applyFallbacks(module, { profile: options.profile, textures: options.textures, target: "ir", report });
    return report;
  } catch (error) {
    if (!(error instanceof ShaderError)) throw error;
    const { stage } = report.findings[0];
    const obstacles = error.diagnostics.filter(({ severity }) => severity === "error").map((
      { message, location, sourceLine },
    ): Finding => ({ rule: "after-fallbacks", stage, message, location, sourceLine }));
    const { partial: _, ...rest } = report;
    return { ...rest, verdict: "unsupported", findings: [...report.findings, ...obstacles] };
  }
}
