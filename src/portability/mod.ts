/**
 * The checker as users get it. Its rules work out what each fallback would cost; here the rewrite bears them out.
 * @module
 */
import type { Module } from "../ir/nodes.ts";
import { ShaderError } from "../source/diagnostic.ts";
import { check as checkByRules, type CheckOptions } from "./check.ts";
import { applyFallbacks, hoistingChances } from "./fallbacks/mod.ts";
import type { Finding, Report } from "./report.ts";

export type { CheckOptions, Report };

/** Says whether a module runs on a profile, and where it does not, at which line, why, and by which fallback. */
export function check(module: Module, options: CheckOptions): Report {
  const report = checkByRules(module, options);
  const chances = hoistingChances(report);
  if (report.verdict !== "fallback" && chances.length === 0) return report;
  const isWhole = ["vertex", "tess-eval"].every((wanted) => module.entryPoints.some(({ stage }) => stage === wanted));
  if (!isWhole && report.findings.some(({ fallback }) => fallback === "pre-tessellate")) {
    return {
      ...report,
      notChecked: [...report.notChecked, "pre-tessellate itself, which takes all the stages together"],
    };
  }
  try {
    const { profile, textures, listing } = options;
    const plan = applyFallbacks(module, { profile, textures, target: "ir", report });
    if (chances.length === 0) return report;
    const findings = report.findings.map((each): Finding =>
      chances.includes(each) ? { ...each, fallback: "hoist-uniforms" } : each
    );
    const { entryPoints } = checkByRules(plan.module, { profile, listing });
    return { ...report, verdict: "fallback", findings, entryPoints };
  } catch (error) {
    if (!(error instanceof ShaderError)) throw error;
    if (chances.length > 0) return report;
    const { stage } = report.findings[0];
    const obstacles = error.diagnostics.filter(({ severity }) => severity === "error").map((
      { message, location, sourceLine },
    ): Finding => ({ rule: "after-fallbacks", stage, message, location, sourceLine }));
    const { partial: _, ...rest } = report;
    return { ...rest, verdict: "unsupported", findings: [...report.findings, ...obstacles] };
  }
}
