/**
 * Applies fallbacks. The checker decides: the first that it names is applied, and it is asked again, until it names none.
 * @module
 */
import type { Module, Stage } from "../../ir/nodes.ts";
import type { TextureUse } from "../../ir/texture_use.ts";
import { changeVariable, draftOf } from "../../passes/draft.ts";
import { type Diagnostic, diagnosticAt, ShaderError } from "../../source/diagnostic.ts";
import { check } from "../check.ts";
import { type Profile, resolveProfile } from "../profiles/mod.ts";
import { type Finding, findingDiagnostic, type Report } from "../report.ts";
import { readTexturesOption } from "../texture_names.ts";
import { flatten, unroll } from "./control_flow.ts";
import { manualBilinear, manualMipBlend, packedBilinear } from "./filtering.ts";
import { hoistUniforms } from "./hoist_uniforms.ts";
import { FALLBACK_NAMES } from "./names.ts";
import type { FallbackName, Plan, Rewrite } from "./plan.ts";
import { preTessellate } from "./pre_tessellate.ts";
import { renderToVertexBuffer } from "./render_to_vertex_buffer.ts";
import { manualShadowCompare, manualWrap, textureFormat } from "./sampling.ts";
import { splitTargets } from "./split_targets.ts";

const REWRITES: Record<FallbackName, Rewrite> = {
  "pre-tessellate": preTessellate,
  "render-to-vertex-buffer": renderToVertexBuffer,
  "split-targets": splitTargets,
  "packed-bilinear": packedBilinear,
  "manual-mip-blend": manualMipBlend,
  "manual-bilinear": manualBilinear,
  "manual-wrap": manualWrap,
  "manual-shadow-compare": manualShadowCompare,
  "texture-format": textureFormat,
  unroll,
  flatten,
  "hoist-uniforms": hoistUniforms,
};

export interface FallbackOptions {
  profile?: string | Profile;
  textures?: Record<string, TextureUse>;
  /** Applied wherever they can be, needed or not. */
  force?: readonly FallbackName[];
  /** A shader that needs a fallback is an error. */
  forbid?: boolean;
  target: string;
  /** Only this stage will be written, so what no fallback can mend in another does not matter. */
  stage?: Stage;
  /** The checker's report on the module, if the caller has it already. */
  report?: Report;
}

/** The rewrites read each texture's use from its variable, and so does the checker afterwards. */
function withUses(module: Module, textures: FallbackOptions["textures"]): Module {
  const uses = readTexturesOption(module, textures ?? {});
  const draft = draftOf(module);
  draft.variables.forEach(({ name, semantic, space, use }, id) => {
    const stated = space === "uniform"
      ? uses.get(name)
      : space === "output"
      ? uses.get(name) ?? uses.get(semantic ?? name)
      : undefined;
    if (stated !== undefined) changeVariable(draft, id, { use: { ...use, ...stated } });
  });
  return draft;
}

/** What the checker had to assume of the texture that a message names. */
function assumedIn(message: string, report: Report | undefined): string {
  const assumed = report?.assumptions.find((each) => message.includes(/^'.+?'/.exec(each)?.[0] ?? each));
  return assumed === undefined ? "" : ` It was assumed that ${assumed}.`;
}

function failure(findings: Finding[], report: Report, remark: string): ShaderError {
  return new ShaderError(findings.map((finding) => {
    const diagnostic = findingDiagnostic(finding, "error");
    return { ...diagnostic, message: diagnostic.message + assumedIn(diagnostic.message, report) + remark };
  }));
}

const HOISTING_REACH = 1.5;

/**
 * The findings that no fallback is named for, if hoist-uniforms is still worth a try. The rewrite also looks into loops
 * and built-ins, so it can save more than the rules foresee.
 */
export function hoistingChances({ findings, entryPoints }: Report): Finding[] {
  const open = findings.filter(({ fallback }) => fallback === undefined);
  const isNear = ({ rule, stage }: Finding): boolean => {
    const { usage, limits } = entryPoints.find((entry) => entry.stage === stage) ?? {};
    return rule === "instructions" && usage!.instructions! <= limits!.instructions! * HOISTING_REACH;
  };
  return open.every(isNear) ? open : [];
}

