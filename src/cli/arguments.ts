/**
 * Reads a command line against a table of flags, and writes help from the same table. A library for this would take
 * a third of the command's start-up.
 * @module
 */
import { didYouMean } from "../source/suggest.ts";
import { UsageError } from "./failure.ts";

export interface Flag {
  /** The spelling that help shows and `Arguments` goes by, with its dashes. */
  name: string;
  /** What help calls its value. Absent for a switch. */
  value?: string;
  choices?: readonly string[];
  repeatable?: boolean;
  help: string;
}

export interface Arguments {
  files: string[];
  /** Each flag that was given, with its values in order. */
  flags: Map<string, string[]>;
}

export interface Command {
  name: string;
  /** What follows the name in a call. */
  synopsis: string;
  summary: string;
  flags: Flag[];
  /** Gives the exit code. */
  run: (args: Arguments) => number | Promise<number>;
}

export const HELP_FLAGS = ["--help", "-h"];

/** `--name=value` and `-Xvalue`, taken apart. */
function splitFlag(word: string): [name: string, value?: string] {
  if (!word.startsWith("--")) return word.length > 2 ? [word.slice(0, 2), word.slice(2)] : [word];
  const equals = word.indexOf("=");
  return equals < 0 ? [word] : [word.slice(0, equals), word.slice(equals + 1)];
}

export function checkChoice(what: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new UsageError(
    `${what} cannot be '${value}' (the choices are ${choices.join(", ")})${didYouMean(value, choices)}`,
  );
}

export function parseArguments(command: Command, words: readonly string[]): Arguments {
  const args: Arguments = { files: [], flags: new Map() };
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    if (word === "--") return { ...args, files: args.files.concat(words.slice(at + 1)) };
    if (word === "-" || !word.startsWith("-")) {
      args.files.push(word);
      continue;
    }
    const [name, attached] = splitFlag(word);
    const flag = command.flags.find((each) => each.name === name);
    if (flag === undefined) {
      const shown = word.split("=")[0];
      const hint = didYouMean(shown, command.flags.map((each) => each.name));
      throw new UsageError(`${command.name} has no flag ${shown}${hint || `; see '${command.name} --help'`}`);
    }
    const values = args.flags.get(name) ?? [];
    args.flags.set(name, values);
    if (flag.value === undefined) {
      if (attached !== undefined) throw new UsageError(`${name} takes no value`);
      continue;
    }
    const value = attached ?? (/^-./.test(words[at + 1] ?? "") ? undefined : words[++at]);
    if (value === undefined || value === "") {
      throw new UsageError(`${name} needs a value: ${flag.choices?.join(", ") ?? flag.value}`);
    }
    if (flag.choices !== undefined) checkChoice(name, value, flag.choices);
    if (values.length > 0 && !flag.repeatable) throw new UsageError(`${name} can be given only once`);
    values.push(value);
  }
  return args;
}

const HELP_WIDTH = 100;

/** Two columns, the second wrapped. */
export function helpTable(rows: [term: string, text: string][]): string {
  const indent = Math.max(...rows.map(([term]) => term.length)) + 4;
  const line = new RegExp(`\\S.{0,${HELP_WIDTH - indent - 1}}(?= |$)`, "g");
  return rows.map(([term, text]) => `  ${term}`.padEnd(indent) + text.match(line)?.join(`\n${" ".repeat(indent)}`))
    .join("\n");
}

export function flagHelp(flags: Flag[]): string {
  return helpTable(flags.map(({ name, value, choices, repeatable, help }) => [
    value === undefined ? name : `${name} ${value}`,
    `${help}${choices === undefined ? "" : `: ${choices.join(", ")}`}${repeatable ? " (repeatable)" : ""}`,
  ]));
}
