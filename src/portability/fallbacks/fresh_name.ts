import type { Module } from "../../ir/nodes.ts";

/** A name for something that the host binds, which none of the module's variables has. */
export function freshName({ variables }: Module, wanted: string): string {
  const taken = new Set(variables.map(({ name }) => name.split(/[.[]/)[0]));
  const stem = wanted.replace(/[\W_]+/g, "_");
  let name = stem;
  for (let count = 2; taken.has(name); count++) name = `${stem}_${count}`;
  return name;
}
