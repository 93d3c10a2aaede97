/**
 * Finds the program for a stage that comes nearest to fitting, among the choices that a compiler has.
 * @module
 */
import type { Goal } from "../backends/vec4/instructions.ts";
import { MACHINES } from "../backends/vec4/machine.ts";
import { assemble, liveParts, readsAcrossUniforms, type Trace, trace } from "../backends/vec4/mod.ts";
import type { Program } from "../backends/vec4/program.ts";
import type { ReadPlan, TraceOptions } from "../backends/vec4/tracer.ts";
import { LIMITS } from "../source/limits.ts";
import { checkProgram } from "./rules/program.ts";
import { Outcome, type Site } from "./rules/rule.ts";

export interface Fit {
  traced: Trace;
  program: Program;
  /** Of the rules on programs alone. */
  outcome: Outcome;
}

/** The fallbacks to apply. */
export interface Rewrites {
  plans: ReadonlyMap<number, ReadPlan>;
  hoists?: boolean;
  /** The passes that the stage is split into. */
  passes?: (traced: Trace) => Goal[];
}

type Unrolling = Pick<TraceOptions, "unrolls" | "addedStatements">;

/** A loop of no more turns than this is about as short unrolled. */
const FEW_TURNS = 4;
/** Statements fold and merge, so more of them than slots may still fit. */
const STATEMENTS_FOR_A_SLOT = 8;

/** Like the vendors' compilers, unroll what can be; keep loops only where that does not fit. */
function unrollings({ limits: { flow, instructions } }: Site): Unrolling[] {
  if (flow?.value === "none") return [{ unrolls: () => true, addedStatements: LIMITS.addedStatements }];
  const addedStatements = Math.min((instructions?.value ?? Infinity) * STATEMENTS_FOR_A_SLOT, LIMITS.addedStatements);
  return [Infinity, FEW_TURNS, 1].map((most) => ({
    unrolls: (_, turns) => (turns ?? Infinity) <= most,
    addedStatements,
  }));
}

/** Laying matrices out anew saves at most three instructions in four. */
const isFarTooLong = ({ limits }: Site, slots: number): boolean => slots > 4 * (limits.instructions?.value ?? Infinity);

export const unmended = ({ outcome }: Fit): number => outcome.violations.filter(({ fallback }) => !fallback).length;

function compare(a: Fit, b: Fit): number {
  const uncounted = ({ outcome }: Fit): number => Number(outcome.usage.constants === undefined);
  return Math.sign(unmended(a)) - Math.sign(unmended(b)) || uncounted(a) - uncounted(b) ||
    a.outcome.violations.length - b.outcome.violations.length || a.program.slots - b.program.slots;
}

/** Of several passes, the one that fits worst. */
function fitTrace(site: Site, whole: Trace, { hoists = false, passes }: Rewrites): Fit {
  const { limits } = site;
  const budget = {
    slots: limits.instructions?.value,
    temporaries: limits.temporaries?.value,
    dependentReads: limits.dependentReads?.value,
    hoists,
  };
  const goals = passes?.(whole) ?? [];
  return (goals.length === 0 ? [whole] : goals.map((goal) => ({ ...whole, goal }))).map((traced): Fit => {
    const program = assemble(traced, budget);
    const outcome = new Outcome();
    checkProgram({ ...site, outcome }, traced, program, hoists);
    return { traced, program, outcome };
  }).reduce((a, b) => compare(b, a) > 0 ? b : a);
}

/** Whether it has more operations than there are slots, not counting the products that may fuse. */
function looksTooLong({ limits }: Site, traced: Trace): boolean {
  const { uses } = liveParts(traced);
  const live = traced.tracer.graph.groups.filter(({ operation, nodes }) =>
    operation !== "mul" && nodes[0]?.operands.length > 0 && nodes.some(({ id }) => uses[id] > 0)
  );
  return live.length > (limits.instructions?.value ?? Infinity);
}

/** Combiners are followed as if they were the first general machine. Throws `TooLarge`. */
export function fit(site: Site, rewrites: Rewrites): Fit {
  const { module, entry, limits } = site;
  const machine = MACHINES[limits.instructionSet?.value ?? "ps_2_0"];
  const fits: Fit[] = [];
  /** Says whether something now fits. */
  const tryOut = (traced: Trace): boolean => {
    const { layoutMatters, options } = traced.tracer;
    const byRows = fitTrace(site, traced, rewrites);
    fits.push(byRows);
    if (!isFarTooLong(site, byRows.program.slots) && (layoutMatters || readsAcrossUniforms(traced))) {
      fits.push(fitTrace(site, trace(module, entry, { ...options, matricesByColumn: true }), rewrites));
    }
    return fits.sort(compare)[0].outcome.violations.length === 0;
  };
  const postponed: Trace[] = [];
  for (const unrolling of unrollings(site)) {
    const traced = trace(module, entry, { ...unrolling, machine, plans: rewrites.plans });
    const hasLoops = traced.tracer.unrolled.size > 0;
    if (hasLoops && looksTooLong(site, traced)) postponed.push(traced);
    else if (tryOut(traced)) return fits[0];
    if (!hasLoops) break;
  }
  postponed.some(tryOut);
  return fits[0];
}
