import { REFERENCE_INCLUDES, REFERENCE_SHADERS } from "../../shaders/reference/mod.ts";
import { parse } from "../api/read.ts";
import type { ParseOptions } from "../frontends/options.ts";
import type { Module } from "../ir/nodes.ts";
import { didYouMean } from "../source/suggest.ts";
import { say, UsageError } from "./failure.ts";
import { listFolder, may, readFile, readStandardInput, status } from "./host.ts";
import { bundledIncludes, fileIncludes, READ_LIMIT } from "./include_resolver.ts";
import { folderOf, within } from "./paths.ts";

/** One shader that the command line leads to. */
export interface Input {
  /** As diagnostics name it. */
  path: string;
  origin: "file" | "standard-input" | "bundled";
  /** The folder that was named, if the file itself was not. */
  foundIn?: string;
  read: () => string | Uint8Array;
  libraries?: ParseOptions["libraries"];
}

/** What the source flags ask for. */
export interface SourceOptions extends Omit<ParseOptions, "path" | "include"> {
  includeFolders: string[];
  /** Hears of each include that is read from disk. */
  onInclude?: (path: string) => void;
}

const SHADER_EXTENSIONS = ".cg .cgfx .vcg .fcg .hlsl .fx .glsl .vert .vs .vsh .tesc .tcs .tese .tes .frag .fs .fsh"
  .split(" ");

function once<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => value ??= compute();
}

function bundledInput(name: string): Input {
  return { path: name, origin: "bundled", read: () => REFERENCE_SHADERS.get(name)! };
}

export function referenceLibrary(): Input[] {
  return [...REFERENCE_SHADERS.keys()].map(bundledInput);
}

/** The shaders in and under a folder, in name order. Each folder is entered once, wherever links lead. */
function shadersUnder(folder: string, entered: Set<string>): string[] {
  return listFolder(folder).filter((name) => !name.startsWith(".")).flatMap((name) => {
    const path = within(folder, name);
    const found = status(path);
    if (found?.kind === "file") return SHADER_EXTENSIONS.some((end) => name.toLowerCase().endsWith(end)) ? [path] : [];
    if (found?.kind !== "folder" || entered.has(found.identity)) return [];
    return shadersUnder(path, entered.add(found.identity));
  });
}

function missingFile(name: string): UsageError {
  const folder = folderOf(name);
  const neighbours = may("read", folder || ".") ? listFolder(folder || ".") : [];
  const hint = didYouMean(name.slice(folder.length), [...neighbours, ...folder === "" ? REFERENCE_SHADERS.keys() : []]);
  return new UsageError(`there is no file '${name}'${hint}`);
}

/** What one FILE argument means. */
export function resolveInput(name: string): Input[] {
  if (name === "-") {
    return [{
      path: "<stdin>",
      origin: "standard-input",
      read: once(() => readStandardInput(READ_LIMIT)),
    }];
  }
  if (name === "") throw new UsageError("a file name is empty");
  const isBundled = REFERENCE_SHADERS.has(name);
  // Looking would prompt, or fail, over a file that most likely is not there.
  if (isBundled && !may("read", name)) {
    say(`using the bundled ${name}; for a file of your own by that name, run with --allow-read`);
    return [bundledInput(name)];
  }
  const found = status(name);
  if (found === undefined) {
    if (!isBundled) throw missingFile(name);
    say(`using the bundled ${name}`);
    return [bundledInput(name)];
  }
  if (found.kind !== "folder") return [{ path: name, origin: "file", read: once(() => readFile(name, READ_LIMIT)) }];
  const paths = shadersUnder(name, new Set([found.identity]));
  if (paths.length === 0) {
    throw new UsageError(
      `the folder '${name}' holds no ${SHADER_EXTENSIONS.join(", ")} file; name any other file itself`,
    );
  }
  return paths.map((path) => ({ path, origin: "file", foundIn: name, read: () => readFile(path, READ_LIMIT) }));
}

export function parseInput(input: Input, { includeFolders, onInclude, ...options }: SourceOptions): Module {
  const include = input.origin === "bundled"
    ? bundledIncludes(REFERENCE_INCLUDES)
    : fileIncludes(includeFolders, onInclude);
  return parse(input.read(), { ...options, path: input.path, include, libraries: input.libraries });
}
