import { globSync } from "node:fs";
import { join } from "node:path";
import { parse } from "../../mod.ts";
import { fileIncludes } from "../../src/cli/include_resolver.ts";
import type { ParseOptions } from "../../src/frontends/options.ts";
import type { Module } from "../../src/ir/nodes.ts";
import { type Settings, UsageError } from "./settings.ts";

/** The rows of a tab-separated list, keyed by its heading. Lines that start with `#` are comments. */
export function readList(path: string, requiredColumns: string[]): Record<string, string>[] {
  const lines = Deno.readTextFileSync(path).split(/\r?\n/).filter((line) => line !== "" && !line.startsWith("#"));
  const [heading = [], ...rows] = lines.map((line) => line.split("\t"));
  const lacking = requiredColumns.find((column) => !heading.includes(column));
  if (lacking !== undefined) throw new UsageError(`${path} has no column '${lacking}'`);
  return rows.map((row) => Object.fromEntries(heading.map((column, at) => [column, row[at] ?? ""])));
}

export function requireFolder(folder: string): void {
  if (!Deno.statSync(folder).isDirectory) throw new UsageError(`${folder} is not a folder`);
}

export function filesIn(folder: string, pattern: string): string[] {
  requireFolder(folder);
  return globSync(pattern, { cwd: folder }).map((path) => join(folder, path)).filter((path) =>
    Deno.statSync(path).isFile
  ).sort();
}

export function parseFile(path: string, settings: Settings, options: ParseOptions = {}): Module {
  return parse(Deno.readFileSync(path), {
    path,
    from: settings.from,
    include: fileIncludes(settings.includeFolders),
    ...options,
    defines: { ...settings.defines, ...options.defines },
  });
}
