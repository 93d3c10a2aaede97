import type { TextureUse } from "../../ir/texture_use.ts";
import type { TextureDimension } from "../../ir/types.ts";

export type TextureFormat = NonNullable<TextureUse["format"]>;

/** One fact about a profile, and where to look it up. */
export interface Limit<Value> {
  value: Value;
  source: string;
  /** The source does not state it outright. Whatever rests on it says so. */
  unconfirmed?: boolean;
  /** A sentence added to each finding that rests on it. */
  note?: string;
}

/** What one stage can do. An absent limit restricts nothing. */
export interface StageLimits {
  /** How many textures it can read. */
  samplers: Limit<number>;
  dimensions?: Limit<TextureDimension[]>;
  /** The formats that it can read. */
  formats?: Limit<TextureFormat[]>;
  /** The formats that it can filter, within a level or between levels. */
  filteredFormats?: Limit<TextureFormat[]>;
}

/** What a family of cards can do, or what an API guarantees with no extension. Plain data. */
export interface Profile {
  /** Of this format. */
  version: 1;
  name: string;
  title: string;
  aliases?: string[];
  vertex: StageLimits;
  fragment: StageLimits;
  /** Whether what a fragment stage drew can come back as a vertex attribute. */
  renderToVertexBuffer: Limit<boolean>;
}
