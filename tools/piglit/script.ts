/** Reads the sections of a `.shader_test` file. */
import type { Stage } from "../../src/ir/nodes.ts";
import { Skip } from "./outcome.ts";

export interface Script {
  /** Each stage's sources, with the `#version` that piglit's runner adds. */
  sources: Partial<Record<Stage, string[]>>;
  /** The line that a stage supplied by the runner starts with. */
  versionLine: string;
  width: number;
  height: number;
  /** By attribute, a value for each vertex. */
  vertices: Record<string, number[][]>;
  commands: string[];
}

const WINDOW_SIZE = 250;
const STAGE_SECTIONS = new Map<string, Stage>([
  ["vertex shader", "vertex"],
  ["tessellation control shader", "tess-control"],
  ["tessellation evaluation shader", "tess-eval"],
  ["fragment shader", "fragment"],
]);
const OTHER_SECTIONS = ["require", "test", "vertex data", "vertex shader passthrough"];

/** What every target has. WebGPU's 64 KiB of uniforms hold 4,096 floats in an array. */
const LIMITS = new Map([
  ["GL_MAX_VARYING_COMPONENTS", 60],
  ["GL_MAX_VERTEX_UNIFORM_COMPONENTS", 4096],
  ["GL_MAX_FRAGMENT_UNIFORM_COMPONENTS", 4096],
]);
const NAMED_FLOATS: Record<string, number> = { inf: Infinity, "+inf": Infinity, "-inf": -Infinity };

/** In piglit a hexadecimal float gives the bits, not the value. */
export function readNumber(word: string, isFloat: boolean): number {
  if (isFloat && /^0x/i.test(word)) return new Float32Array(Uint32Array.of(Number(word)).buffer)[0];
  if (isFloat) return NAMED_FLOATS[word.toLowerCase()] ?? parseFloat(word);
  return word.startsWith("-") ? -parseInt(word.slice(1)) : parseInt(word);
}

function meaningfulLines(text: string): string[] {
  return text.split("\n").map((line) => line.replace(/#.*/, "").trim()).filter((line) => line !== "");
}

function readVertices(text: string): Script["vertices"] {
  const [heading = [], ...rows] = meaningfulLines(text).map((line) => line.split(/\s+/));
  let end = 0;
  return Object.fromEntries(heading.map((column) => {
    const [, name, type, lanes] = /^(\w+)\/(float|int|uint)\/([1-4])$/.exec(column) ?? [];
    if (name === undefined) throw new Skip("runner: vertex data of another form than name/type/lanes");
    const start = end;
    end += Number(lanes);
    return [name, rows.map((row) => row.slice(start, end).map((word) => readNumber(word, type === "float")))];
  }));
}

function passthrough(version: number): string {
  return `${version >= 130 ? "in" : "attribute"} vec4 piglit_vertex;\nvoid main() { gl_Position = piglit_vertex; }\n`;
}

export function readScript(text: string): Script {
  const [, ...parts] = text.split(/^\[([a-z][a-z ]*)\].*\n?/m);
  const sections = parts.flatMap((name, at): [string, string][] => at % 2 === 0 ? [[name, parts[at + 1]]] : []);
  const body = (wanted: string): string => sections.find(([name]) => name === wanted)?.[1] ?? "";

  const requirements = body("require");
  for (const [, name, least] of requirements.matchAll(/^(GL_MAX_\w+) *>= *(\d+)/gm)) {
    if (Number(least) > (LIMITS.get(name) ?? 0)) throw new Skip(`needs ${name} above the targets' limit`);
  }
  // Mesa's own inliner takes all the machine's memory on some of these, and the driver shares the runner's process.
  if (/^rlimit\b/m.test(requirements)) throw new Skip("tests the driver's use of memory, under a limit on the process");
  const [, es, major = "1", minor = "10"] = /^GLSL( ES)? *>= *(\d)\.(\d\d)/m.exec(requirements) ?? [];
  const version = Number(major + minor);
  const versionLine = `#version ${version}${es !== undefined && version > 100 ? " es" : ""}\n`;
  const [, width = WINDOW_SIZE, height = WINDOW_SIZE] = /^SIZE +(\d+) +(\d+)/m.exec(requirements) ?? [];

  const sources: Script["sources"] = {};
  for (const [name, source] of sections) {
    const stage = STAGE_SECTIONS.get(name);
    if (stage !== undefined) (sources[stage] ??= []).push(source.includes("#version ") ? source : versionLine + source);
    else if (name === "vertex shader passthrough") (sources.vertex ??= []).push(versionLine + passthrough(version));
    else if (!OTHER_SECTIONS.includes(name)) throw new Skip(`has a [${name}] section`);
  }
  return {
    sources,
    versionLine,
    width: Number(width),
    height: Number(height),
    vertices: readVertices(body("vertex data")),
    commands: meaningfulLines(body("test")).map((line) => line.replace(/\s+/g, " ")),
  };
}
