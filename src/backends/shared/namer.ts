/** What a target allows as a name. */
export interface NamingRules {
  /** Keywords, and the built-in names that generated code relies on. */
  reserved: ReadonlySet<string>;
  /** Matches a name that is not legal as it stands. */
  illegal: RegExp;
  /** Makes a name of letters, digits and underscores legal. */
  repair(name: string): string;
}

/** What holds a module-level name. A local may hide a variable or function that its own function does not use. */
export type Holder = { kind: "variable" | "function"; id: number } | { kind: "other" };

const OTHER: Holder = { kind: "other" };
const LONGEST_NAME = 200;

/** Hands out names: the author's wherever the target allows, and otherwise the nearest free one. */
export class Namer {
  private readonly globals = new Map<string, Holder>();
  private readonly visible = new Set<string>();
  private readonly scope: string[] = [];
  private readonly legalNames = new Map<string, string>();
  /** For each name, the next suffix worth trying in this function. */
  private readonly suffixes = new Map<string, number>();
  private isUsed: (holder: Holder) => boolean = () => true;

  constructor(private readonly rules: NamingRules) {}

  legal(name: string): string {
    let legal = this.legalNames.get(name);
    if (legal === undefined) {
      legal = name;
      if (name.length > LONGEST_NAME || this.rules.illegal.test(name)) {
        legal = this.rules.repair(
          name.slice(0, LONGEST_NAME).replace(/\]/g, "").replace(/\W/g, "_").replace(/^(?=\d)/, "_"),
        ) || "temp";
      }
      if (this.rules.reserved.has(legal)) legal += "_";
      this.legalNames.set(name, legal);
    }
    return legal;
  }

  private firstFree(wanted: string, isFree: (name: string) => boolean): string {
    if (isFree(wanted)) return wanted;
    const stem = wanted.endsWith("_") ? wanted : `${wanted}_`;
    let suffix = this.suffixes.get(stem) ?? 1;
    while (!isFree(stem + suffix)) suffix++;
    this.suffixes.set(stem, suffix + 1);
    return stem + suffix;
  }

  global(wanted: string, holder: Holder = OTHER): string {
    const name = this.firstFree(this.legal(wanted), (each) => !this.globals.has(each) && !this.visible.has(each));
    this.globals.set(name, holder);
    return name;
  }

  /** Lets several things hold one name, as overloads do. */
  share(name: string): void {
    this.globals.set(name, OTHER);
  }

  /** Distinct names in a namespace of their own, such as a struct's fields. */
  members(wanted: string[]): string[] {
    const taken = new Set<string>();
    return wanted.map((each) => {
      const name = this.firstFree(this.legal(each), (candidate) => !taken.has(candidate));
      taken.add(name);
      return name;
    });
  }

  beginFunction(isUsed: (holder: Holder) => boolean): void {
    this.isUsed = isUsed;
    if (this.suffixes.size > 0) this.suffixes.clear();
  }

  private isFreeForLocal(name: string): boolean {
    if (this.visible.has(name)) return false;
    const holder = this.globals.get(name);
    return holder === undefined || !this.isUsed(holder);
  }

  /** A local never hides another, so statements can be moved between scopes freely. */
  local(wanted: string): string {
    const legal = this.legal(wanted);
    const name = this.isFreeForLocal(legal) ? legal : this.firstFree(legal, (each) => this.isFreeForLocal(each));
    this.visible.add(name);
    this.scope.push(name);
    return name;
  }

  openScope(): number {
    return this.scope.length;
  }

  closeScope(mark: number): void {
    while (this.scope.length > mark) this.visible.delete(this.scope.pop()!);
  }
}
