import { check, type Diagnostic, formatDiagnostic, profiles, ShaderError } from "../../mod.ts";
import type { Module } from "../ir/nodes.ts";
import { mayNameTexture, textureNames } from "../portability/check.ts";
import { resolveProfile } from "../portability/profiles/mod.ts";
import type { Arguments, Command } from "./arguments.ts";
import { EXIT, reportFailure, say, UsageError } from "./failure.ts";
import { writeError, writeOutput } from "./host.ts";
import { type Input, parseInput, referenceLibrary, resolveInput, type SourceOptions } from "./inputs.ts";
import { reportsAsText, type ShaderReport } from "./report_text.ts";
import {
  checkTextureNames,
  PROFILE_NAMES,
  SOURCE_FLAGS,
  sourceOptions,
  TEXTURE_FLAG,
  textureOptions,
} from "./shared_flags.ts";

const FORMATS: Record<string, (reports: ShaderReport[]) => string> = {
  text: reportsAsText,
  json: (reports) => `${JSON.stringify(reports, null, 2)}\n`,
};

/** As against an entry point that is misspelt, ambiguous or of no clear stage. */
function saysNoEntry({ code, message }: Diagnostic): boolean {
  return code === "entry" && /^there is no (\w+ )?entry point/.test(message);
}

/** Folders hold includes beside their shaders, often under the same extension. */
function parseUnlessInclude(input: Input, options: SourceOptions): Module | undefined {
  try {
    return parseInput(input, options);
  } catch (error) {
    if (input.foundIn === undefined || !(error instanceof ShaderError && error.diagnostics.every(saysNoEntry))) {
      throw error;
    }
    say(`skipped ${input.path}: it has no entry point`);
    return undefined;
  }
}

function run(args: Arguments): number {
  const { files, flags } = args;
  const source = sourceOptions(args);
  const textures = textureOptions(args);
  const wanted = new Set(flags.get("--profile")?.map(resolveProfile) ?? Object.values(profiles));

  // One bad file does not hide the reports on the others.
  let exitCode: number = EXIT.done;
  const orFailure = <T>(work: () => T[]): T[] => {
    try {
      return work();
    } catch (error) {
      exitCode = Math.max(exitCode, reportFailure(error));
      return [];
    }
  };
  const isSurvey = files.length === 0;
  if (isSurvey) say("no FILE given: checking the bundled reference shaders");
  const inputs = isSurvey ? referenceLibrary() : files.flatMap((file) => orFailure(() => resolveInput(file)));

  const seenTextures = new Set<string>();
  const strayNames = new Set(textures.keys());
  const reports = inputs.flatMap((input) =>
    orFailure((): ShaderReport[] => {
      const module = parseUnlessInclude(input, source);
      if (module === undefined) return [];
      writeError(module.diagnostics.map((diagnostic) => `${formatDiagnostic(diagnostic)}\n`).join(""));
      textureNames(module).forEach((name) => seenTextures.add(name));
      const own = Object.fromEntries([...textures].filter(([name]) => mayNameTexture(module, name)));
      Object.keys(own).forEach((name) => strayNames.delete(name));
      return [...wanted].map((profile) => ({ shader: input.path, ...check(module, { profile, textures: own }) }));
    })
  );
  if (exitCode === EXIT.done) {
    if (reports.length === 0) throw new UsageError("no file has an entry point; name one with --entry");
    checkTextureNames(strayNames, [...seenTextures]);
  }
  writeOutput(FORMATS[flags.get("--format")?.[0] ?? "text"](reports));

  const fails = ({ verdict }: ShaderReport): boolean =>
    flags.has("--strict") ? verdict !== "native" : verdict === "unsupported" && !isSurvey;
  return Math.max(exitCode, reports.some(fails) ? EXIT.shader : EXIT.done);
}

const checkCommand: Command = {
  name: "check",
  synopsis: "[FILE...] [flags]",
  summary: "Say where each shader runs, and by which fallback. With no FILE, check the bundled shaders.",
  flags: [
    {
      name: "--profile",
      value: "PROFILE",
      repeatable: true,
      help: `check against this one, not all of ${PROFILE_NAMES}`,
    },
    { name: "--format", value: "FORMAT", choices: Object.keys(FORMATS), help: "how to print the reports" },
    { name: "--strict", help: "fail a shader that needs a fallback" },
    TEXTURE_FLAG,
    ...SOURCE_FLAGS,
  ],
  run,
};

export const PORTABILITY_COMMANDS: Command[] = [checkCommand];
