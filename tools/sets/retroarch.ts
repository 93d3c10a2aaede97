/** The frame that RetroArch would give a shader, under the names that Cg source and cgc's GLSL each use. */
import type { Reflection } from "../../src/backends/output.ts";
import { splitStages } from "../../tests/judges/glsl_stages.ts";
import { Rejection } from "../../tests/judges/judge.ts";
import { drawOnMesa } from "../../tests/judges/mesa_draw.ts";
import { shapeOf } from "../../tests/judges/reflected_type.ts";
import { type Picture, type Scene, UNIT_QUAD } from "../../tests/judges/scene.ts";
import { pixelArt } from "./pictures.ts";

// An odd input under an output that is a multiple of 8 keeps every pixel's centre off every eighth of a texel.
const INPUT_SIZE = [53, 41];
const OUTPUT_SIZE = [232, 184];
const TEXTURE_SIZE = 64;
const TEXTURE = pixelArt(TEXTURE_SIZE);

const UNIFORMS = [
  // Not symmetric, so that a transposed matrix shows.
  { cg: "modelViewProj", glsl: "MVPMatrix", type: "mat4", value: [2, 0, 0, 0, 0, 2, 0, 0, 0, 0, -1, 0, -1, -1, 0, 1] },
  { cg: "video_size", glsl: "InputSize", type: "vec2", value: INPUT_SIZE },
  { cg: "texture_size", glsl: "TextureSize", type: "vec2", value: [TEXTURE_SIZE, TEXTURE_SIZE] },
  { cg: "output_size", glsl: "OutputSize", type: "vec2", value: OUTPUT_SIZE },
  { cg: "frame_count", glsl: "FrameCount", type: "int", value: [7] },
  { cg: "frame_direction", glsl: "FrameDirection", type: "int", value: [1] },
];

const ATTRIBUTES = [
  { cg: "POSITION", glsl: "VertexCoord", value: UNIT_QUAD },
  {
    cg: "TEXCOORD0",
    glsl: "TexCoord",
    value: UNIT_QUAD.map((corner) => corner.map((at, axis) => at * INPUT_SIZE[axis] / TEXTURE_SIZE)),
  },
  { cg: "COLOR0", glsl: "COLOR", value: [1, 1, 1, 1] },
];

const CGC_REFLECTION: Reflection = {
  entryPoints: [
    {
      name: "main",
      emittedName: "main",
      stage: "vertex",
      outputs: [],
      inputs: ATTRIBUTES.map(({ cg, glsl }) => ({ name: cg, emittedName: glsl, type: "vec4" })),
    },
    {
      name: "main",
      emittedName: "main",
      stage: "fragment",
      inputs: [],
      outputs: [{ name: "COLOR0", emittedName: "gl_FragColor", type: "vec4" }],
    },
  ],
  uniforms: UNIFORMS.map(({ cg, glsl, type }) => ({ name: cg, emittedName: glsl, type })),
  textures: [{ name: "Texture", emittedName: "Texture", type: "sampler2D", unit: 0 }],
};

/** Every texture is the one picture, and a uniform goes by the last part of its name: `IN.video_size`. */
export function sceneFor({ uniforms, textures }: Reflection): Scene {
  const values = uniforms.flatMap(({ name, type }) => {
    const standard = UNIFORMS.find(({ cg }) => cg === name.split(".").at(-1));
    if (standard === undefined) return [];
    // Like Cg's runtime, drop the numbers that a narrower declaration has no room for.
    const { columns, rows } = shapeOf(type);
    return [[name, standard.value.slice(0, columns * rows)]];
  });
  return {
    width: OUTPUT_SIZE[0],
    height: OUTPUT_SIZE[1],
    attributes: Object.fromEntries(ATTRIBUTES.map(({ cg, value }) => [cg, value])),
    uniforms: Object.fromEntries(values),
    textures: Object.fromEntries(textures.map(({ name }) => [name, TEXTURE])),
  };
}

/** Uniforms in cgc's GLSL that RetroArch never sets. They stay zero, whatever the Cg source made them. */
export function unsetUniforms(glsl: string): string[] {
  const standard = ["Texture", ...UNIFORMS.map((uniform) => uniform.glsl)];
  return [...glsl.matchAll(/^uniform\b[^;[]*\b(\w+)[[;]/gm)].map(([, name]) => name).filter((name) =>
    !standard.includes(name)
  );
}

/** As desktop GLSL, where everything is float32; or failing that as GLSL ES, at high precision. */
export async function drawCgcOutput(glsl: string): Promise<Picture> {
  const sources = splitStages(glsl.replaceAll("mediump", "highp"), ["vertex", "fragment"]);
  const scene = sceneFor(CGC_REFLECTION);
  try {
    return await drawOnMesa(sources, CGC_REFLECTION, scene, "desktop");
  } catch (error) {
    if (!(error instanceof Rejection)) throw error;
    return drawOnMesa(sources, CGC_REFLECTION, scene, "es");
  }
}
