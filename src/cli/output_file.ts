import { UsageError } from "./failure.ts";
import { linkTarget, readFile, replaceFile, status, writeInPlace } from "./host.ts";
import { folderOf, within } from "./paths.ts";

/** What a run has read, and so must not overwrite. */
export interface Sources {
  paths: Iterable<string>;
  standardInput?: Uint8Array;
}

const LONGEST_LINK_CHAIN = 40;

/** Where a chain of symbolic links ends, so that the file is replaced and the link is kept. */
function behindLinks(path: string): string {
  for (let step = 0; step < LONGEST_LINK_CHAIN; step++) {
    const target = linkTarget(path);
    if (target === undefined) break;
    path = within(folderOf(path), target);
  }
  return path;
}

/** A pipe does not say which file it came from, so standard input is known by its bytes. */
function holds(path: string, bytes: Uint8Array): boolean {
  const content = readFile(path, bytes.length + 1);
  return content.length === bytes.length && content.every((byte, at) => byte === bytes[at]);
}

/** Writes all of `text` or none of it, and refuses a path that leads to one of the sources. */
export function writeOutputFile(path: string, text: string, { paths, standardInput }: Sources): void {
  const existing = status(path);
  if (existing?.kind === "folder" || folderOf(path) === path) {
    throw new UsageError(`-o takes a file, and '${path}' is a folder`);
  }
  if (existing?.kind === "other") return writeInPlace(path, text);
  const clash = existing && (
    standardInput && holds(path, standardInput)
      ? path
      : [...paths].find((each) => status(each)?.identity === existing.identity)
  );
  if (clash !== undefined) throw new UsageError(`-o ${path} would overwrite the input '${clash}'; choose another path`);

  const target = behindLinks(path);
  const temporary = `${folderOf(target)}.shaderport-${Math.random().toString(36).slice(2)}.tmp`;
  replaceFile(target, temporary, text, existing?.mode);
}
