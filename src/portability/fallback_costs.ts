/**
 * Counts a stage with its fallbacks applied, so that `fallback` means that it then fits.
 * @module
 */
import type { Goal } from "../backends/vec4/instructions.ts";
import { colourGoal, liveParts, slotsOf, type Trace } from "../backends/vec4/mod.ts";
import type { Value } from "../backends/vec4/program.ts";
import type { ReadPlan, TracedRead } from "../backends/vec4/tracer.ts";
import { type Fit, fit, type Rewrites, unmended } from "./fit.ts";
import { holdCount } from "./rules/counts.ts";
import { type Fallback, Outcome, type Rule, type Site } from "./rules/rule.ts";
import { firstPassSite, type ReadTexture } from "./rules/textures.ts";

type Plans = Map<number, ReadPlan>;

/** What each fallback makes of a read. Once a read has left the stage, the others cost the stage nothing. */
const READ_FALLBACKS: [Fallback, (texture: ReadTexture) => ReadPlan][] = [
  ["render-to-vertex-buffer", () => ({ fetched: true })],
  ["manual-shadow-compare", () => ({ compare: true })],
  ["manual-wrap", ({ use }) => ({ wrap: use.wrap as ReadPlan["wrap"] })],
  ["manual-bilinear", () => ({ bilinear: true })],
  ["manual-mip-blend", () => ({ mipBlend: true })],
];

/** The plans after each fallback that the texture rules named, each including those before it. */
export function planSteps({ outcome }: Site, textures: ReadTexture[], plain: Plans): [Fallback, Plans][] {
  let plans = plain;
  return READ_FALLBACKS.flatMap(([fallback, planFor]): [Fallback, Plans][] => {
    const names = new Set(
      outcome.violations.filter((each) => each.fallback === fallback).map(({ texture }) => texture),
    );
    if (names.size === 0) return [];
    plans = new Map(plans);
    for (const each of textures) {
      if (names.has(each.name)) plans.set(each.id, { ...plans.get(each.id), ...planFor(each) });
    }
    return [[fallback, plans]];
  });
}

export function setCost({ outcome }: Site, fallback: Fallback, cost: number): void {
  for (const violation of outcome.violations) {
    if (violation.fallback === fallback) violation.cost = (violation.cost ?? 0) + cost;
  }
}

/** The reads of moved textures that are needed, each once. */
export function movedReads(traced: Trace, plans: Plans): TracedRead[] {
  const { uses } = liveParts(traced);
  const needed = traced.tracer.reads.filter(({ texture, lanes, attribute }) =>
    plans.get(texture)?.fetched && (attribute ?? lanes).some((lane) => uses[lane >> 2] > 0)
  );
  return [...new Map(needed.map((read) => [read.lanes.join(), read])).values()];
}

/** One attribute cannot hold what a loop reads in each of its turns. */
export function checkMovedReads(site: Site, { tracer }: Trace, reads: TracedRead[]): void {
  const looped = reads.filter(({ lanes }) => tracer.graph.node(lanes[0]).group.loop !== undefined);
  if (looped.length === 0) return;
  site.outcome.violations.push({
    rule: "vertex-texture-fetch",
    spans: looped.map(({ read }) => read.span),
    reason: "this read cannot move to an earlier pass, as it is in a loop that cannot be unrolled",
    remedy: "Give the loop a small constant number of turns.",
    limits: [],
  });
}

/** Past the attributes of any profile, more passes say nothing new. */
const MOST_PASSES = 32;

/** Counts the passes that do the moved reads, one read each, and adds their length to the fallbacks' costs. */
export function checkFirstPass(site: Site, steps: [Fallback, Plans][]): void {
  const pass = { ...firstPassSite(site), outcome: new Outcome() };
  const plans = steps.at(-1)![1];
  const passes = (traced: Trace): Goal[] =>
    movedReads(traced, plans).slice(0, MOST_PASSES).map(({ lanes }) => colourGoal(traced, lanes));
  let slots = 0;
  let last: Fit | undefined;
  for (const [fallback, some] of steps) {
    last = fit(pass, { plans: new Map([...some].map(([id, plan]) => [id, { ...plan, fetched: false }])), passes });
    setCost(site, fallback, last.program.slots - slots);
    slots = last.program.slots;
  }
  holdCount(pass, "varyings", last!.program.inputs.length);
  site.outcome.absorb(last!.outcome);
  site.outcome.absorb(pass.outcome);
}

/** One pass for each set of colours that the stage can write at once. Depth goes with each. */
export function colourPasses({ module, limits }: Site): Rewrites["passes"] {
  return ({ goal }) => {
    const colours = goal.writes.filter(({ register }) => !module.variables[register.storage.variable!].port?.builtin);
    const size = Math.min(limits.colourOutputs?.value ?? 1, colours.length);
    return Array.from({ length: Math.ceil(colours.length / size) }, (_, pass) => ({
      ...goal,
      writes: goal.writes.filter((write) =>
        !colours.includes(write) || Math.floor(colours.indexOf(write) / size) === pass
      ),
    }));
  };
}

const HOISTING_HELPS: ReadonlySet<Rule> = new Set([
  "instructions",
  "executed-instructions",
  "temporaries",
  "constants",
  "operations",
]);

/** Whether hoisting removes anything, and leaves few enough slots to be worth a second compilation. */
function isWorthHoisting({ module, limits }: Site, { program }: Fit): boolean {
  const uniform = new Set<Value>();
  const isUniform = (value: Value): boolean =>
    value.bundle.file === "constant" || value.bundle.file === "literal" || uniform.has(value);
  let [removed, left] = [0, 0];
  for (const instruction of program.instructions) {
    const { opcode, operands, results, site } = instruction;
    const goes = site === undefined && results.length > 0 && operands.every(({ values }) => values.every(isUniform));
    if (goes) results.forEach((result) => uniform.add(result));
    if (goes) removed++;
    // Moves may go too, and a product may fuse anew.
    else if (opcode !== "mov" && opcode !== "mul") left += slotsOf(module, program.machine, instruction);
  }
  return removed > 0 && left <= (limits.instructions?.value ?? Infinity);
}

/** The stage with arithmetic on uniforms left to the host, if that is what makes it fit. */
export function withHoisting(site: Site, rewrites: Rewrites, plain: Fit): Fit {
  const open = plain.outcome.violations.filter(({ fallback }) => fallback === undefined);
  if (
    open.length === 0 || !open.every(({ rule }) => HOISTING_HELPS.has(rule)) || !isWorthHoisting(site, plain)
  ) {
    return plain;
  }
  const hoisted = fit(site, { ...rewrites, hoists: true });
  if (unmended(hoisted) > 0) return plain;
  const remedy = "Work out on the host, once for each draw, what depends on uniforms alone.";
  const cost = site.limits.instructionSet && hoisted.program.slots - plain.program.slots;
  hoisted.outcome.violations.push(
    ...open.map((each) => ({ ...each, remedy, cost, alternative: each.remedy, fallback: "hoist-uniforms" as const })),
  );
  return hoisted;
}
