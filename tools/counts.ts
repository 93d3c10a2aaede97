/**
 * Holds shaderport's instruction counts against those that vendors' compilers printed.
 *
 *     deno run -A tools/counts.ts LIST FOLDER
 *
 * LIST is tab-separated, with the columns repo, path, entry, stage, defines, profile, compiler and instructions. Each
 * shader is read from FOLDER/repo/path. The table comes out as Markdown.
 * @module
 */
import { basename, join } from "node:path";
import { check, parse, type Profile, ShaderError, type Stage } from "../mod.ts";
import { fileIncludes } from "../src/cli/include_resolver.ts";
import { readList } from "./sets/files.ts";

const MEDIAN_TARGET = 10;
const EXCESS_TARGET = 25;

/** The count as the source stands, with no limit that a fallback would be applied for. */
function countOf(row: Record<string, string>, folder: string): number | undefined {
  const path = join(folder, row.repo, row.path);
  const defines = Object.fromEntries((row.defines.match(/\S+/g) ?? []).map((name) => [name, "1"]));
  const stage = row.stage as Stage;
  const module = parse(Deno.readFileSync(path), { path, entry: row.entry, stage, defines, include: fileIncludes([]) });
  const lifted = { instructions: null, arithmeticInstructions: null, textureInstructions: null };
  const profile = { version: 1, name: row.profile, extends: row.profile, [stage]: lifted } as Profile;
  return check(module, { profile }).entryPoints[0].usage.instructions;
}

if (Deno.args.length !== 2) {
  console.error("Usage: deno run -A tools/counts.ts LIST FOLDER");
  Deno.exit(2);
}
const [list, folder] = Deno.args;
const rows = readList(list, ["repo", "path", "entry", "stage", "defines", "profile", "compiler", "instructions"]);
const errors: number[] = [];
console.log("| Shader | Profile | Compiler | Vendor | shaderport | Error |\n| --- | --- | --- | --: | --: | --: |");
for (const row of rows) {
  let count: number | undefined;
  try {
    count = countOf(row, folder);
  } catch (error) {
    if (!(error instanceof ShaderError)) throw error;
    console.error(error.message);
  }
  // A shader with no count is as wrong as can be.
  const error = count === undefined ? Infinity : 100 * (count / Number(row.instructions) - 1);
  errors.push(error);
  const name = [row.entry === "main" ? basename(row.path) : row.entry, row.defines].filter(Boolean).join(" ");
  const shown = `${error > 0 ? "+" : ""}${error.toFixed(0)}%`;
  console.log(`| ${name} | ${row.profile} | ${row.compiler} | ${row.instructions} | ${count ?? "none"} | ${shown} |`);
}
const sizes = errors.map(Math.abs).sort((a, b) => a - b);
const median = (sizes[(sizes.length - 1) >> 1] + sizes[sizes.length >> 1]) / 2;
const excess = Math.max(...errors);
console.log(`\nMedian error ${median.toFixed(1)}% (target: at most ${MEDIAN_TARGET}).`);
console.log(`Most above the vendor's ${excess.toFixed(1)}% (target: at most ${EXCESS_TARGET}).`);
if (!(median <= MEDIAN_TARGET && excess <= EXCESS_TARGET)) Deno.exitCode = 1;
