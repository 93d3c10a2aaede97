import { shared } from "./judge.ts";

export const startNaga = shared("naga", "npm package naga-wasm", () => import("naga-wasm"));

/** What naga has against a WGSL module, if anything. */
export async function validateOnNaga(code: string): Promise<string | undefined> {
  const { NagaError, parseWgsl, validate } = await startNaga();
  try {
    using module = parseWgsl(code);
    validate(module).free();
    return undefined;
  } catch (error) {
    if (error instanceof NagaError) return error.formatted;
    throw error;
  }
}