/** A fallback may have to be applied again, as when one stage's format does not suit the other. */
const MOST_ROUNDS = 2 * FALLBACK_NAMES.length;

function rewrite(
  module: Module,
  profile: Profile | undefined,
  options: FallbackOptions,
  used: Set<FallbackName>,
): Plan {
  const { target, forbid } = options;
  const plan: Plan = { module, steps: [], applied: [] };
  const forced = new Set(options.force);
  let report = options.report ?? (profile && check(module, { profile }));
  let hasHoisted = false;
  for (let round = 0;; round++) {
    const chances = report === undefined || forbid || hasHoisted ? [] : hoistingChances(report);
    const findings = (report?.findings ?? [])
      .filter((each) => (options.stage ?? each.stage) === each.stage || (each.fallback !== undefined && !forbid))
      .map((each): Finding => chances.includes(each) ? { ...each, fallback: "hoist-uniforms" } : each);
    if (forbid && findings.length > 0) {
      throw failure(
        findings,
        report!,
        findings.some((each) => each.fallback) ? " Fallbacks are forbidden here." : "",
      );
    }
    const name = FALLBACK_NAMES.find((each) => forced.has(each) || findings.some(({ fallback }) => fallback === each));
    const hopeless = findings.filter(({ fallback }) => fallback === undefined || round >= MOST_ROUNDS);
    if (hopeless.length > 0 && forced.size === 0) {
      throw failure(hopeless, report!, plan.applied.length > 0 ? " This is with the fallbacks applied." : "");
    }
    if (name === undefined) break;
    const isForced = forced.delete(name);
    const needs = findings.filter(({ fallback }) => fallback === name);
    const change = REWRITES[name](plan.module, { profile, target, findings: isForced ? [] : needs });
    hasHoisted ||= name === "hoist-uniforms";
    if (change === undefined && !isForced && !(hasHoisted && chances.length > 0)) {
      throw failure(needs, report!, " That fallback cannot be applied to this shader.");
    }
    if (change === undefined) continue;
    used.add(name);
    // The passes that leave the program carry on with the forced fallbacks that are still to come.
    for (const step of change.steps) {
      const inner = step.module &&
        rewrite(step.module, profile, { ...options, force: [...forced], stage: undefined, report: undefined }, used);
      plan.steps.push(...inner?.steps ?? [], inner === undefined ? step : { ...step, module: inner.module });
      change.applied.push(...inner?.applied ?? []);
    }
    plan.applied.push(
      ...change.applied.map((each) => ({
        ...each,
        message: each.message + (name === "manual-bilinear" ? assumedIn(each.message, report) : ""),
      })),
    );
    plan.module = change.module;
    report = profile && check(plan.module, { profile });
  }
  const warnings =
    report?.warnings.filter(({ rule }) => rule !== "noise").map((each) => findingDiagnostic(each, "warning")) ?? [];
  return { ...plan, module: { ...plan.module, diagnostics: [...plan.module.diagnostics, ...warnings] } };
}

/** The module's `diagnostics` gain a note for each fallback applied. Throws if the shader does not fit even so. */
export function applyFallbacks(module: Module, options: FallbackOptions): Plan {
  if (options.profile === undefined && options.textures === undefined && !options.force?.length) {
    return { module, steps: [], applied: [] };
  }
  const profile = options.profile === undefined ? undefined : resolveProfile(options.profile);
  const used = new Set<FallbackName>();
  const plan = rewrite(withUses(module, options.textures), profile, options, used);
  const { sources } = module;
  const unique = new Map(plan.applied.map((each) => [`${each.name} ${each.span} ${each.message}`, each]));
  const notes = [...unique.values()].map(({ name, span, message }) =>
    diagnosticAt(sources, span, "note", name, `applied ${name}: ${message}`)
  );
  const idle = (options.force ?? []).filter((name) => !used.has(name)).map((name): Diagnostic => (
    {
      severity: "warning",
      code: name,
      message: `the fallback ${name} finds nothing to rewrite in this shader`,
      location: { path: sources[0]?.path ?? "", line: 0, column: 0 },
    }
  ));
  return { ...plan, module: { ...plan.module, diagnostics: [...plan.module.diagnostics, ...notes, ...idle] } };
}
