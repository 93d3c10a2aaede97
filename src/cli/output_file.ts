import { UsageError } from "./failure.ts";
import { linkTarget, PermissionError, replaceFile, status, writeInPlace } from "./host.ts";
import { folderOf, within } from "./paths.ts";

/** A path to whatever standard input is, where the system has one. */
export const STANDARD_INPUT_PATH = "/dev/stdin";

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

function identityOf(input: string): string | undefined {
  try {
    return status(input)?.identity;
  } catch (error) {
    // A file that was read can be looked at, but standard input needed no permission.
    if (input === STANDARD_INPUT_PATH && error instanceof PermissionError) return undefined;
    throw error;
  }
}

/** Writes all of `text` or none of it, and refuses a path that leads to one of `inputs`. */
export function writeOutputFile(path: string, text: string, inputs: Iterable<string>): void {
  const existing = status(path);
  if (existing?.kind === "folder" || folderOf(path) === path) {
    throw new UsageError(`-o takes a file, and '${path}' is a folder`);
  }
  if (existing?.kind === "other") return writeInPlace(path, text);
  const clash = existing && [...inputs].find((input) => identityOf(input) === existing.identity);
  if (clash !== undefined) throw new UsageError(`-o ${path} would overwrite the input '${clash}'; choose another path`);

  const target = behindLinks(path);
  const temporary = `${folderOf(target)}.shaderport-${Math.random().toString(36).slice(2)}.tmp`;
  replaceFile(target, temporary, text, existing?.mode);
}
