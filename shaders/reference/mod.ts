/**
 * The reference shaders as text. Importing them takes no permission, where reading them would.
 * @module
 */
import displacement from "./displacement.cg" with { type: "text" };
import normalMap from "./normal_map.cg" with { type: "text" };
import parallax from "./parallax.cg" with { type: "text" };
import surface from "./surface.cgh" with { type: "text" };

export const REFERENCE_SHADERS: ReadonlyMap<string, string> = new Map([
  ["displacement.cg", displacement],
  ["normal_map.cg", normalMap],
  ["parallax.cg", parallax],
]);

export const REFERENCE_INCLUDES: ReadonlyMap<string, string> = new Map([["surface.cgh", surface]]);
