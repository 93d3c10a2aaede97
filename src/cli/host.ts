/**
 * Everything that the command asks of Deno. Node's modules are avoided here: loading `node:fs` alone takes longer
 * than transpiling a shader.
 * @module
 */

export type Access = "read" | "write";
export type Content = string | Uint8Array;

/** The runtime's sandbox refused. `flag` lifts that. */
export class PermissionError extends Error {
  constructor(action: string, readonly flag: string) {
    super(`no permission to ${action}`);
  }
}

/** The operating system refused. */
export class FileError extends Error {}

export interface FileStatus {
  kind: "file" | "folder" | "other";
  /** Equal for two paths to one file, through links of either kind. */
  identity: string;
  mode?: number;
}

export const IS_WINDOWS = Deno.build.os === "windows";
/** The one program that the command may run. */
export const GLSLANG = "glslangValidator";
const CHUNK_BYTES = 1 << 16;

export const commandLine = (): string[] => Deno.args;
export const workingFolder = (): string => Deno.cwd();
export const mainModuleUrl = (): string => Deno.mainModule;

export const errorIsTerminal = (): boolean => Deno.stderr.isTerminal();

export function setExitCode(code: number): void {
  Deno.exitCode = code;
}

/** Whether an access is allowed already, to one path or to all. Never prompts. */
export function may(access: Access, path?: string | URL): boolean {
  return Deno.permissions.querySync({ name: access, path }).state === "granted";
}

export function mayRun(command: string): boolean {
  return Deno.permissions.querySync({ name: "run", command }).state === "granted";
}

/** Runs `work`, turning the runtime's errors into the two above. */
function attempt<T>(access: Access, path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw translated(error, `${access} '${path}'`);
  }
}

/** The runtime's error as one of the two above. */
export function translated(error: unknown, action: string): Error {
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof Deno.errors.NotCapable) {
    return new PermissionError(action, /--allow-\w+(?= flag$)/.exec(message)?.[0] ?? "--allow-all");
  }
  return new FileError(`cannot ${action}: ${message.replace(/ \(os error \d+\).*/s, "")}`);
}

/** With a specifier that it could see, Deno would download the package on every command's first run. */
export async function loadPackage<Exports>(specifier: string): Promise<Exports> {
  try {
    return await import(specifier);
  } catch (error) {
    throw translated(error, `load the package ${specifier}`);
  }
}

function unlessMissing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    const impossibleName = error instanceof TypeError || (error as { code?: string }).code === "ENAMETOOLONG";
    if (error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotADirectory || impossibleName) return;
    throw error;
  }
}

/** What a path leads to, following links, or nothing if it leads nowhere. */
export function status(path: string): FileStatus | undefined {
  return attempt("read", path, () => {
    const info = unlessMissing(() => Deno.statSync(path));
    return info && {
      kind: info.isFile ? "file" : info.isDirectory ? "folder" : "other",
      identity: info.ino ? `${info.dev}:${info.ino}` : Deno.realPathSync(path),
      mode: info.mode ?? undefined,
    };
  });
}

/** What a symbolic link holds, or nothing for any other path. */
export function linkTarget(path: string): string | undefined {
  return attempt(
    "read",
    path,
    () => unlessMissing(() => Deno.lstatSync(path))?.isSymlink ? Deno.readLinkSync(path) : undefined,
  );
}

/** The names in a folder, sorted. */
export function listFolder(path: string): string[] {
  return attempt("read", path, () => unlessMissing(() => [...Deno.readDirSync(path)]) ?? [])
    .map(({ name }) => name).sort();
}

/** Waits out a pipe that another process made non-blocking. */
function patiently<T>(transfer: () => T): T {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (!(error instanceof Deno.errors.WouldBlock)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

function readUpTo(reader: Pick<Deno.FsFile, "readSync">, limit: number): Uint8Array {
  let bytes = new Uint8Array(Math.min(CHUNK_BYTES, limit));
  let length = 0;
  while (length < limit) {
    if (length === bytes.length) {
      const larger = new Uint8Array(Math.min(length * 4, limit));
      larger.set(bytes);
      bytes = larger;
    }
    const count = patiently(() => reader.readSync(bytes.subarray(length)));
    if (count === null) break;
    length += count;
  }
  return bytes.subarray(0, length);
}

function withFile<T>(path: string, options: Deno.OpenOptions, work: (file: Deno.FsFile) => T): T {
  const file = Deno.openSync(path, options);
  try {
    return work(file);
  } finally {
    file.close();
  }
}

/** The first `limit` bytes of a file. */
export function readFile(path: string, limit: number): Uint8Array {
  return attempt("read", path, () => withFile(path, { read: true }, (file) => readUpTo(file, limit)));
}

export function readStandardInput(limit: number): Uint8Array {
  return attempt("read", "-", () => readUpTo(Deno.stdin, limit));
}

/** A reader that has gone away, as `head` does, wanted no more: that is not a failure. */
function writeAll(writer: Pick<Deno.FsFile, "writeSync">, content: Content): void {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  try {
    for (let done = 0; done < bytes.length;) done += patiently(() => writer.writeSync(bytes.subarray(done)));
  } catch (error) {
    if (!(error instanceof Deno.errors.BrokenPipe)) throw error;
  }
}

export function writeOutput(content: Content): void {
  attempt("write", "standard output", () => writeAll(Deno.stdout, content));
}

export function writeError(text: string): void {
  try {
    writeAll(Deno.stderr, text);
  } catch {
    // There is nowhere left to report it.
  }
}

/** Writes into a device or a pipe, which cannot be replaced. */
export function writeInPlace(path: string, content: Content): void {
  attempt("write", path, () => withFile(path, { write: true }, (file) => writeAll(file, content)));
}

/** Writes `temporary`, then renames it to `path`, so that `path` is never half written. */
export function replaceFile(path: string, temporary: string, content: Content, mode: number | undefined): void {
  attempt("write", path, () => {
    let created = false;
    try {
      withFile(temporary, { write: true, createNew: true }, (file) => {
        created = true;
        writeAll(file, content);
        file.syncDataSync();
      });
      if (mode !== undefined && !IS_WINDOWS) Deno.chmodSync(temporary, mode & 0o777);
      Deno.renameSync(temporary, path);
    } catch (error) {
      if (created) Deno.removeSync(temporary);
      throw error;
    }
  });
}

/** Runs a program on `input`. Gives nothing if it is not installed or may not be run. */
export async function runProgram(
  command: string,
  args: string[],
  input: string,
): Promise<{ success: boolean; output: string } | undefined> {
  if (!mayRun(command)) return undefined;
  let child: Deno.ChildProcess;
  try {
    child = new Deno.Command(command, { args, stdin: "piped", stdout: "piped", stderr: "piped" }).spawn();
  } catch {
    return undefined;
  }
  const writer = child.stdin.getWriter();
  // If it stops reading early, its output says why.
  const sent = writer.write(new TextEncoder().encode(input)).then(() => writer.close()).catch(() => {});
  const [{ success, stdout, stderr }] = await Promise.all([child.output(), sent]);
  return { success, output: new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr) };
}
