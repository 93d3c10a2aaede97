import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const CLI = fileURLToPath(new URL("../../cli.ts", import.meta.url));
export const READ_WRITE = ["--allow-read", "--allow-write"];

/** A folder of files to run the command in, removed when the test ends. */
export function workspace(files: Record<string, string> = {}) {
  const cwd = Deno.makeTempDirSync();
  const at = (name: string) => join(cwd, name);
  for (const [name, text] of Object.entries(files)) {
    Deno.mkdirSync(dirname(at(name)), { recursive: true });
    Deno.writeTextFileSync(at(name), text);
  }
  const spawn = (args: string | string[], permissions = READ_WRITE, env = {}) =>
    new Deno.Command(Deno.execPath(), {
      args: ["run", "--quiet", ...permissions, CLI, ...typeof args === "string" ? args.split(" ") : args],
      cwd,
      env,
      stdin: "piped",
      stdout: "piped",
      stderr: "piped",
    }).spawn();
  /** Runs the command, and asserts its exit code and that it showed no stack trace. */
  const run = async (
    code: number,
    args: string | string[],
    { permissions = READ_WRITE, input = "", env = {} } = {},
  ) => {
    const child = spawn(args, permissions, env);
    const [result] = await Promise.all([child.output(), new Blob([input]).stream().pipeTo(child.stdin)]);
    const [out, err] = [result.stdout, result.stderr].map((bytes) => new TextDecoder().decode(bytes));
    assert.equal(result.code, code, `${args}\n${err}`);
    assert.doesNotMatch(err, /Uncaught|^\s+at .*:\d+|internal error/m);
    return { out, err };
  };
  const read = (name: string) => Deno.readTextFileSync(at(name));
  return { cwd, at, read, run, spawn, [Symbol.dispose]: () => Deno.removeSync(cwd, { recursive: true }) };
}
