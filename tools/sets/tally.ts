import { printable } from "../../src/source/diagnostic.ts";

const LINE_WIDTH = 300;

/** What went wrong in each column (a target, usually). `undefined` is a pass. */
export type Verdicts = Record<string, string | undefined>;

/** Prints each miss as it comes, and counts by column. */
export class Tally {
  readonly #columns = new Map<string, { passed: number; total: number }>();
  readonly #remarks = new Map<string, number>();
  readonly #verbose: boolean;

  constructor(verbose: boolean) {
    this.#verbose = verbose;
  }

  get isEmpty(): boolean {
    return this.#columns.size === 0 && this.#remarks.size === 0;
  }

  get hasMisses(): boolean {
    return [...this.#columns.values()].some(({ passed, total }) => passed < total);
  }

  /** Counts an item in each of its columns, and again under `group`. Columns that fail alike share a line. */
  record(item: string, verdicts: Verdicts, group?: string): void {
    const failing = new Map<string, string[]>();
    for (const [column, problem] of Object.entries(verdicts)) {
      for (const name of group === undefined ? [column] : [column, `${column}, ${group}`]) {
        const { passed, total } = this.#columns.get(name) ?? { passed: 0, total: 0 };
        this.#columns.set(name, { passed: passed + Number(problem === undefined), total: total + 1 });
      }
      if (problem !== undefined) failing.set(problem, [...failing.get(problem) ?? [], column]);
    }
    for (const [problem, columns] of failing) {
      const shown = this.#verbose ? problem : problem.split("\n")[0].slice(0, LINE_WIDTH);
      console.log(printable(`MISS ${item} [${[...columns, ...group ? [group] : []].join(", ")}] ${shown}`));
    }
  }

  /** Notes something about an item that is neither a pass nor a miss. */
  remark(item: string, remark: string): void {
    this.#remarks.set(remark, (this.#remarks.get(remark) ?? 0) + 1);
    console.log(printable(`NOTE ${item} ${remark}`));
  }

  totals(): string {
    const columns = [...this.#columns].map(([name, { passed, total }]) =>
      `${name}: ${passed} of ${total} (${(100 * passed / total).toFixed(1)}%)`
    );
    return ["", ...columns.sort(), ...[...this.#remarks].map(([remark, count]) => `${remark}: ${count}`)].join("\n");
  }
}
