import { join } from "node:path";
import { draw, emitFor } from "../../tests/judges/draw.ts";
import { parseFile, readList, requireFolder } from "./files.ts";
import { agreement, isFlat, type Screen, toScreen, writePng } from "./pictures.ts";
import { drawCgcOutput, sceneFor, unsetUniforms } from "./retroarch.ts";
import type { Settings } from "./settings.ts";
import type { Tally, Verdicts } from "./tally.ts";
import { describeFailure, judgeOnTargets } from "./verdicts.ts";

const REQUIRED_AGREEMENT = 0.97;

async function drawReference(name: string, glslFolder: string, tally: Tally): Promise<Screen> {
  const glsl = Deno.readTextFileSync(join(glslFolder, name.replace(/\.cg$/i, ".glsl")));
  const reference = toScreen(await drawCgcOutput(glsl));
  if (isFlat(reference)) tally.remark(name, "cgc's picture is flat");
  if (unsetUniforms(glsl).length > 0) tally.remark(name, "cgc's GLSL has a uniform that no host sets");
  return reference;
}

function compare(name: string, cgFolder: string, reference: Screen, settings: Settings): Promise<Verdicts> {
  return judgeOnTargets(settings.targets, () => parseFile(join(cgFolder, name), settings), async (module, target) => {
    const screen = toScreen(await draw(module, target, sceneFor(emitFor(module, target).reflection)));
    const share = agreement(reference, screen);
    if (share >= REQUIRED_AGREEMENT) return undefined;
    if (settings.png !== undefined) {
      const stem = join(settings.png, name.replace(/[\\/]/g, "_"));
      writePng(`${stem}.cgc.png`, reference);
      writePng(`${stem}.${target}.png`, screen);
    }
    return `${(share * 100).toFixed(1)}% of pixels agree`;
  });
}

export async function runPairs(
  [list, cgFolder, glslFolder]: string[],
  settings: Settings,
  tally: Tally,
): Promise<void> {
  [cgFolder, glslFolder].forEach(requireFolder);
  if (settings.png !== undefined) Deno.mkdirSync(settings.png, { recursive: true });
  for (const { path, confirmed } of readList(list, ["path", "confirmed"])) {
    if (!path.includes(settings.only)) continue;
    const verdicts = await drawReference(path, glslFolder, tally).then(
      (reference) => compare(path, cgFolder, reference, settings),
      (error) =>
        Object.fromEntries(settings.targets.map((target) => [target, `cgc's GLSL: ${describeFailure(error)}`])),
    );
    tally.record(path, verdicts, confirmed === "yes" ? "confirmed" : undefined);
  }
}
