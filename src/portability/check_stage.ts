/**
 * Runs the rules on one entry point, in an order in which each sees it as the fallbacks before leave it.
 * @module
 */
import { TooLarge } from "../backends/vec4/graph.ts";
import type { Trace } from "../backends/vec4/mod.ts";
import type { ReadPlan } from "../backends/vec4/tracer.ts";
import type { DoWhile, Loop } from "../ir/nodes.ts";
import type { TextureUse } from "../ir/texture_use.ts";
import type { TextureType } from "../ir/types.ts";
import { LIMITS } from "../source/limits.ts";
import {
  checkFirstPass,
  checkMovedReads,
  colourPasses,
  movedReads,
  planSteps,
  setCost,
  withHoisting,
} from "./fallback_costs.ts";
import { type Fit, fit } from "./fit.ts";
import { allowedCounter, checkAppendixA } from "./rules/appendix_a.ts";
import { holdCount } from "./rules/counts.ts";
import { checkFeatures } from "./rules/features.ts";
import { checkDivergence, checkPrecision } from "./rules/hazards.ts";
import { checkArrays, checkColours, checkPorts, checkUniforms } from "./rules/interface.ts";
import type { Site } from "./rules/rule.ts";
import { checkTextures, firstPassSite, type ReadTexture } from "./rules/textures.ts";
import { traceUnrolling, withStatedBounds } from "./loops.ts";
import { liveUses, type Uses, writtenUses } from "./uses.ts";

type Overrides = Map<string, TextureUse>;
type Plans = Map<number, ReadPlan>;

function useOf({ module }: Site, overrides: Overrides, id: number): TextureUse {
  const { name, use } = module.variables[id];
  return { ...use, ...overrides.get(name) };
}

function plainPlans(site: Site, overrides: Overrides): Plans {
  const plans: Plans = new Map();
  site.module.variables.forEach(({ space, type }, id) => {
    if (space === "uniform" && type.kind === "texture") {
      plans.set(id, { hasMips: (useOf(site, overrides, id).mips ?? "none") !== "none" });
    }
  });
  return plans;
}

/** Runs the texture rules, and gives the plans that their fallbacks lead to. */
function checkReads(site: Site, overrides: Overrides, uses: Uses, plain: Plans): ReturnType<typeof planSteps> {
  const textures = [...uses.reads].map(([id, reads]): ReadTexture => {
    const { name } = site.module.variables[id];
    const type = site.module.variables[id].type as TextureType;
    const known = useOf(site, overrides, id);
    const { filter = "linear", format = type.shadow ? "depth" : "rgba8" } = known;
    const guessed = `${known.filter === undefined ? filter : ""} ${known.format === undefined ? format : ""}`.trim();
    if (guessed !== "" && type.scalar === "float") site.outcome.assumptions.add(`'${name}' is ${guessed}`);
    return { id, name, type, reads, use: { ...known, filter, format } };
  });
  checkTextures(site, textures);
  const steps = planSteps(site, textures, plain);
  site.outcome.usage.samplers = textures.filter(({ id }) => !steps.at(-1)?.[1].get(id)?.fetched).length;
  return steps;
}

/** The rules that hold however the stage is compiled. `traced` has the fallbacks applied. */
function checkTraced(site: Site, uses: Uses, traced: Trace | undefined, plans: Plans): void {
  const moved = traced === undefined ? [] : movedReads(traced, plans);
  const isMoved = (id: number): boolean => plans.get(id)?.fetched === true;
  const readsOf = (test: (id: number) => boolean): Uses["reads"] => new Map([...uses.reads].filter(([id]) => test(id)));
  checkFeatures(site, { ...uses, reads: readsOf((id) => !isMoved(id)) });
  checkPorts(site, uses, moved.length);
  if (moved.length > 0) {
    // The first pass leaves out the level of a texture that has only one.
    const reads = readsOf((id) => isMoved(id) && plans.get(id)!.hasMips === true);
    checkFeatures(firstPassSite(site), { reads, variables: new Set(), derivatives: [], bits: [] });
    checkMovedReads(site, traced!, moved);
  }
  if (traced === undefined) return;
  checkPrecision(site, traced);
  checkDivergence(site, traced, (id) => plans.get(id)!.hasMips === true);
}

