/**
 * The words of effect files (CgFX and Direct3D's .fx), in lower case where case is ignored.
 * @module
 */
import type { Stage } from "../../ir/nodes.ts";
import type { TextureUse } from "../../ir/texture_use.ts";

/** The pass states that name a program. */
export const PROGRAM_STATES: ReadonlyMap<string, Stage | "geometry"> = new Map(Object.entries(
  {
    vertexprogram: "vertex",
    vertexshader: "vertex",
    setvertexshader: "vertex",
    fragmentprogram: "fragment",
    pixelshader: "fragment",
    setpixelshader: "fragment",
    geometryprogram: "geometry",
    geometryshader: "geometry",
    setgeometryshader: "geometry",
    tessellationcontrolprogram: "tess-control",
    tessellationevaluationprogram: "tess-eval",
  } as const,
));

/** What marks a function as a geometry or tessellation program. */
export const GEOMETRY_MODIFIERS =
  /^((POINT|LINE|TRIANGLE)(_ADJ|_OUT)?|(PATCH|QUAD|TRIANGLES|ISOLINE|SPACE_|ORDER_|POINT_MODE|CONTROL_PATCH)\w*)$/;

/** A profile's name before a function limits the function to that profile. */
export const PROFILE_NAME = /^([vpgdh]s(_\w+)?|arb[vf]p1|[vf]p\d0|gp[45]\w*|glsl[vfg]|hlsl[vf]|generic)$/;

const WRAPS: [RegExp, TextureUse["wrap"]][] = [[/mirror/, "mirror"], [/border/, "border"], [/clamp/, "clamp"], [
  /wrap|repeat/,
  "repeat",
]];

const isSmooth = (value: string): boolean => /^(linear|anisotropic|2|3)/.test(value);

/** Records what one `name = value` of a `sampler_state` says about a texture's use. */
export function applySamplerState(use: TextureUse, name: string, value: string): void {
  if (name === "minfilter" || name === "magfilter" || name === "minmagmipfilter" || name === "filter") {
    if (isSmooth(value) || /^min_.*linear/.test(value)) use.filter = "linear";
    else use.filter ??= "nearest";
    const mips = /mip(?:map|_)(\w+)/.exec(value);
    if (mips !== null) use.mips = isSmooth(mips[1]) ? "linear" : "nearest";
  } else if (name === "mipfilter") use.mips = isSmooth(value) ? "linear" : /none|0/.test(value) ? "none" : "nearest";
  else if (name === "addressu" || name === "wraps") {
    const wrap = WRAPS.find(([pattern]) => pattern.test(value));
    if (wrap !== undefined) use.wrap = wrap[1];
  } else if (name === "comparemode" && value.includes("compare")) use.format = "depth";
}
