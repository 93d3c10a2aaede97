/**
 * Texture reads, with the filtering, wrapping and comparing that a plan asks for written out.
 * @module
 */
import type { TextureRead } from "../../ir/nodes.ts";
import { coordinateCount, laneCount, type TextureType } from "../../ir/types.ts";
import { type Arithmetic, neg, splat, type Vector } from "./arithmetic.ts";
import { type Lane, lanesOf, ONE, VARYING, ZERO } from "./graph.ts";
import { mix } from "./library.ts";
import type { ReadOpcode } from "./machine.ts";
import { makeStorage } from "./storage.ts";
import type { ReadPlan, Tracer } from "./tracer.ts";

/** The values of a read's operands. */
export interface ReadOperands {
  coordinate: Vector;
  layer?: Vector;
  reference?: Vector;
  lod?: Vector;
  bias?: Vector;
  gradients?: Vector[];
}

type Sampler = (operands: ReadOperands) => Vector;

const REFERENCE_LANE = 2;
const LAST_LANE = 3;

/** The size of the first level, and its reciprocal, from a uniform that the host has to fill. */
function extentOf(t: Tracer, texture: number, count: number): [size: Vector, texel: Vector] {
  const { name } = t.module.variables[texture];
  const lanes = t.storage(`size ${texture}`, () => makeStorage("size", name, [[0, 1, 2, 3], [4, 5]], texture));
  return [[lanes[0], lanes[1], lanes[4]].slice(0, count), [lanes[2], lanes[3], lanes[5]].slice(0, count)];
}

/** The coordinate before its division and the divisor, if one register holds them all. */
function projection(m: Arithmetic, lanes: Vector): Vector | undefined {
  const factors = m.operandsOf(lanes, "mul");
  const divisors = factors && m.operandsOf(factors[1], "rcp")?.[0];
  if (divisors === undefined || divisors.some((lane) => lane !== divisors[0])) return undefined;
  const whole = [...factors![0], divisors[0]];
  return m.graph.sourceCount(whole) === 1 ? whole : undefined;
}

function hardware(t: Tracer, texture: number, read: TextureRead, plan: ReadPlan): Sampler {
  const { m, graph } = t;
  return ({ coordinate, layer = [], reference, lod, bias, gradients = [] }) => {
    let lanes = [...coordinate, ...layer];
    const positions = lanes.map((_, at) => at);
    if (reference !== undefined && lanes.length <= LAST_LANE) {
      positions.push(Math.max(lanes.length, REFERENCE_LANE));
      lanes.push(reference[0]);
    }
    if (t.stage !== "fragment" && m.has("txl")) lod ??= [ZERO];
    let opcode: ReadOpcode = gradients.length > 0 ? "txd" : lod ? "txl" : bias ? "txb" : "tex";
    // With one level there is none to choose.
    if (!plan.hasMips && !m.has(opcode)) opcode = "tex";
    const undivided = opcode === "tex" && m.has("txp") ? projection(m, lanes) : undefined;
    if (!positions.includes(LAST_LANE) && (undivided || opcode === "txl" || opcode === "txb")) {
      positions.push(LAST_LANE);
      lanes = undivided ?? [...lanes, (lod ?? bias)![0]];
      if (undivided) opcode = "txp";
    }
    const group = graph.whole(opcode, opcode === "txd" ? [lanes, ...gradients] : [lanes], 4, ` ${texture}`, VARYING);
    group.site ??= { texture, read, positions };
    return reference === undefined ? lanesOf(group) : lanesOf(group).slice(0, 1);
  };
}

function comparing(m: Arithmetic, sample: Sampler): Sampler {
  return (operands) => m.atLeast(sample({ ...operands, reference: undefined }).slice(0, 1), operands.reference!);
}

function wrapping(m: Arithmetic, wrap: NonNullable<ReadPlan["wrap"]>, sample: Sampler): Sampler {
  return (operands) => {
    const at = operands.coordinate;
    if (wrap === "repeat") return sample({ ...operands, coordinate: m.fract(at) });
    if (wrap === "mirror") {
      const swing = m.abs(m.shift(m.scale(m.fract(m.scale(at, 0.5)), 2), -1));
      return sample({ ...operands, coordinate: m.shift(neg(swing), 1) });
    }
    const isInside = m.atLeast(m.number(0.5, at), m.abs(m.shift(at, -0.5))).reduce((a, b) => m.and(a, [b]), [ONE]);
    const texel = sample(operands);
    return m.mul(texel, splat(isInside[0], texel.length));
  };
}

