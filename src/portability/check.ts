import type { EntryPoint, Module, Stage } from "../ir/nodes.ts";
import { textureSettingProblem, type TextureUse } from "../ir/texture_use.ts";
import type { TextureType } from "../ir/types.ts";
import { type Diagnostic, diagnosticAt, generalError, type Note } from "../source/diagnostic.ts";
import { locate, type Span } from "../source/source_file.ts";
import { didYouMean } from "../source/suggest.ts";
import { type Profile, resolveProfile } from "./profiles/mod.ts";
import type { Fallback, Observer, Rule, Violation } from "./rules/rule.ts";
import { checkTextures, type ReadTexture } from "./rules/textures.ts";
import { textureReads } from "./texture_reads.ts";

export interface CheckOptions {
  /** A built-in profile's name, or a profile of your own. */
  profile: string | Profile;
  /** How the host stores and filters each texture, by the author's name. It overrides what the source says. */
  textures?: Record<string, TextureUse>;
}

/** `native` runs as it is, `fallback` once the fallbacks in the findings are applied, `unsupported` not at all. */
export type Verdict = "native" | "fallback" | "unsupported";

/** One line that passes one limit. The message gives the reason, then what to do. */
export interface Finding extends Note {
  rule: Rule;
  stage: Stage;
  texture?: string;
  /** Absent if none makes it fit. */
  fallback?: Fallback;
  /** Where the limit is published. */
  source?: string;
  /** It rests on a limit that no source states outright. */
  unconfirmed?: boolean;
  /** The includes that lead to the line. */
  notes?: Note[];
}

export interface EntryPointReport {
  name: string;
  stage: Stage;
  /** `samplers` is the number of textures that it reads. */
  usage: { samplers: number };
}

export interface Report {
  /** Of this format. */
  version: 1;
  profile: string;
  verdict: Verdict;
  entryPoints: EntryPointReport[];
  findings: Finding[];
  /** What the verdict takes on trust. */
  assumptions: string[];
  /** What the verdict does not cover. */
  notChecked: string[];
}

const NOT_CHECKED = [
  "instructions (they were not counted)",
  "temporaries, constants, attributes and varyings",
  "flow control, indexing and dependent reads",
  "derivatives and explicit level of detail",
  "wrap modes, shadow comparison, and the kinds of texture in the fragment stage",
  "outputs and render targets",
  "precision",
];

const isRecord = (value: unknown): value is object =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The names of a module's textures. */
export function textureNames(module: Module): string[] {
  return module.variables.filter(({ space, type }) => space === "uniform" && type.kind === "texture")
    .map(({ name }) => name);
}

/**
 * Whether `name` is a texture's, or could be that of one that the chosen entry points do not read. Those are not in
 * the module, so only its text can tell them from a slip.
 */
export function mayNameTexture(module: Module, name: string): boolean {
  const names = textureNames(module);
  if (names.includes(name)) return true;
  if (names.some((each) => each.split(/\W/).includes(name))) return false;
  const words = name.match(/[A-Za-z_]\w*/g) ?? [];
  const isWritten = (word: string): boolean =>
    module.sources.some(({ text }) => new RegExp(`\\b${word}\\b`).test(text));
  return words.length > 0 && words.every(isWritten);
}

/** The `textures` option, found well formed, without the settings left undefined. */
function readTexturesOption(module: Module, textures: unknown): Map<string, TextureUse> {
  const example = `{ filter: "linear", format: "r32f" }`;
  if (!isRecord(textures)) throw generalError("option", `textures must be an object such as { heightMap: ${example} }`);
  const names = textureNames(module);
  return new Map(
    Object.entries(textures).map(([name, use]): [string, TextureUse] => {
      if (!mayNameTexture(module, name)) {
        const choices = names.length === 0 ? "it has none" : `its textures are ${names.join(", ")}`;
        throw generalError(
          "option",
          `textures: the shader has no texture '${name}' (${choices})${didYouMean(name, names)}`,
        );
      }
      if (!isRecord(use)) throw generalError("option", `textures.${name} must be an object such as ${example}`);
      const settings = Object.entries(use).filter(([, value]) => value !== undefined);
      for (const [field, value] of settings) {
        const problem = textureSettingProblem(field, value);
        if (problem !== undefined) throw generalError("option", `textures.${name}: ${problem}`);
      }
      return [name, Object.fromEntries(settings)];
    }),
  );
}

