/**
 * Gives every number its register and lane: temporaries by a linear scan in which numbers share registers lane by
 * lane, then the constants, with literals packed together.
 * @module
 */
import { NEGATED } from "./graph.ts";
import { isLaneWise, isTextureInstruction, type Machine } from "./machine.ts";
import {
  ANY_LANE,
  Bundle,
  bundleOf,
  type Constant,
  forEachRead,
  Instruction,
  type Operand,
  type Value,
} from "./program.ts";
import type { Register, Storage } from "./storage.ts";

/** Loads the address register before each read that needs an index which it does not hold. */
export function withAddresses(machine: Machine, order: Instruction[]): Instruction[] {
  const result: Instruction[] = [];
  let held: Operand[] = [];
  let next = 0;
  for (const instruction of order) {
    for (const operand of instruction.operands) {
      const { address } = bundleOf(operand);
      if (address === undefined) continue;
      const holds = (each?: Operand): boolean =>
        each?.values[0] === address.values[0] && each.modifiers === address.modifiers;
      let lane = held.findIndex(holds);
      if (lane < 0) {
        held[lane = next++ % machine.addressLanes!] = address;
        const target = new Bundle("address").add(lane);
        result.push(new Instruction("arl", [target], [{ ...address }], instruction.span, instruction.loop));
      }
      operand.addressLane = lane;
    }
    result.push(instruction);
    const { opcode, results } = instruction;
    const crossesLoop = opcode === "rep" || opcode === "loop" || opcode === "endrep" || opcode === "endloop";
    if (held.length > 0 && (crossesLoop || held.some((each) => results.includes(each.values[0])))) held = [];
  }
  return result;
}

/** A number that comes from before a loop, and is needed in it, is needed until its end. */
function measureLives(order: Instruction[]): void {
  const open: { start: number; needed: Value[] }[] = [];
  order.forEach((instruction, at) => {
    const touch = (value: Value): void => {
      if (value.first < 0) value.first = at;
      value.last = at;
      if (open.length > 0) open.find(({ start }) => start > value.first)?.needed.push(value);
    };
    forEachRead(instruction, touch);
    instruction.results.forEach(touch);
    if (instruction.opens !== undefined) open.push({ start: at, needed: [] });
    else if (instruction.opcode === "endrep" || instruction.opcode === "endloop") {
      for (const value of open.pop()!.needed) value.last = at;
    }
  });
}

/** Past this many registers no profile is met, so only the last few are searched. */
const SEARCHED_REGISTERS = 256;

/** Gives the number of registers used. */
export function allocateTemporaries(order: Instruction[]): number {
  measureLives(order);
  /** By register and lane, the last instruction that needs what it holds. */
  const busyUntil: number[] = [];
  const tryAt = ({ values, filledBy }: Bundle, register: number, at: number): boolean => {
    let free = 0;
    for (let lane = 0; lane < 4; lane++) if (busyUntil[register * 4 + lane] <= at) free |= 1 << lane;
    if (free === 0 || (filledBy !== undefined && free !== 15)) return false;
    let unpinned = 0;
    for (const { lane } of values) {
      if (lane === ANY_LANE) unpinned++;
      else if (free & 1 << lane) free ^= 1 << lane;
      else return false;
    }
    if (unpinned > (free & 1) + (free >> 1 & 1) + (free >> 2 & 1) + (free >> 3)) return false;
    for (const value of values) {
      if (value.lane === ANY_LANE) free ^= 1 << (value.lane = 31 - Math.clz32(free & -free));
      busyUntil[register * 4 + value.lane] = Math.max(value.last, at + 1);
    }
    return true;
  };
  order.forEach(({ results }, at) => {
    const bundle = results[0]?.bundle;
    if (bundle?.file !== "temporary" || bundle.number >= 0) return;
    for (bundle.number = Math.max(busyUntil.length / 4 - SEARCHED_REGISTERS, 0);; bundle.number++) {
      if (bundle.number * 4 === busyUntil.length) busyUntil.push(0, 0, 0, 0);
      if (tryAt(bundle, bundle.number, at)) return;
    }
  });
  return busyUntil.length / 4;
}

/** By ARB_fragment_program's rule, which Direct3D's comes to as well. */
export function countDependentReads(order: Instruction[]): number {
  let count = 0;
  const [written, touched] = [new Set<number>(), new Set<number>()];
  for (const { opcode, results, operands } of order) {
    const temporary = (bundle: Bundle | undefined): number => bundle?.file === "temporary" ? bundle.number : NaN;
    const target = temporary(results[0]?.bundle);
    if (!isTextureInstruction(opcode)) {
      for (const number of [target, ...operands.map((operand) => temporary(bundleOf(operand)))]) {
        if (number >= 0) touched.add(number);
      }
    } else if (written.has(temporary(bundleOf(operands[0]))) || touched.has(target)) {
      count++;
      written.clear();
      touched.clear();
    }
    if (target >= 0) written.add(target);
  }
  return count;
}

