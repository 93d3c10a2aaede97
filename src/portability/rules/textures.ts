/**
 * Vertex texture fetch, sampler counts, formats and filtering. Each rule sees a texture as the fallbacks before it
 * leave it, so the fallbacks named are together enough.
 * @module
 */
import type { TextureRead } from "../../ir/nodes.ts";
import type { TextureType } from "../../ir/types.ts";
import type { TextureUse } from "../../ir/texture_use.ts";
import type { Limit, Profile, TextureFormat } from "../profiles/profile.ts";
import type { Observer, Violation } from "./rule.ts";

/** A texture as one stage reads it. */
export interface ReadTexture {
  name: string;
  type: TextureType;
  use: TextureUse & Required<Pick<TextureUse, "filter" | "format">>;
  reads: TextureRead[];
}

type TextureStage = "vertex" | "fragment";

/** Where reads take place. */
interface Site {
  profile: Profile;
  stage: TextureStage;
  /** The stage as messages name it. */
  label: string;
  observer: Observer;
}

/** What can stand in for each format, best first. */
const SUBSTITUTES: Record<TextureFormat, TextureFormat[]> = {
  r8: ["rgba8", "r16f", "rgba16f", "r32f", "rgba32f"],
  rg8: ["rgba8", "rg16f", "rgba16f", "rg32f", "rgba32f"],
  rgb8: ["rgba8", "rgba16f", "rgba32f"],
  rgba8: ["rgba16f", "rgba32f"],
  r16f: ["rgba16f", "r32f", "rgba32f", "rgba8"],
  rg16f: ["rgba16f", "rg32f", "rgba32f", "rgba8"],
  rgba16f: ["rgba32f", "rgba8"],
  r32f: ["rgba32f", "r16f", "rgba16f", "rgba8"],
  rg32f: ["rgba32f", "rg16f", "rgba16f", "rgba8"],
  rgba32f: ["rgba16f", "rgba8"],
  depth: ["r32f", "rgba32f", "r16f", "rgba16f", "rgba8"],
};

/** What is left of a value after a change to fewer bits a channel. */
const LOSSES: Record<number, string> = {
  8: ", which keeps only 256 steps from 0 to 1",
  16: ", which keeps only about three digits",
};

const MOVE_READ = "Read it in a first pass that draws one fragment for each vertex, " +
  "and hand the result to the vertex stage as an attribute.";

const bitsOf = (format: TextureFormat): number => Number(/\d+/.exec(format) ?? 24);
const spansOf = (reads: TextureRead[]): number[] => reads.map((read) => read.span);

/** Whether `limit` lists `item`. A yes that rests on an unconfirmed limit is recorded. */
function allows<Item>(site: Site, limit: Limit<Item[]> | undefined, item: Item, ability: string): boolean {
  if (limit === undefined) return true;
  const allowed = limit.value.includes(item);
  if (allowed && limit.unconfirmed) {
    site.observer.assume(`${site.profile.name} ${ability} in the ${site.stage} stage, which is unconfirmed`);
  }
  return allowed;
}

/** Why a stage cannot reach a texture at all, if it cannot. `taken` samplers are already in use. */
function accessProblem(
  site: Site,
  { name, type }: ReadTexture,
  taken: number,
  total: number,
): Pick<Violation, "rule" | "reason" | "limits"> | undefined {
  const { profile, stage, label } = site;
  const { samplers, dimensions } = profile[stage];
  const rule = stage === "vertex" ? "vertex-texture-fetch" : "samplers";
  if (samplers.value === 0) {
    return {
      rule,
      reason: `${label} reads '${name}', but ${profile.name} has no ${stage} texture fetch`,
      limits: [samplers],
    };
  }
  if (!allows(site, dimensions, type.dimension, `reads ${type.dimension} textures`)) {
    const reason = `${label} reads the ${type.dimension} texture '${name}', which ${profile.name} cannot do there`;
    return { rule, reason, limits: [dimensions!] };
  }
  if (taken >= samplers.value) {
    const reason = `${label} reads ${total} textures and ${profile.name} has ${samplers.value} samplers there, ` +
      `which leaves none for '${name}'`;
    return { rule: "samplers", reason, limits: [samplers] };
  }
  if (samplers.unconfirmed) {
    site.observer.assume(`${profile.name} has ${samplers.value} ${stage} samplers, which is unconfirmed`);
  }
  return undefined;
}

