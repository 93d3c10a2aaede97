import { parseArgs } from "node:util";
import type { Language } from "../../src/frontends/options.ts";
import { type Stage, STAGES } from "../../src/ir/nodes.ts";
import { GPU_TARGETS, type GpuTarget } from "../../tests/judges/targets.ts";

export class UsageError extends Error {}

export interface Settings {
  targets: GpuTarget[];
  only: string;
  defines: Record<string, string>;
  includeFolders: string[];
  glslang: boolean;
  verbose: boolean;
  whole: boolean;
  expectErrors: boolean;
  glob: string;
  entry?: string;
  stage?: Stage;
  from?: Language;
  png?: string;
}

const LANGUAGES: readonly Language[] = ["cg", "hlsl", "glsl", "tla", "ir"];

export function oneOf<Choice extends string>(what: string, value: string, choices: readonly Choice[]): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) throw new UsageError(`'${value}' is not a ${what} (the choices are ${choices.join(", ")})`);
  return choice;
}

/** Reads `NAME` and `NAME=VALUE`. */
export function readDefines(definitions: string[]): Record<string, string> {
  return Object.fromEntries(definitions.map((definition) => {
    const [name, ...value] = definition.split("=");
    return [name, value.length > 0 ? value.join("=") : "1"];
  }));
}

export function readCall(args: string[]): { positionals: string[]; settings: Settings; help: boolean } {
  const { positionals, values } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      "to": { type: "string", default: "wgsl,glsl-es" },
      "only": { type: "string", default: "" },
      "define": { type: "string", short: "D", multiple: true, default: [] },
      "include": { type: "string", short: "I", multiple: true, default: [] },
      "glslang": { type: "boolean", default: false },
      "verbose": { type: "boolean", default: false },
      "whole": { type: "boolean", default: false },
      "expect-errors": { type: "boolean", default: false },
      "glob": { type: "string", default: "**/*.{cg,cgfx,fx,hlsl}" },
      "entry": { type: "string" },
      "stage": { type: "string" },
      "from": { type: "string" },
      "png": { type: "string" },
      "help": { type: "boolean", short: "h", default: false },
    },
  });
  const settings: Settings = {
    ...values,
    targets: values.to.split(",").map((target) => oneOf("target", target, GPU_TARGETS)),
    defines: readDefines(values.define),
    includeFolders: values.include,
    expectErrors: values["expect-errors"],
    stage: values.stage === undefined ? undefined : oneOf("stage", values.stage, STAGES),
    from: values.from === undefined ? undefined : oneOf("language", values.from, LANGUAGES),
  };
  return { positionals, settings, help: values.help };
}