type Literals = (number | undefined)[];

/** Puts operands' numbers in a register of literals, if they all go in. `wanted` gives the lane that one must have. */
function fitLiterals(
  literals: Literals,
  operands: Operand[],
  wanted: (operand: Operand, at: number) => number,
): boolean {
  const trial = literals.slice();
  const lanes = operands.map((operand) =>
    operand.values.map(({ literal }, at) => {
      let lane = wanted(operand, at);
      if (lane === ANY_LANE) lane = trial.indexOf(trial.includes(literal) ? literal : undefined);
      if (lane < 0 || (trial[lane] ?? literal) !== literal) return ANY_LANE;
      trial[lane] = literal;
      return lane;
    })
  );
  if (lanes.some((each) => each.includes(ANY_LANE))) return false;
  trial.forEach((literal, lane) => literals[lane] = literal);
  operands.forEach(({ values }, side) => values.forEach((value, at) => value.lane = lanes[side][at]));
  return true;
}

function allocateLiterals(machine: Machine, order: Instruction[], constants: Constant[]): void {
  const first = constants.length;
  const holders = new Map<number, number[]>();
  const place = (operands: Operand[], { opcode, results }: Instruction): void => {
    const wanted = ({ values }: Operand, at: number): number =>
      !machine.fewSwizzles || values.every(({ literal }) => literal === values[0].literal)
        ? ANY_LANE
        : isLaneWise(opcode)
        ? results[at].lane
        : at;
    const numbers = operands.flatMap(({ values }) => values.map(({ literal }) => literal));
    const holdsAll = (number: number): boolean => numbers.every((each) => constants[number].literals!.includes(each));
    const sharing = (holders.get(numbers[0]) ?? []).slice(-RECENT_LITERALS);
    const recent = Array.from(
      { length: Math.min(constants.length - first, RECENT_LITERALS) },
      (_, at) => constants.length - 1 - at,
    );
    const fits = (number: number): boolean => fitLiterals(constants[number].literals!, operands, wanted);
    let number = sharing.filter(holdsAll).find(fits) ?? sharing.find(fits) ?? recent.reverse().find(fits);
    if (number === undefined) {
      fits(number = constants.push({ literals: [undefined, undefined, undefined, undefined] }) - 1);
    }
    for (const each of numbers) {
      if (!holders.has(each)) holders.set(each, []);
      if (holders.get(each)!.at(-1) !== number) holders.get(each)!.push(number);
    }
    for (const operand of operands) bundleOf(operand).number = number;
  };
  for (const instruction of order) {
    const literals = instruction.operands.filter((operand) => bundleOf(operand).file === "literal");
    for (const operand of literals) {
      // A register of its own, as parts of a split instruction shared one; and sizes, so that a number serves as its negation.
      const sign = operand.values.every(({ literal }) => literal <= 0) &&
        operand.values.some(({ literal }) => literal < 0);
      const flips = sign &&
        (!machine.singlePorts || literals.length === 1 || literals.every(({ values }) => values.length === 1));
      const bundle = new Bundle("literal");
      operand.values = operand.values.map(({ literal }) => bundle.add(ANY_LANE, flips ? -literal + 0 : literal));
      if (flips) operand.modifiers ^= NEGATED;
    }
    if (literals.length > 0 && machine.singlePorts) place(literals, instruction);
    else for (const operand of literals) place([operand], instruction);
  }
}

/** How many registers of literals are searched for room. */
const RECENT_LITERALS = 32;

/** Only registers that are read, or that a run-time index can reach, take room. */
export function allocateConstants(
  machine: Machine,
  order: Instruction[],
): { constants: Constant[]; inputs: Register[] } {
  const used = new Map<Storage, Set<number>>();
  const bundles = new Set<Bundle>();
  for (const { operands } of order) {
    for (const operand of operands) if (bundleOf(operand).register) bundles.add(bundleOf(operand));
  }
  const inputs: Register[] = [];
  for (const { file, register } of bundles) {
    const { storage, index, reach } = register!;
    const [first, count] = reach ?? [index, 1];
    if (file === "input") inputs.push(register!);
    else {
      if (!used.has(storage)) used.set(storage, new Set());
      for (let at = first; at < first + count; at++) used.get(storage)!.add(at);
    }
  }
  const constants: Constant[] = [];
  const numbers = new Map<Register, number>();
  for (const [{ registers }, indices] of used) {
    for (const index of [...indices].sort((a, b) => a - b)) {
      numbers.set(registers[index], constants.push({ register: registers[index] }) - 1);
    }
  }
  for (const bundle of bundles) {
    bundle.number = numbers.get(bundle.register!.storage.registers[bundle.register!.index]) ?? -1;
  }
  allocateLiterals(machine, order, constants);
  return { constants, inputs };
}