function bilinear(t: Tracer, texture: number, type: TextureType, plan: ReadPlan, sample: Sampler): Sampler {
  const m = t.m;
  return (operands) => {
    const { coordinate, lod } = operands;
    const count = coordinate.length;
    let [size, texel] = type.dimension === "rect"
      ? [splat(ONE, count), splat(ONE, count)]
      : extentOf(t, texture, count);
    if (plan.hasMips && lod !== undefined) {
      const level = m.floor(m.shift(lod, 0.5));
      size = m.mul(size, splat(m.apply("ex2", [neg(level)])[0], count));
      texel = m.mul(texel, splat(m.apply("ex2", [level])[0], count));
    }
    const position = m.shift(m.mul(coordinate, size), -0.5);
    const weights = m.fract(position);
    const first = m.mul(m.shift(m.sub(position, weights), 0.5), texel);
    const second = m.add(first, texel);
    const blend = (chosen: Vector): Vector => {
      const axis = chosen.length;
      if (axis === count) return sample({ ...operands, coordinate: chosen });
      const [low, high] = [blend([...chosen, first[axis]]), blend([...chosen, second[axis]])];
      return mix(m, low, high, splat(weights[axis], low.length));
    };
    return blend([]);
  };
}

/** The level that the hardware would choose. */
function levelOf(t: Tracer, texture: number, { coordinate, lod, bias = [ZERO], gradients }: ReadOperands): Vector {
  const m = t.m;
  if (lod !== undefined || (t.stage !== "fragment" && gradients === undefined)) return lod ?? [ZERO];
  const [size] = extentOf(t, texture, coordinate.length);
  const [across, up] = (gradients ?? [m.apply("ddx", [coordinate]), m.apply("ddy", [coordinate])])
    .map((step) => m.mul(step, size)).map((step) => [m.dot(step, step)]);
  return m.max(m.add(m.scale(m.apply("lg2", [m.max(across, up)]), 0.5), bias), [ZERO]);
}

function blendingLevels(m: Arithmetic, sample: Sampler): Sampler {
  return (operands) => {
    const below = m.floor(operands.lod!);
    const [low, high] = [below, m.shift(below, 1)].map((lod) => sample({ ...operands, lod }));
    return mix(m, low, high, splat(m.fract(operands.lod!)[0], low.length));
  };
}

export function readTexture(t: Tracer, texture: number, read: TextureRead, operands: ReadOperands): Lane[] {
  const { m, graph } = t;
  const type = t.module.variables[texture].type as TextureType;
  const plan = t.options.plans?.get(texture) ?? {};
  const count = coordinateCount(type);
  const levelScale = (sign: number, lanes: number): Vector =>
    splat(m.apply("ex2", [m.scale(operands.lod ?? [ZERO], sign)])[0], lanes);
  if (read.operation === "size") {
    const [size] = extentOf(t, texture, laneCount(read.type));
    const scale = levelScale(-1, size.length);
    return scale[0] === ONE ? size : m.max(m.floor(m.mul(size, scale)), m.number(1, size));
  }
  const texel = (): Vector => type.dimension === "rect" ? splat(ONE, count) : extentOf(t, texture, count)[1];
  if (read.operation === "fetch") {
    operands.coordinate = m.mul(m.shift(operands.coordinate, 0.5), m.mul(texel(), levelScale(1, count)));
  } else if (read.offset !== undefined) {
    operands.coordinate = m.mad(read.offset.map((step) => graph.literal(step)), texel(), operands.coordinate);
  }
  const filters = read.operation === "sample";
  if (filters && operands.lod === undefined && operands.gradients === undefined) t.needsNeighbours(read.span, texture);

  let sample = hardware(t, texture, read, plan);
  if (plan.compare && operands.reference !== undefined) sample = comparing(m, sample);
  if (filters && plan.wrap !== undefined) sample = wrapping(m, plan.wrap, sample);
  if (filters && plan.bilinear) sample = bilinear(t, texture, type, plan, sample);
  if (filters && plan.mipBlend) sample = blendingLevels(m, sample);
  if (filters && (plan.mipBlend || (plan.bilinear && plan.hasMips))) {
    operands = { ...operands, lod: levelOf(t, texture, operands), bias: undefined, gradients: undefined };
  }
  const lanes = sample(operands);
  const attribute = plan.fetched
    ? t.storage(
      `fetched ${lanes}`,
      () => makeStorage("fetched", `fetched[${t.reads.length}]`, [lanes.map((_, at) => at)]),
    )
    : undefined;
  t.reads.push({ texture, read, lanes, attribute });
  return attribute ?? lanes;
}