/** Returns the format that will be read, or nothing if none will do. */
function checkFormat(site: Site, { name, type, use, reads }: ReadTexture): TextureFormat | undefined {
  const { formats } = site.profile[site.stage];
  if (formats === undefined || allows(site, formats, use.format, `reads ${use.format}`)) return use.format;
  const substitute = SUBSTITUTES[use.format].find((format) => formats.value.includes(format));
  const violation = {
    rule: "texture-format" as const,
    spans: spansOf(reads),
    texture: name,
    reason: `${site.label} reads '${name}' as ${use.format}, ` +
      `but ${site.profile.name} reads only ${formats.value.join(", ") || "other formats"} there`,
    limits: [formats],
  };
  if (substitute === undefined) {
    site.observer.violate({ ...violation, remedy: "Store the data in one of those formats." });
    return undefined;
  }
  const loss = bitsOf(substitute) < bitsOf(use.format) ? LOSSES[bitsOf(substitute)] : "";
  site.observer.violate({ ...violation, fallback: "texture-format", remedy: `Upload it as ${substitute}${loss}.` });
  if (type.shadow) {
    const reason = `${site.label} compares depths with '${name}', which a ${substitute} texture cannot do`;
    const remedy = "Read the depth and compare it in the shader.";
    site.observer.violate({ ...violation, reason, fallback: "manual-shadow-compare", remedy });
  }
  return substitute;
}

function checkFiltering(site: Site, { name, type, use, reads }: ReadTexture, format: TextureFormat): void {
  const { filteredFormats } = site.profile[site.stage];
  const samples = reads.filter((read) => read.operation === "sample");
  const filters = samples.length > 0 && (use.filter === "linear" || use.mips === "linear");
  // A comparing sampler filters the results of its comparisons, not the depths.
  if (!filters || (type.shadow && format === "depth")) return;
  if (filteredFormats === undefined || allows(site, filteredFormats, format, `filters ${format}`)) return;

  const inability = `${site.profile.name} ${
    filteredFormats.value.length === 0 ? "filters nothing" : `cannot filter ${format}`
  }`;
  const violation = {
    rule: "texture-filter" as const,
    spans: spansOf(samples),
    texture: name,
    limits: [filteredFormats],
  };
  if (use.filter === "linear") {
    const reason = `${site.label} reads '${name}' with linear filtering, but ${inability} there`;
    if (type.dimension === "cube") {
      // Four taps cannot cross from one face to the next.
      const remedy = "Use nearest filtering, or a format that can be filtered.";
      return site.observer.violate({ ...violation, reason, remedy });
    }
    const texels = type.dimension === "3d" ? "eight" : type.dimension === "1d" ? "two" : "four";
    const remedy = `Read the ${texels} nearest texels unfiltered, and blend them in the shader.`;
    site.observer.violate({ ...violation, reason, fallback: "manual-bilinear", remedy });
  }
  if (use.mips === "linear") {
    const reason = `${site.label} blends two mipmap levels of '${name}', but ${inability} there`;
    const remedy = "Read the level below and the level above, and blend them in the shader.";
    site.observer.violate({ ...violation, reason, fallback: "manual-mip-blend", remedy });
  }
}

function checkSite(site: Site, textures: ReadTexture[]): void {
  const { profile, observer } = site;
  const canMove = site.stage === "vertex" && profile.renderToVertexBuffer.value;
  const moved: ReadTexture[] = [];
  let taken = 0;
  for (const texture of textures) {
    const problem = accessProblem(site, texture, taken, textures.length);
    const place = { spans: spansOf(texture.reads), texture: texture.name };
    if (problem === undefined) {
      taken++;
      // Integer textures have formats of their own, and are never filtered.
      const format = texture.type.scalar === "float" ? checkFormat(site, texture) : undefined;
      if (format !== undefined) checkFiltering(site, texture, format);
    } else if (canMove) {
      moved.push(texture);
      const limits = [...problem.limits, profile.renderToVertexBuffer];
      observer.violate({ ...problem, ...place, limits, fallback: "render-to-vertex-buffer", remedy: MOVE_READ });
    } else {
      observer.violate({ ...problem, ...place, remedy: "Merge textures, or move the read to another stage or pass." });
    }
  }
  if (moved.length > 0) checkSite({ ...site, stage: "fragment", label: "the render-to-vertex-buffer pass" }, moved);
}

export function checkTextures(
  profile: Profile,
  stage: TextureStage,
  textures: ReadTexture[],
  observer: Observer,
): void {
  checkSite({ profile, stage, label: `the ${stage} stage`, observer }, textures);
}
