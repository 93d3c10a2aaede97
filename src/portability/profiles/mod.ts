import { TEXTURE_USE_CHOICES } from "../../ir/texture_use.ts";
import { generalError } from "../../source/diagnostic.ts";
import { didYouMean } from "../../source/suggest.ts";
import { BUILT_IN_PROFILES } from "./built_in.ts";
import type { Profile } from "./profile.ts";

export type { Limit, Profile, StageLimits } from "./profile.ts";

/** Profiles share their parts, so a caller's change to one would reach the others. */
function frozen<T>(value: T): T {
  if (typeof value !== "object" || value === null || Object.isFrozen(value)) return value;
  Object.values(value).forEach(frozen);
  return Object.freeze(value);
}

/** The built-in profiles by name. Each lists its other names in `aliases`. */
export const profiles: Readonly<Record<string, Profile>> = frozen(
  Object.fromEntries(BUILT_IN_PROFILES.map((profile) => [profile.name, profile])),
);

/** Throws unless `value`, found at `field`, is well formed. */
type Shape = (value: unknown, field: string) => void;

function wrong(field: string, problem: string): never {
  throw generalError("option", `${field} ${problem}`);
}

function satisfying(expected: string, test: (value: unknown) => boolean): Shape {
  return (value, field) => test(value) || wrong(field, `must be ${expected}`);
}

function optional(shape: Shape): Shape {
  return (value, field) => value === undefined || shape(value, field);
}

function oneOf(choices: readonly string[]): Shape {
  return (value, field) => {
    if (choices.includes(value as string)) return;
    wrong(
      field,
      `cannot be '${String(value)}' (the choices are ${choices.join(", ")})${didYouMean(String(value), choices)}`,
    );
  };
}

function listOf(shape: Shape): Shape {
  return (value, field) => {
    if (!Array.isArray(value)) wrong(field, "must be an array");
    value.forEach((item, index) => shape(item, `${field}[${index}]`));
  };
}

function record(shapes: Record<string, Shape>): Shape {
  const names = Object.keys(shapes);
  return (value, field) => {
    if (typeof value !== "object" || value === null) wrong(field, `must be an object with ${names.join(", ")}`);
    const stray = Object.keys(value).find((name) => !names.includes(name));
    if (stray !== undefined) {
      wrong(field, `has no field '${stray}' (the fields are ${names.join(", ")})${didYouMean(stray, names)}`);
    }
    for (const name of names) shapes[name]((value as Record<string, unknown>)[name], `${field}.${name}`);
  };
}

function profileShape(): Shape {
  const text = satisfying("a string", (value) => typeof value === "string");
  const flag = satisfying("true or false", (value) => typeof value === "boolean");
  const count = satisfying("a whole number from 0", (value) => Number.isInteger(value) && (value as number) >= 0);
  const limit = (value: Shape): Shape =>
    record({ value, source: text, unconfirmed: optional(flag), note: optional(text) });
  const formats = optional(limit(listOf(oneOf(TEXTURE_USE_CHOICES.format))));
  const stage = record({
    samplers: limit(count),
    dimensions: optional(limit(listOf(oneOf(["1d", "2d", "rect", "3d", "cube"])))),
    formats,
    filteredFormats: formats,
  });
  return record({
    version: satisfying("1, the only version of the format", (value) => value === 1),
    name: text,
    title: text,
    aliases: optional(listOf(text)),
    vertex: stage,
    fragment: stage,
    renderToVertexBuffer: limit(flag),
  });
}

/** The profile that a name or an alias means, in any letter case, or the caller's own once it is found well formed. */
export function resolveProfile(profile: string | Profile): Profile {
  if (typeof profile === "object" && profile !== null) {
    profileShape()(profile, "profile");
    return profile;
  }
  const namesOf = ({ name, aliases = [] }: Profile): string[] => [name, ...aliases];
  const wanted = typeof profile === "string" ? profile.toLowerCase() : "";
  const found = BUILT_IN_PROFILES.find((each) => namesOf(each).includes(wanted));
  if (found !== undefined) return found;
  const names = BUILT_IN_PROFILES.flatMap(namesOf);
  const problem = typeof profile === "string" ? `'${profile}' is not a profile` : "the option 'profile' is needed";
  throw generalError("option", `${problem} (the profiles are ${names.join(", ")})${didYouMean(wanted, names)}`);
}
