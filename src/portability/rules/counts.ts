/**
 * Holds a count against its limit.
 * @module
 */
import type { Span } from "../../source/source_file.ts";
import type { Counts } from "../profiles/profile.ts";
import { entrySpan, type Rule, type Site, type Violation } from "./rule.ts";

export type CountName = keyof Counts<number>;

interface CountRule {
  rule: Rule;
  /** What is counted, in the plural. */
  unit: string;
  remedy: string;
  /** It depends on the compiler. */
  isCompiled?: boolean;
}

const SHORTEN = "Shorten its costliest lines, or split it into passes.";

export const COUNT_RULES: Record<CountName, CountRule> = {
  instructions: { rule: "instructions", unit: "instructions", remedy: SHORTEN, isCompiled: true },
  arithmeticInstructions: { rule: "instructions", unit: "arithmetic instructions", remedy: SHORTEN, isCompiled: true },
  textureInstructions: {
    rule: "texture-instructions",
    unit: "texture instructions",
    remedy: "Read fewer texels, or split it into passes.",
  },
  executedInstructions: {
    rule: "executed-instructions",
    unit: "executed instructions",
    remedy: "Take fewer turns, or shorter ones.",
    isCompiled: true,
  },
  multiplications: { rule: "instructions", unit: "multiplications", remedy: SHORTEN },
  temporaries: { rule: "temporaries", unit: "temporaries", remedy: "Keep fewer values at once.", isCompiled: true },
  constants: {
    rule: "constants",
    unit: "constant vectors",
    remedy: "Pack uniforms into four-vectors, or move tables to a texture.",
  },
  arrayBytes: { rule: "temporaries", unit: "bytes of arrays", remedy: "Move the data to a uniform or a texture." },
  attributes: { rule: "attributes", unit: "attributes", remedy: "Pack attributes into four-vectors." },
  varyings: {
    rule: "varyings",
    unit: "varyings",
    remedy: "Pack varyings into four-vectors, or work some out in the fragment stage.",
  },
  colourVaryings: { rule: "varyings", unit: "colour varyings", remedy: "Use a texture coordinate instead." },
  samplers: {
    rule: "samplers",
    unit: "samplers",
    remedy: "Merge textures, or move the read to another stage or pass.",
  },
  dependentReads: {
    rule: "dependent-reads",
    unit: "levels of dependent reads",
    remedy: "Work coordinates out in the vertex stage, or split it into passes.",
  },
  colourOutputs: {
    rule: "colour-outputs",
    unit: "colour outputs",
    remedy: "Draw once for each set of outputs that fits.",
  },
  targetBytes: {
    rule: "colour-outputs",
    unit: "bytes of colour for a pixel",
    remedy: "Draw once for each set of outputs that fits.",
  },
  loops: { rule: "flow-control", unit: "loops", remedy: "Merge loops, or give some a constant number of turns." },
  loopDepth: {
    rule: "loop-nesting",
    unit: "levels of loops",
    remedy: "Merge loops, or give the inner ones a constant number of turns.",
  },
  patchVertices: { rule: "tessellation", unit: "vertices in a patch", remedy: "Split the patch." },
  loopTurns: { rule: "loop-turns", unit: "turns of a loop", remedy: "Take fewer turns, or nest two shorter loops." },
};

const CLOSE = 0.1;

/** Records a count, and gives the violation if it is over. */
export function holdCount(
  site: Site,
  name: CountName,
  used: number,
  spans: Span[] = [entrySpan(site)],
): Violation | undefined {
  const { outcome, label, profile } = site;
  const limit = site.limits[name];
  const { rule, unit, remedy, isCompiled } = COUNT_RULES[name];
  outcome.usage[name] = used;
  if (limit === undefined) return undefined;
  const reason = `${label} takes ${used} of ${limit.value} ${unit} on ${profile.name}`;
  const doubt = isCompiled && Math.abs(used - limit.value) <= CLOSE * limit.value
    ? "That is within 10% of the limit, so a vendor's compiler may land on the other side."
    : "";
  if (used > limit.value) {
    const violation = { rule, spans, reason, remedy: `${remedy} ${doubt}`.trim(), limits: [limit] };
    outcome.violations.push(violation);
    return violation;
  }
  if (doubt !== "") outcome.notes.push({ rule, spans, reason, remedy: doubt, limits: [] });
  if (limit.unconfirmed && used > 0) {
    outcome.assumptions.add(`${profile.name} has ${limit.value} ${site.stage} ${unit}, which is unconfirmed`);
  }
  return undefined;
}
