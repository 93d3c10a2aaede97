import assert from "node:assert/strict";
import { transpile } from "../mod.ts";
import { cg, draws } from "./support/shaders.ts";

const CLEAN =
  "// Caf\u00e9 lighting\n#define GAIN \\\n  2\nfloat4 main(float2 uv : TEXCOORD0) : COLOR {\n  return uv.x * GAIN; // twice\n}\n";
const utf8 = (text: string) => new TextEncoder().encode(text);
const utf16 = (text: string, big: boolean) =>
  Uint8Array.from(
    [...text].flatMap((each) =>
      big ? [each.charCodeAt(0) >> 8, each.charCodeAt(0)] : [each.charCodeAt(0), each.charCodeAt(0) >> 8]
    ),
  );
const latin1 = (text: string) => Uint8Array.from(text, (each) => each.charCodeAt(0));

const SAVED: Record<string, string | Uint8Array> = {
  "UTF-8 with a byte-order mark": utf8(`\ufeff${CLEAN}`),
  "UTF-16LE": utf16(`\ufeff${CLEAN}`, false),
  "UTF-16BE": utf16(`\ufeff${CLEAN}`, true),
  "UTF-16 with no mark": utf16(CLEAN, false),
  "Windows-1252": latin1(CLEAN),
  "CRLF": CLEAN.replaceAll("\n", "\r\n"),
  "CR": CLEAN.replaceAll("\n", "\r"),
  "a trailing Ctrl-Z": `${CLEAN}\x1a`,
  "no last line end": CLEAN.trimEnd(),
  "a space after a backslash": CLEAN.replace("\\\n", "\\ \n"),
};
for (const [name, source] of Object.entries(SAVED)) {
  Deno.test(`${name} gives the clean file's result`, () => {
    assert.deepEqual(transpile(source, { to: "wgsl", path: "A.CG" }), transpile(CLEAN, { to: "wgsl" }));
  });
}

Deno.test("a Shift JIS comment that ends in the byte of a backslash does not swallow the next line", () => {
  const { code } = transpile(latin1(cg("float k = 1; // \x82\xcc\x95\\\nk = 2;\nreturn k;")), { to: "wgsl" });
  assert.match(code, /\/\/ \u306e\u8868\n {2}k = 2\.0;/);
});

Deno.test("an include's backslashes become slashes", () => {
  const asked: string[] = [];
  transpile(`#include "..\\lib\\new.h"\n${cg("return 1;")}`, {
    to: "wgsl",
    include: (path) => (asked.push(path), { path, source: "" }),
  });
  assert.deepEqual(asked, ["../lib/new.h"]);
});

draws(
  "a comment cannot become code",
  cg(`
  float k = 1; /* a /* b \u2028 k = 2.0; \u0085 k = 3.0; \v k = 4.0; \0 \\
  ends in a backslash \\*/
  k += 1;
  return k;`),
  [2, 2, 2, 2],
);

const AUTHORS = `// Copyright the author.

#define GAMMA 2.2 // of the screen

uniform float3 tint; // as the artist set it

/* Undoes the screen's
   response. */
float3 toLinear(float3 colour) {
  return pow(colour, GAMMA);
}

float4 main(float3 colour : COLOR0) : COLOR {
  // Three passes are enough.
  float4 sum = 0;
  for (int pass = 0; pass < 3; ++pass) sum.rgb += (toLinear(colour) * (tint)) / (1 + (pass * 2));

  if ((sum.r > 1) && !(sum.g > 1)) return 1; // too red
  return sum;
}`;

Deno.test("WGSL keeps the author's names, functions and comments", () => {
  assert.equal(
    transpile(AUTHORS, { to: "wgsl" }).code,
    `// Copyright the author.

struct Uniforms {
  tint: vec3f, // as the artist set it
}

@group(0) @binding(0) var<uniform> uniforms: Uniforms;

const GAMMA: f32 = 2.2; // of the screen

// Undoes the screen's
// response.
fn toLinear(colour: vec3f) -> vec3f {
  return pow(colour, vec3f(GAMMA));
}

@fragment
fn main(@location(10) colour: vec3f) -> @location(0) vec4f {
  // Three passes are enough.
  var sum = vec4f(0.0);
  for (var pass_ = 0; pass_ < 3; pass_++) {
    sum = vec4f(sum.rgb + toLinear(colour) * uniforms.tint / f32(1 + pass_ * 2), sum.a);
  }

  if sum.r > 1.0 && !(sum.g > 1.0) {
    return vec4f(1.0); // too red
  }
  return sum;
}
`,
  );
});

Deno.test("GLSL keeps them too", () => {
  const { code } = transpile(AUTHORS, { to: "glsl-es" });
  for (
    const line of [
      "uniform vec3 tint; // as the artist set it",
      "vec3 toLinear(vec3 colour) {",
      "sum.rgb += toLinear(colour) * tint / float(1 + pass * 2);",
    ]
  ) assert.ok(code.includes(line), line);
});
