/** Bounds that keep every input's time and memory finite. Passing one is a diagnostic with the code `limit`. */
export const LIMITS = {
  sourceBytes: 16 * 1024 * 1024,
  tokens: 8_000_000,
  includeDepth: 64,
  /** Blocks, parentheses and macro calls. */
  nesting: 256,
  /** Statements added by unrolling, inlining or specialising. */
  addedStatements: 65_536,
  arrayLength: 65_535,
  /** Scalars in one variable. */
  components: 1 << 20,
  errors: 50,
} as const;
