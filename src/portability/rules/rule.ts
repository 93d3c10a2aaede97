import type { Span } from "../../source/source_file.ts";
import type { Limit } from "../profiles/profile.ts";

export type Fallback =
  | "manual-bilinear"
  | "manual-mip-blend"
  | "manual-shadow-compare"
  | "texture-format"
  | "render-to-vertex-buffer";

export type Rule = "stage" | "vertex-texture-fetch" | "samplers" | "texture-format" | "texture-filter";

/** What a rule found: one way in which a stage passes a limit. */
export interface Violation {
  rule: Rule;
  /** Every place that does it. */
  spans: Span[];
  /** A clause, with no full stop. */
  reason: string;
  /** What to do about it, as a sentence. */
  remedy: string;
  fallback?: Fallback;
  texture?: string;
  /** The limits that the violation and its remedy rest on, the one passed first. */
  limits: Limit<unknown>[];
}

/** Where rules put what they find. */
export interface Observer {
  violate(violation: Violation): void;
  /** Records something that was taken on trust. */
  assume(assumption: string): void;
}
