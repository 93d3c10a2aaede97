import { formatDiagnostic, ShaderError } from "../source/diagnostic.ts";
import { printable } from "../source/diagnostic.ts";
import { FileError, writeError } from "./host.ts";

export const EXIT = { done: 0, shader: 1, call: 2 } as const;

/** The command was called wrongly. */
export class UsageError extends Error {}

/** Prints a message of the command's own, which may quote the user. */
export function say(message: string): void {
  writeError(`shaderport: ${printable(message)}\n`);
}

/** Prints a failure that input can cause, and gives its exit code. Anything else is thrown on. */
export function reportFailure(error: unknown): number {
  if (error instanceof UsageError || error instanceof FileError) {
    say(error.message);
    return EXIT.call;
  }
  if (!(error instanceof ShaderError)) throw error;
  writeError(error.diagnostics.map((diagnostic) => `${formatDiagnostic(diagnostic)}\n`).join(""));
  return error.diagnostics.some(({ code }) => code === "option") ? EXIT.call : EXIT.shader;
}
