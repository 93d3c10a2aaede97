/**
 * Runs shaderport over test sets that live outside the project, and has outside judges mark the results.
 * @module
 */
import { messageOf, MissingJudge } from "../tests/judges/judge.ts";
import { runCases } from "./sets/cases.ts";
import { runEntries } from "./sets/entries.ts";
import { runFolder } from "./sets/folder.ts";
import { runPairs } from "./sets/pairs.ts";
import { readCall, type Settings, UsageError } from "./sets/settings.ts";
import { Tally } from "./sets/tally.ts";

const USAGE = `Usage: deno task sets KIND ARGUMENT... [OPTION]...

  entries LIST.tsv DIR            validate each entry point in a list (columns: path, entry, stage, defines)
      --whole                     take each file's entry points together: link them, and make a WebGPU pipeline
  folder DIR...                   validate each shader; where a file has several candidate entry points, try all
      --glob PATTERN              which files, relative to DIR (default: **/*.{cg,cgfx,fx,hlsl})
      --entry NAME, --stage STAGE, --from LANGUAGE
      --expect-errors             the files are invalid: a miss is one that is accepted, or that crashes
  pairs LIST.tsv CG_DIR GLSL_DIR  compare pictures with those of cgc's GLSL (columns: path, confirmed)
      --png DIR                   write the pictures of the misses there
  cases DIR                       draw each shader, and compare with the colour on its "expect:" line

  --to TARGET[,TARGET]...         default: wgsl,glsl-es
  --only SUBSTRING                only the items whose name holds this
  -D NAME[=VALUE], -I DIR         macros and include folders
  --glslang                       entries, folder: have glslangValidator judge GLSL as well as Mesa
  --verbose                       print all of each error

Exit status: 0 with no miss, 1 with a miss, 2 for a wrong call or a missing judge.`;

interface Kind {
  /** The least and the most. */
  operands: [number, number];
  run: (operands: string[], settings: Settings, tally: Tally) => Promise<void>;
}

const KINDS = new Map<string, Kind>([
  ["entries", { operands: [2, 2], run: runEntries }],
  ["folder", { operands: [1, Infinity], run: runFolder }],
  ["pairs", { operands: [3, 3], run: runPairs }],
  ["cases", { operands: [1, 1], run: runCases }],
]);

async function main(args: string[]): Promise<number> {
  const { positionals: [name, ...operands], settings, help } = readCall(args);
  if (help) {
    console.log(USAGE);
    return 0;
  }
  const kind = KINDS.get(name);
  if (kind === undefined || operands.length < kind.operands[0] || operands.length > kind.operands[1]) {
    throw new UsageError(USAGE);
  }
  const tally = new Tally(settings.verbose);
  await kind.run(operands, settings, tally);
  if (tally.isEmpty) throw new UsageError("nothing to run: no item matches");
  console.log(tally.totals());
  return tally.hasMisses ? 1 : 0;
}

try {
  Deno.exit(await main(Deno.args));
} catch (error) {
  const isSystemError = error instanceof Error && "code" in error;
  if (!(error instanceof UsageError || error instanceof MissingJudge || isSystemError)) throw error;
  console.error(messageOf(error));
  Deno.exit(2);
}
