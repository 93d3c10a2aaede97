/**
 * What a profile on the command line means.
 * @module
 */
import { type Profile, profiles, resolveProfile } from "../portability/profiles/mod.ts";
import { decodeSource } from "../source/decode.ts";
import { ShaderError } from "../source/diagnostic.ts";
import { LIMITS } from "../source/limits.ts";
import { UsageError } from "./failure.ts";
import { readFile } from "./host.ts";

/** The built-in profiles that cover a whole pipeline. */
export function wholeProfiles(): Profile[] {
  return Object.values(profiles).filter(({ vertex, fragment }) => vertex && fragment);
}

/** A built-in profile's name, or the path of a JSON file. */
export function profileArgument(argument: string): Profile {
  if (!/\.json$/i.test(argument)) return resolveProfile(argument);
  try {
    const given: unknown = JSON.parse(decodeSource(readFile(argument, LIMITS.sourceBytes + 1), argument));
    if (typeof given === "object" && given !== null) return resolveProfile(given as Profile);
    throw new UsageError(`${argument} must hold an object, such as { "version": 1, "name": "mine", "extends": "sm3" }`);
  } catch (error) {
    if (error instanceof SyntaxError) throw new UsageError(`${argument} is not JSON: ${error.message}`);
    throw error instanceof ShaderError ? new UsageError(`${argument}: ${error.diagnostics[0].message}`) : error;
  }
}
