/**
 * Where values live. Small locals are one JavaScript variable for each scalar. The rest is in typed arrays that are
 * made once, which a shader allows since it cannot recurse.
 * @module
 */
import type { Module } from "../../ir/nodes.ts";
import { componentCount, partTypes, type ScalarKind, scalarOf, type Type } from "../../ir/types.ts";
import type { Usage } from "../../passes/usage.ts";
import type { Span } from "../../source/source_file.ts";
import { Namer } from "../shared/namer.ts";
import { libraryNames } from "./library.ts";
import { bare } from "./scalars.ts";

/** A run of cells in a typed array, where a bool is 0 or 1. */
export interface Memory {
  array: string;
  /** The part of the position that is known only at run time. */
  base?: string;
  offset: number;
  /** The cells that a swizzle picks. */
  picks?: number[];
}

/** Its scalars in order, or the cells that hold them. */
export type Value = string[] | Memory;

export interface Line {
  text: string;
  span?: Span;
}

export const textOf = (lines: Line[]): string => lines.map(({ text }) => text).join("\n");

/** A value with more scalars than this is copied by a loop. */
export const MOST_SCALARS = 64;
const LINE_WIDTH = 110;
const ARRAYS = { float: "Float32Array", int: "Int32Array", uint: "Uint32Array", bool: "Int32Array" };
const IS_SIMPLE = /^(?:-?[\w.]+|\w+\[\d+\]|f32\(-?[\d.]+(?:e[-+]\d+)?\))$/;

const RESERVED = `abstract any arguments as asserts async await bigint boolean break case catch class const continue
  debugger declare default delete do else enum eval export extends false finally for function if implements import in
  infer instanceof interface is keyof let module namespace never new null number object of package private protected
  public readonly require return static string super switch symbol then this throw true try type typeof undefined
  unique unknown using var void while with yield exports globalThis Array ArrayLike Boolean Error Float32Array
  Float64Array Infinity Int32Array Math NaN Number Object Partial Promise Record TypeError Uint32Array Uint8Array
  Uint8ClampedArray inputs uniforms`.split(/\s+/);

export abstract class Storage {
  protected readonly namer: Namer;
  /** By variable. A texture is the name of its sampler. */
  protected readonly homes: Value[] = [];
  /** Module-level declarations, in order. */
  protected readonly statics: string[] = [];
  /** The arrays that hold scalars of several kinds, and so do not round what is stored in them. */
  protected readonly mixed = new Set<string>();
  protected lines: Line[] = [];
  protected span: Span | undefined;
  protected temporaries = 0;

  constructor(
    protected readonly module: Module,
    protected readonly usage: Usage,
    protected readonly isTyped: boolean,
    reserved: readonly string[] = [],
  ) {
    this.namer = new Namer({
      reserved: new Set([...RESERVED, ...libraryNames(), ...reserved]),
      illegal: /\W|^\d|^$/,
      repair: (name) => name,
    });
  }

  protected count(type: Type): number {
    return componentCount(type, this.module.structs);
  }

  /** The kind of each scalar in a value. */
  protected kinds(type: Type): ScalarKind[] {
    if (type.kind !== "struct" && type.kind !== "array") return new Array(this.count(type)).fill(scalarOf(type));
    return partTypes(type, this.module.structs).flatMap((part) => this.kinds(part));
  }

  /** What tells a value's scalars apart in their names: `_x`, `_normal_y`, `_2_w`. */
  protected suffixes(type: Type): string[] {
    if (type.kind === "scalar") return [""];
    if (type.kind === "vector") return ["_x", "_y", "_z", "_w"].slice(0, type.size);
    return partTypes(type, this.module.structs).flatMap((part, at) => {
      const name = type.kind === "struct" ? this.module.structs[type.id].fields[at].name : at;
      return this.suffixes(part).map((suffix) => `_${name}${suffix}`);
    });
  }

  /** A Float64Array holds every kind exactly, so it serves where kinds are mixed. */
  protected arrayFor(types: Type[]): string {
    const arrays = new Set<string>();
    const visit = (type: Type): void => {
      if (type.kind === "struct") partTypes(type, this.module.structs).forEach(visit);
      else if (type.kind === "array") visit(type.element);
      else if (this.count(type) > 0) arrays.add(ARRAYS[scalarOf(type)]);
    };
    types.forEach(visit);
    return arrays.size === 1 ? [...arrays][0] : "Float64Array";
  }

  /** Declares a typed array with room for values of `types`, one after the other. */
  protected allocate(wanted: string, ...types: Type[]): Memory {
    const array = this.namer.global(wanted);
    const size = types.reduce((sum, type) => sum + this.count(type), 0);
    this.statics.push(`const ${array} = new ${this.arrayFor(types)}(${size});`);
    if (this.arrayFor(types) === "Float64Array") this.mixed.add(array);
    return { array, offset: 0 };
  }