function readTextures(
  module: Module,
  entry: EntryPoint,
  overrides: Map<string, TextureUse>,
  observer: Observer,
): ReadTexture[] {
  return [...textureReads(module, entry)].map(([id, reads]): ReadTexture => {
    const { name, use: declared } = module.variables[id];
    const type = module.variables[id].type as TextureType;
    const known = { ...declared, ...overrides.get(name) };
    const { filter = "linear", format = type.shadow ? "depth" : "rgba8" } = known;
    const guessed = [known.filter === undefined ? filter : "", known.format === undefined ? format : ""].join(" ")
      .trim();
    if (guessed !== "" && type.scalar === "float") observer.assume(`'${name}' is ${guessed}`);
    return { name, type, reads, use: { ...known, filter, format } };
  });
}

function findingAt(module: Module, stage: Stage, violation: Violation, span: Span): Finding {
  const { rule, reason, remedy, texture, fallback, limits } = violation;
  const doubted = limits.filter((limit) => limit.unconfirmed);
  const message = [
    `${reason}.`,
    remedy,
    ...limits.flatMap((limit) => limit.note ?? []),
    ...doubted.map((limit) => `This rests on an unconfirmed limit (${limit.source}).`),
  ].join(" ");
  const { location, sourceLine, notes } = diagnosticAt(module.sources, span, "note", rule, message);
  return {
    rule,
    stage,
    ...(texture !== undefined && { texture }),
    message,
    location,
    ...(fallback !== undefined && { fallback }),
    ...(limits.length > 0 && { source: limits[0].source }),
    ...(doubted.length > 0 && { unconfirmed: true }),
    sourceLine,
    ...(notes !== undefined && { notes }),
  };
}

/** One finding for each line. */
function findingsOf(module: Module, stage: Stage, violation: Violation): Finding[] {
  const lines = new Map<string, Span>();
  for (const span of violation.spans) {
    const { path, line } = locate(module.sources, span);
    if (!lines.has(`${line}:${path}`)) lines.set(`${line}:${path}`, span);
  }
  return [...lines.values()].map((span) => findingAt(module, stage, violation, span));
}

/** Says whether a module runs on a profile, and where it does not, at which line, why, and by which fallback. */
export function check(module: Module, options: CheckOptions): Report {
  const profile = resolveProfile(options?.profile);
  const overrides = readTexturesOption(module, options.textures ?? {});
  const findings: Finding[] = [];
  const assumptions = new Set<string>();
  const names = textureNames(module);
  for (const name of overrides.keys()) {
    if (!names.includes(name)) assumptions.add(`'${name}' is a texture that these entry points do not read`);
  }
  const entryPoints = module.entryPoints.map((entry): EntryPointReport => {
    const { name, stage } = entry;
    const observer: Observer = {
      violate: (violation) => findingsOf(module, stage, violation).forEach((finding) => findings.push(finding)),
      assume: (assumption) => assumptions.add(assumption),
    };
    const textures = readTextures(module, entry, overrides, observer);
    if (stage === "vertex" || stage === "fragment") checkTextures(profile, stage, textures, observer);
    else {
      const spans = [module.functions[entry.function].span];
      const reason = `${profile.name} has no ${stage} stage`;
      observer.violate({ rule: "stage", spans, reason, remedy: "Subdivide the mesh on the host.", limits: [] });
    }
    return { name, stage, usage: { samplers: textures.length } };
  });
  const fits = findings.every((finding) => finding.fallback !== undefined);
  return {
    version: 1,
    profile: profile.name,
    verdict: findings.length === 0 ? "native" : fits ? "fallback" : "unsupported",
    entryPoints,
    findings,
    assumptions: [...assumptions],
    notChecked: [...NOT_CHECKED],
  };
}

/** A finding as a warning that names its fallback, or as an error if it has none. */
export function findingDiagnostic({ rule, message, location, sourceLine, notes, fallback }: Finding): Diagnostic {
  return {
    severity: fallback === undefined ? "error" : "warning",
    code: rule,
    message: fallback === undefined ? message : `needs ${fallback}: ${message}`,
    location,
    sourceLine,
    ...(notes !== undefined && { notes }),
  };
}

/** What `emit` has to say about a profile: a warning for each fallback needed, an error for what none can mend. */
export function profileDiagnostics(module: Module, options: CheckOptions): Diagnostic[] {
  const { findings, assumptions } = check(module, options);
  return findings.map((finding) => {
    const assumed = assumptions.find((assumption) => assumption.startsWith(`'${finding.texture}' `));
    const sentences = [finding.message];
    if (assumed !== undefined) sentences.push(`It was assumed that ${assumed}.`);
    if (finding.fallback !== undefined) sentences.push("The output does not include this fallback.");
    return findingDiagnostic({ ...finding, message: sentences.join(" ") });
  });
}
