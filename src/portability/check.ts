import { listing } from "../backends/vec4/listing.ts";
import { slotsOf } from "../backends/vec4/mod.ts";
import type { EntryPoint, Module } from "../ir/nodes.ts";
import type { TextureUse } from "../ir/texture_use.ts";
import { generalError } from "../source/diagnostic.ts";
import { lineAt, locate } from "../source/source_file.ts";
import { checkStage } from "./check_stage.ts";
import type { Fit } from "./fit.ts";
import { type Profile, resolveProfile } from "./profiles/mod.ts";
import type { Counts } from "./profiles/profile.ts";
import { type EntryPointReport, findingsOf, type LineCost, type Report } from "./report.ts";
import { COUNT_RULES, type CountName, holdCount } from "./rules/counts.ts";
import { entrySpan, Outcome, type Site } from "./rules/rule.ts";
import { readTexturesOption, targetNames, textureNames } from "./texture_names.ts";

export type { Report } from "./report.ts";
export { mayNameTexture, textureNames } from "./texture_names.ts";

export interface CheckOptions {
  /** A built-in profile's name, or a profile of your own. */
  profile: string | Profile;
  /** How the host stores and filters each texture, by the author's name. It overrides what the source says. */
  textures?: Record<string, TextureUse>;
  /** Give each entry point the program that was counted, as text. */
  listing?: boolean;
}

const COSTLIEST_LINES = 5;

function costliestLines(module: Module, { program }: Fit): LineCost[] {
  const bySpan = new Map<number, number>();
  for (const each of program.instructions) {
    bySpan.set(each.span, (bySpan.get(each.span) ?? 0) + slotsOf(module, program.machine, each));
  }
  const lines = new Map<string, { span: number; instructions: number }>();
  for (const [span, slots] of [...bySpan].sort(([a], [b]) => a - b)) {
    const { path, line } = locate(module.sources, span);
    const key = `${line}:${path}`;
    lines.set(key, { span: lines.get(key)?.span ?? span, instructions: (lines.get(key)?.instructions ?? 0) + slots });
  }
  return [...lines.values()].sort((a, b) => b.instructions - a.instructions).slice(0, COSTLIEST_LINES)
    .map(({ span, instructions }) => ({
      location: locate(module.sources, span),
      sourceLine: lineAt(module.sources, span),
      instructions,
    }));
}

/** Says whether the stage is to be checked further. */
function checkTessellation(site: Site): boolean {
  const { profile: { name, tessellation, instancing }, entry, outcome } = site;
  const vertices = entry.stage === "tess-control" ? entry.tessellation?.vertices : undefined;
  if (vertices !== undefined) holdCount(site, "patchVertices", vertices);
  if (entry.stage === "vertex" || entry.stage === "fragment" || tessellation?.value) return true;
  const canReplace = instancing?.value === true;
  outcome.violations.push({
    rule: "tessellation",
    spans: [entrySpan(site)],
    reason: `${name} has no ${entry.stage} stage`,
    remedy: !canReplace
      ? "Subdivide the mesh on the host."
      : entry.stage === "tess-control"
      ? "Run it before the draw; one level of tessellation then serves the whole draw."
      : "Make it a vertex stage, and draw a patch that was tessellated beforehand once for each patch.",
    fallback: canReplace ? "pre-tessellate" : undefined,
    limits: tessellation === undefined ? [] : [tessellation],
  });
  if (canReplace) outcome.notChecked.add("the attributes and buffers that pre-tessellate adds");
  return canReplace;
}

function entryReport(site: Site, counted: Fit | undefined, wantsListing: boolean): EntryPointReport {
  const { module, entry, outcome, profile } = site;
  const [usage, limits]: Counts<number>[] = [{}, {}];
  for (const name of Object.keys(COUNT_RULES) as CountName[]) {
    if (outcome.usage[name] === undefined) continue;
    usage[name] = outcome.usage[name];
    if (site.limits[name] !== undefined) limits[name] = site.limits[name].value;
  }
  const report: EntryPointReport = { name: entry.name, stage: entry.stage, usage, limits, costliestLines: [] };
  if (counted === undefined || usage.instructions === undefined) return report;
  report.costliestLines = costliestLines(module, counted);
  if (wantsListing) {
    report.listing = listing(counted.traced.tracer, entry, counted.program, `${entry.name} on ${profile.name}`);
  }
  return report;
}

function checkModule(module: Module, options: CheckOptions): Report {
  const profile = resolveProfile(options?.profile);
  const overrides = readTexturesOption(module, options.textures ?? {});
  const report: Report = {
    version: 1,
    profile: profile.name,
    verdict: "native",
    entryPoints: [],
    findings: [],
    warnings: module.diagnostics.filter(({ code }) => code === "noise").map(({ message, location, sourceLine }) => (
      { rule: "noise", stage: module.entryPoints.at(-1)!.stage, message, location, sourceLine }
    )),
    notes: [],
    assumptions: [],
    notChecked: [],
  };
  const whole = new Outcome();
  const names = overrides.size === 0 ? [] : [...textureNames(module), ...targetNames(module)];
  for (const name of overrides.keys()) {
    if (!names.includes(name)) whole.assumptions.add(`'${name}' is a texture that these entry points do not read`);
  }
  const limitsFor = ({ stage }: EntryPoint): Site["stage"] => stage === "fragment" ? stage : "vertex";
  const coversSome = module.entryPoints.some((entry) => profile[limitsFor(entry)] !== undefined);
  for (const entry of module.entryPoints) {
    const stage = limitsFor(entry);
    const outcome = new Outcome();
    const site: Site = {
      module,
      entry,
      profile,
      stage,
      limits: profile[stage] ?? {},
      label: `the ${entry.stage} stage`,
      outcome,
    };
    if (profile[stage] !== undefined) {
      const counted = checkTessellation(site) ? checkStage(site, overrides) : undefined;
      report.entryPoints.push(entryReport(site, counted, options.listing === true));
    } else if (coversSome) outcome.notChecked.add(`${site.label}, which ${profile.name} says nothing of`);
    else {
      const reason = `${profile.name} is a profile of one stage, and that is not ${site.label}`;
      outcome.violations.push({
        rule: "stage",
        spans: [entrySpan(site)],
        reason,
        remedy: "Check against another.",
        limits: [],
      });
    }
    report.findings = report.findings.concat(findingsOf(module, entry.stage, outcome.violations));
    report.warnings = report.warnings.concat(findingsOf(module, entry.stage, outcome.warnings));
    report.notes = report.notes.concat(findingsOf(module, entry.stage, outcome.notes));
    whole.absorb(outcome);
  }
  const { findings } = report;
  if (findings.length > 0) report.verdict = findings.every(({ fallback }) => fallback) ? "fallback" : "unsupported";
  if (whole.isPartial && report.verdict !== "unsupported") report.partial = true;
  return { ...report, assumptions: [...whole.assumptions], notChecked: [...whole.notChecked] };
}

/** The verdict by the rules alone, which the fallbacks steer by. */
export function check(module: Module, options: CheckOptions): Report {
  if (!Array.isArray(module?.entryPoints)) throw generalError("option", "expected a module, as parse and link give");
  try {
    return checkModule(module, options);
  } catch (error) {
    // The limits keep each kind of nesting shallow, but calls within calls can still use up the stack.
    if (!(error instanceof RangeError)) throw error;
    throw generalError(
      "limit",
      "the shader passes the limit of nesting that can be checked; call less deeply",
      module.sources[0]?.path,
    );
  }
}
