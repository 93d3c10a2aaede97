import type { ParseOptions } from "../frontends/options.ts";
import { parseSource } from "../frontends/parse.ts";
import type { Module } from "../ir/nodes.ts";
import { connectStages } from "../passes/connect_stages.ts";
import { linkModules } from "../passes/link.ts";
import { guarded, requireModule } from "./guards.ts";

/** Reads a shader into the IR. Throws a `ShaderError` if it has errors. */
export function parse(source: string | Uint8Array, options: ParseOptions = {}): Module {
  return guarded(options.path, () => connectStages(parseSource(source, options)));
}

/** Joins stages from several files into one program. */
export function link(modules: Module[]): Module {
  return guarded(undefined, () => linkModules(modules.map(requireModule)));
}
