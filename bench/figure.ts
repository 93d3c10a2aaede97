import { cpus } from "node:os";

export interface Figure {
  subject: string;
  detail: string;
  value: number;
  unit: string;
  bound: "at least" | "at most";
  /** Absent for a figure that is only there to be known. */
  target?: number;
}

/** `folder` is for scratch files. */
export type Sections = Record<string, (folder: string) => Iterable<Figure> | AsyncIterable<Figure>>;

export const ms = (time: number): string => `${time.toFixed(time < 10 ? 2 : 0)} ms`;

/** Prints a figure beside its target, and says whether it meets it. */
function printFigure({ subject, detail, value, unit, bound, target }: Figure): boolean {
  const met = target === undefined || (bound === "at least" ? value >= target : value <= target);
  const cells = [subject, detail, `${value.toFixed(value < 100 ? 2 : 0)}${unit}`];
  if (target !== undefined) cells.push(`target: ${bound} ${target}`, met ? "met" : "MISSED");
  console.log(cells.map((cell) => cell.padEnd(25)).join(" ").trimEnd());
  return met;
}

/** Runs the sections that the command line names, or all of them. The exit code is 1 if a target is missed. */
export async function runSections(sections: Sections): Promise<void> {
  const chosen = Deno.args.length > 0 ? Deno.args : Object.keys(sections);
  if (!chosen.every((name) => Object.hasOwn(sections, name))) {
    console.error(`The sections are ${Object.keys(sections).join(", ")}.`);
    Deno.exit(2);
  }
  console.log(
    `Deno ${Deno.version.deno}, ${Deno.build.target}, ${cpus().length} x ${cpus()[0]?.model}. Times are medians.\n`,
  );
  const folder = Deno.makeTempDirSync();
  try {
    for (const name of chosen) {
      for await (const figure of sections[name](folder)) if (!printFigure(figure)) Deno.exitCode = 1;
    }
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}