  protected line(text: string): void {
    this.lines.push({ text, span: this.span });
  }

  /** Short statements share a line. */
  protected row(statements: string[]): void {
    const joined = statements.join(" ");
    if (joined.length <= LINE_WIDTH) return void (joined !== "" && this.line(joined));
    for (const statement of statements) this.line(statement);
  }

  /** The lines that `write` writes, in a scope of their own, and what it gives. */
  protected capture<T>(write: () => T): [Line[], T] {
    const outer = this.lines;
    const scope = this.namer.openScope();
    const inner = this.lines = [];
    const result = write();
    this.namer.closeScope(scope);
    this.lines = outer;
    return [inner, result];
  }

  protected append(lines: Line[]): void {
    for (const line of lines) this.lines.push(line);
  }

  protected indented(lines: Line[]): void {
    for (const line of lines) if (line.text !== "") line.text = `  ${line.text}`;
    this.append(lines);
  }

  protected braces(head: string, write: () => void): void {
    const span = this.span;
    this.line(`${head}{`);
    this.indented(this.capture(write)[0]);
    this.span = span;
    this.line("}");
  }

  /** The annotation keeps TypeScript from narrowing a variable to the value that it starts with. */
  protected declareScalars(keyword: string, names: string[], values: string[], kinds: ScalarKind[]): void {
    const parts = names.map((name, at) => {
      const isPlain = !this.isTyped || /^[\w.]+\(/.test(values[at]);
      return `${name}${isPlain ? "" : kinds[at] === "bool" ? ": boolean" : ": number"} = ${bare(values[at])}`;
    });
    const joined = parts.join(", ");
    for (const part of joined.length <= LINE_WIDTH ? [joined] : parts) this.line(`${keyword} ${part};`);
  }

  protected temporaryName(): string {
    return this.namer.local(`t${++this.temporaries}`);
  }

  /** Copies scalars into new variables, so that later stores leave them alone. */
  protected snapshot(values: string[], kinds: ScalarKind[], keyword = "const"): string[] {
    const names = values.map(() => this.temporaryName());
    this.declareScalars(keyword, names, values, kinds);
    return names;
  }

  protected share(scalar: string, kind: ScalarKind = "float"): string {
    return IS_SIMPLE.test(scalar) ? scalar : this.snapshot([scalar], [kind])[0];
  }

  protected position({ base, offset }: Memory, cell = 0): string {
    return base === undefined ? `${offset + cell}` : offset + cell === 0 ? base : `${base} + ${offset + cell}`;
  }

  private cells(memory: Memory, count: number): string[] {
    return Array.from(
      { length: count },
      (_, at) => `${memory.array}[${this.position(memory, memory.picks?.[at] ?? at)}]`,
    );
  }

  protected scalars(value: Value, type: Type): string[] {
    if (Array.isArray(value)) return value;
    const kinds = this.kinds(type);
    return this.cells(value, kinds.length).map((cell, at) => kinds[at] === "bool" ? `(${cell} !== 0)` : cell);
  }

  protected part(value: Value, first: number, count: number): Value {
    if (Array.isArray(value)) return value.slice(first, first + count);
    const { picks, offset } = value;
    return picks === undefined ? { ...value, offset: offset + first } : { ...value, picks: picks.slice(first) };
  }

  protected zeros(type: Type): string[] {
    return this.kinds(type).map((kind) => kind === "bool" ? "false" : "0");
  }

  protected clear(target: Value, type: Type): void {
    const count = this.count(type);
    if (Array.isArray(target) || count <= 4) return this.store(target, this.zeros(type), type);
    this.line(`${target.array}.fill(0, ${this.position(target)}, ${this.position(target, count)});`);
  }

  protected store(target: Value, value: Value, type: Type): void {
    const count = this.count(type);
    if (!Array.isArray(target) && !Array.isArray(value) && count > 16) {
      const [to, from] = [target, value].map((memory) => `${memory.array}, ${this.position(memory)}`);
      return this.line(`copyCells(${to}, ${from}, ${count});`);
    }
    const kinds = this.kinds(type);
    const places = Array.isArray(target) ? target : this.cells(target, count);
    let sources = this.scalars(value, type);
    if (count > 1 && overwritesItsSources(target, sources)) sources = this.snapshot(sources, kinds);
    this.row(places.map((place, at) => {
      const isCell = kinds[at] === "bool" && !Array.isArray(target);
      return `${place} = ${isCell ? `${sources[at]} ? 1 : 0` : bare(sources[at])};`;
    }));
  }
}

/** Whether a later scalar may read what an earlier one is stored in, as in `v = v.yx`. */
function overwritesItsSources(target: Value, sources: string[]): boolean {
  const written = new Set<string>();
  return sources.some((source, at) => {
    if (at === 0) return false;
    written.add(Array.isArray(target) ? target[at - 1] : target.array);
    return source.match(/\w+/g)!.some((word) => written.has(word));
  });
}