function noteRewrites({ outcome, profile }: Site, { tracer }: Trace): void {
  const note = (rule: "unroll" | "flatten", spans: number[], one: string, several: string): void => {
    if (spans.length === 0) return;
    const reason = `${spans.length === 1 ? `this ${one} is` : `${spans.length} ${several} are`} counted as ${rule}ed`;
    outcome.notes.push({
      rule,
      spans: spans.slice(0, 1),
      reason,
      remedy: `Compilers for ${profile.name} do that unasked.`,
      limits: [],
    });
  };
  note("unroll", [...tracer.unrolled.keys()].map(({ span }) => span), "loop", "loops");
  note("flatten", [...tracer.flattened], "branch", "branches");
}

function checkCompiled(site: Site, overrides: Overrides): Fit {
  const { outcome } = site;
  let plans = plainPlans(site, overrides);
  let best = fit(site, { plans });
  const uses = liveUses(best.traced);
  const steps = checkReads(site, overrides, uses, plans);
  for (const [fallback, next] of steps) {
    const before = best.program.slots;
    best = fit(site, { plans: plans = next });
    if (site.limits.instructionSet !== undefined) setCost(site, fallback, best.program.slots - before);
  }
  if (steps[0]?.[0] === "render-to-vertex-buffer" && site.profile.fragment!.instructionSet) checkFirstPass(site, steps);
  // A filter that is written out may need derivatives of its own.
  checkTraced(site, steps.length === 0 ? uses : { ...liveUses(best.traced), reads: uses.reads }, best.traced, plans);
  const passes = site.stage === "fragment" && checkColours(site, uses, overrides) ? colourPasses(site) : undefined;
  if (passes !== undefined) best = fit(site, { plans, passes });
  best = withHoisting(site, { plans, passes }, best);
  outcome.absorb(best.outcome);
  Object.assign(outcome.usage, best.outcome.usage);
  noteRewrites(site, best.traced);
  return best;
}

function checkWritten(site: Site, overrides: Overrides): void {
  const { module, entry, profile, outcome, limits } = site;
  const uses = writtenUses(module, entry);
  const plain = plainPlans(site, overrides);
  const steps = checkReads(site, overrides, uses, plain);
  const plans = steps.at(-1)?.[1] ?? plain;
  const isHeld = profile.appendixA?.value === true;
  const movesReads = steps[0]?.[0] === "render-to-vertex-buffer";
  let traced: Trace | undefined;
  try {
    const isWanted = (loop: Loop | DoWhile): boolean =>
      movesReads || (isHeld && allowedCounter(module, loop) === undefined);
    traced = traceUnrolling(module, entry, isWanted, plans);
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    outcome.notChecked.add(`precision and divergent flow in ${site.label}, which is too large to inline`);
  }
  checkTraced(site, uses, traced, plans);
  if (site.stage === "fragment") checkColours(site, uses, overrides);
  checkUniforms(
    site,
    uses,
    steps.length === 0 ? 0 : [...plans.values()].filter((plan) => plan.bilinear && !plan.fetched).length,
  );
  checkArrays(site, uses);
  if (isHeld) {
    checkAppendixA(site, traced?.tracer);
    outcome.notChecked.add(
      `instructions and temporaries, for which ${profile.name} publishes no limit, though a device has one`,
    );
  }
  const deepest = traced?.tracer.rolled.reduce((a, b) => b.depth > a.depth ? b : a, traced.tracer.rolled[0]);
  if (deepest !== undefined && limits.loopDepth) holdCount(site, "loopDepth", deepest.depth, [deepest.statement.span]);
}

/** Gives the program that was counted, if one was. */
export function checkStage(written: Site, overrides: Overrides): Fit | undefined {
  const site = withStatedBounds(written);
  const { instructionSet, multiplications } = site.limits;
  if (instructionSet === undefined && multiplications === undefined) return void checkWritten(site, overrides);
  try {
    const best = checkCompiled(site, overrides);
    return instructionSet === undefined ? undefined : best;
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    site.outcome.violations.push({
      rule: "limit",
      spans: [error.span],
      reason: `unrolling and inlining ${site.label} passes the limit of ${LIMITS.addedStatements} added statements, ` +
        "or as much work on arrays",
      remedy: "Call less deeply, or work on smaller arrays.",
      limits: [],
    });
    site.outcome.notChecked.add(`everything else in ${site.label}`);
    return undefined;
  }
}
