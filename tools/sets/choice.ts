/** Which of a set's items to run. */
export interface Choice {
  /** Only those whose name holds this. */
  only?: string;
  /** Only those in this list of misses. A miss may be a part of an item: its name, a space and more. */
  rerun?: string[];
  /** Only this many, evenly spaced, so always the same ones. */
  sample?: number;
}

export function chosen(names: string[], { only = "", rerun, sample = Infinity }: Choice): string[] {
  const missed = (name: string): boolean => rerun?.some((miss) => miss === name || miss.startsWith(`${name} `)) ?? true;
  const matching = names.filter((name) => name.includes(only) && missed(name));
  if (sample >= matching.length) return matching;
  return Array.from({ length: sample }, (_, at) => matching[Math.floor(at * matching.length / sample)]);
}
