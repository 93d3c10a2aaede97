import { emit, formatDiagnostic } from "../../mod.ts";
import { mayNameTexture, textureNames } from "../portability/check.ts";
import { resolveProfile } from "../portability/profiles/mod.ts";
import type { Arguments, Command } from "./arguments.ts";
import { EXIT, say, UsageError } from "./failure.ts";
import { writeError, writeOutput } from "./host.ts";
import { writeOutputFile } from "./output_file.ts";
import { readProgram } from "./program.ts";
import {
  checkTextureNames,
  PROFILE_NAMES,
  SOURCE_FLAGS,
  sourceOptions,
  TECHNIQUE_FLAG,
  TEXTURE_FLAG,
  textureOptions,
} from "./shared_flags.ts";

const TARGETS = ["wgsl", "glsl-es", "glsl-es-100", "glsl-es-310", "glsl-es-320", "ts", "ir"] as const;
export type Target = typeof TARGETS[number];

/** The version of the JSON that `--reflect` prints. */
const REFLECTION_VERSION = 1;

async function run(args: Arguments): Promise<number> {
  const { files, flags } = args;
  const to = flags.get("--to")?.[0] as Target | undefined;
  if (files.length === 0) throw new UsageError("transpile needs a FILE, as in 'transpile parallax.cg --to wgsl'");
  if (to === undefined) throw new UsageError(`transpile needs --to, one of ${TARGETS.join(", ")}`);
  const reflect = flags.has("--reflect");
  if (reflect && to === "ir") {
    throw new UsageError("the IR has no bindings to reflect; use --reflect with another target");
  }
  const sourceMap = flags.has("--source-map");
  if (sourceMap && to !== "ts") throw new UsageError("only TypeScript has a source map; use --source-map with --to ts");
  const { stage } = sourceOptions(args);
  const textures = textureOptions(args);
  const profile = flags.get("--profile")?.map(resolveProfile)[0];
  const clipSpace = flags.get("--clip-space")?.[0] as "target" | "gl" | undefined;

  const { module, sources } = readProgram(args);
  checkTextureNames([...textures.keys()].filter((name) => !mayNameTexture(module, name)), textureNames(module));
  if (textures.size > 0 && profile === undefined) say("--texture has no effect without --profile");

  const output = emit(module, { to, stage, profile, textures: Object.fromEntries(textures), clipSpace, sourceMap });
  writeError(output.diagnostics.map((diagnostic) => `${formatDiagnostic(diagnostic)}\n`).join(""));
  if (flags.has("--validate")) {
    const { validateOutput } = await import("./validate.ts");
    if (!await validateOutput(module, to, output)) return EXIT.shader;
  }

  const path = flags.get("-o")?.[0];
  if (path !== undefined && path !== "-") writeOutputFile(path, output.code, sources);
  else if (!reflect) writeOutput(output.code);
  if (reflect) writeOutput(`${JSON.stringify({ version: REFLECTION_VERSION, ...output.reflection }, null, 2)}\n`);
  return EXIT.done;
}

export const transpileCommand: Command = {
  name: "transpile",
  synopsis: "FILE... --to TARGET [flags]",
  summary: "Translate a shader. Several files are linked into one program.",
  flags: [
    { name: "--to", value: "TARGET", choices: TARGETS, help: "what to write (glsl-es is GLSL ES 3.00)" },
    { name: "-o", value: "PATH", help: "write the code to this file, not to standard output" },
    ...SOURCE_FLAGS,
    TECHNIQUE_FLAG,
    { name: "--profile", value: "PROFILE", help: `warn of what would not run there: ${PROFILE_NAMES}` },
    TEXTURE_FLAG,
    {
      name: "--clip-space",
      value: "SPACE",
      choices: ["target", "gl"],
      help: "with gl, WGSL fills its target as OpenGL would",
    },
    { name: "--reflect", help: "print what the host must bind, as JSON; the code then goes only to -o" },
    { name: "--source-map", help: "end TypeScript with a source map, for stepping through the shader's own lines" },
    { name: "--validate", help: "check the code with naga, glslang or TypeScript before writing it" },
  ],
  run,
};
