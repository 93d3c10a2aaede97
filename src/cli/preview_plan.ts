/**
 * What --profile, --fallback and --no-fallback make of a preview.
 * @module
 */
import type { Module } from "../ir/nodes.ts";
import type { TextureUse } from "../ir/texture_use.ts";
import { applyFallbacks } from "../portability/fallbacks/mod.ts";
import type { Plan } from "../portability/fallbacks/plan.ts";
import { dropExtraTargets, sceneOn } from "../runtime/device.ts";
import type { Preview } from "../runtime/preview/mod.ts";
import type { Scene } from "../runtime/scene.ts";
import { formatDiagnostic, ShaderError } from "../source/diagnostic.ts";
import type { Arguments } from "./arguments.ts";
import { say } from "./failure.ts";
import type { Draw } from "./follow_plan.ts";
import { writeError } from "./host.ts";
import { drawInParallel } from "./parallel_draw.ts";
import { profileArgument } from "./profile_argument.ts";
import { fallbacksOption } from "./shared_flags.ts";

export interface PlannedPreview {
  plan: Plan;
  scene: Scene;
  /** Held to the profile, if there is one. */
  drawOnCpu: Draw;
}

function statedUse({ variables }: Module, { textureUses }: Preview, name: string): TextureUse {
  const declared = variables.find((each) => each.name === name && each.space === "uniform");
  return { ...declared?.use, ...textureUses.get(name) };
}

export function planPreview(args: Arguments, preview: Preview): PlannedPreview {
  const { program } = preview;
  const profile = args.flags.get("--profile")?.map(profileArgument)[0];
  const fallbacks = fallbacksOption(args);
  const [force, forbid] = [fallbacks || [], fallbacks === false];
  const drawOnCpu: Draw = profile === undefined
    ? drawInParallel
    : async (pass, scene) => dropExtraTargets(profile, await drawInParallel(pass, sceneOn(profile, pass, scene)));
  if (profile === undefined && force.length === 0) {
    return { plan: { module: program, steps: [], applied: [] }, scene: preview.scene, drawOnCpu };
  }

  // The fallbacks have to know all that the scene guessed about its samplers.
  const planFor = (scene: Scene): PlannedPreview => {
    const uses = [...scene.textures].map(([name, { filter, mips, mipFilter, wrap }]) => [
      name,
      { ...statedUse(program, preview, name), filter, mips: mips === undefined ? "none" : mipFilter, wrap },
    ]);
    const options = { profile, textures: Object.fromEntries(uses), force, forbid, target: "ts" };
    const plan = applyFallbacks({ ...program, diagnostics: [] }, options);
    writeError(plan.module.diagnostics.map((diagnostic) => `${formatDiagnostic(diagnostic)}\n`).join(""));
    return { plan, scene, drawOnCpu };
  };
  try {
    return planFor(preview.scene);
  } catch (error) {
    const textures = new Map(preview.scene.textures);
    const guessed = [...textures].filter(([name, { mips }]) => mips && !statedUse(program, preview, name).mips);
    if (!(error instanceof ShaderError) || guessed.length === 0) throw error;
    for (const [name, texture] of guessed) textures.set(name, { ...texture, mips: undefined, mipFilter: "none" });
    const planned = planFor({ ...preview.scene, textures });
    say(`the shader fits only without mipmaps, so none were made for ${guessed.map(([name]) => name).join(", ")}`);
    return planned;
  }
}
