/**
 * One layered material of any length, in Cg and in the Vulkan-style GLSL that naga reads. The two agree line for
 * line, no two layers are alike, and the entry point reaches all of it.
 * @module
 */

/** What the two languages spell differently. */
interface Dialect {
  firstLine: string;
  /** Words of the Cg text that stand for others. */
  words: Record<string, string>;
  uniforms: (declarations: string[]) => string[];
  texture: (name: string, index: number) => string;
  read: (texture: string, coordinate: string) => string;
  saturate: (value: string) => string;
  transform: (matrix: string, vector: string) => string;
  entry: string[];
  result: (value: string) => string;
}

const CG: Dialect = {
  firstLine: "// Cg",
  words: {},
  uniforms: (declarations) => ["// Set for each draw.", ...declarations.map((each) => `uniform ${each};`), ""],
  texture: (name) => `uniform sampler2D ${name};`,
  read: (texture, coordinate) => `tex2D(${texture}, ${coordinate})`,
  saturate: (value) => `saturate(${value})`,
  transform: (matrix, vector) => `mul(${matrix}, ${vector})`,
  entry: ["float4 main(float2 uv : TEXCOORD0,", "            float3 position : TEXCOORD1) : COLOR", "{"],
  result: (value) => `return ${value};`,
};

const GLSL: Dialect = {
  firstLine: "#version 450",
  words: { float2: "vec2", float3: "vec3", float4: "vec4", float3x3: "mat3", lerp: "mix", frac: "fract" },
  uniforms: (
    declarations,
  ) => ["layout(binding = 0) uniform Draw {", ...declarations.map((each) => `    ${each};`), "};"],
  texture: (name, index) =>
    `layout(binding = ${2 * index + 1}) uniform texture2D ${name}; ` +
    `layout(binding = ${2 * index + 2}) uniform sampler ${name}Sampler;`,
  read: (texture, coordinate) => `texture(sampler2D(${texture}, ${texture}Sampler), ${coordinate})`,
  saturate: (value) => `clamp(${value}, 0.0, 1.0)`,
  transform: (matrix, vector) => `(${matrix} * ${vector})`,
  entry: [
    "layout(location = 0) in vec2 uv; layout(location = 1) in vec3 position;",
    "layout(location = 0) out vec4 color;",
    "void main() {",
  ],
  result: (value) => `color = ${value};`,
};

/** A number from `low` to `high` that is always the same for one layer and one `salt`. */
function constant(layer: number, salt: number, low: number, high: number): string {
  const fraction = ((layer + 1) * 0.6180339887 + salt * 0.7548776662) % 1;
  return (low + (high - low) * fraction).toFixed(3);
}

type Layer = (dialect: Dialect, name: string, vary: (low: number, high: number) => string) => string;

const lights: Layer = ({ read, saturate }, name, vary) => `
// Blinn-Phong lighting from a ring of lamps.
float3 ${name}(Surface surface)
{
    float3 detail = ${read("normalMap", `surface.uv * ${vary(2, 8)}`)}.xyz * 2.0 - 1.0;
    float3 normal = normalize(surface.normal + detail * ${vary(0.1, 0.5)});
    float3 total = float3(0.0, 0.0, 0.0);
    for (int i = 0; i < 4; i++) {
        float angle = float(i) * 1.571 + time * ${vary(0.2, 2)};
        float3 toLight = lightPosition + float3(cos(angle), sin(angle), 0.0) - surface.position;
        float falloff = ${saturate(`1.0 - dot(toLight, toLight) / ${vary(40, 90)}`)};
        float3 light = normalize(toLight);
        float diffuse = dot(normal, light);
        if (diffuse > 0.0) {
            float3 halfway = normalize(light + surface.toEye);
            float highlight = pow(max(dot(normal, halfway), 0.0), ${vary(8, 64)});
            total += falloff * (surface.albedo * diffuse + highlight * ${vary(0.1, 0.6)});
        }
    }
    return total * 0.25;
}`;

const blur: Layer = ({ read }, name, vary) => `
// Light that spreads under the surface: a blur that stops at edges.
float3 ${name}(Surface surface)
{
    float2 stride = float2(${vary(0.001, 0.01)}, ${vary(0.001, 0.01)});
    float3 sum = surface.albedo;
    float weights = 1.0;
    for (int tap = -2; tap <= 2; tap++) {
        float3 texel = ${read("colorMap", "surface.uv + stride * float(tap)")}.rgb;
        float3 difference = texel - surface.albedo;
        float weight = exp(-dot(difference, difference) * ${vary(2, 9)}); // Unlike colours count less.
        sum += texel * weight;
        weights += weight;
    }
    float wrapped = (dot(surface.normal, normalize(lightPosition - surface.position)) + 0.5) / 1.5;
    return sum / weights * smoothstep(0.0, ${vary(0.5, 1)}, wrapped);
}`;

const coat: Layer = ({ read, saturate, transform }, name, vary) => `
// A clear coat, with Schlick's Fresnel term over a GGX highlight.
float3 ${name}(Surface surface)
{
    float3 mirrored = ${transform("environmentRotation", "reflect(-surface.toEye, surface.normal)")};
    float4 environment = ${read("colorMap", "mirrored.xy * 0.5 + 0.5")};
    float facing = ${saturate("dot(surface.normal, surface.toEye)")};
    float fresnel = lerp(${vary(0.02, 0.08)}, 1.0, pow(1.0 - facing, 5.0));
    float roughness = max(environment.a * ${vary(0.2, 0.9)}, 0.2);
    float3 halfway = normalize(normalize(lightPosition - surface.position) + surface.toEye);
    float alignment = ${saturate("dot(surface.normal, halfway)")};
    float spread = alignment * alignment * (roughness * roughness - 1.0) + 1.0;
    float3 sheen = environment.rgb * fresnel;
    if (facing > ${vary(0.1, 0.3)}) {
        sheen += fresnel * roughness * roughness / (3.142 * spread * spread);
    } else {
        sheen *= facing + ${vary(0.3, 0.7)};
    }
    return sheen;
}`;

const veins: Layer = ({ read }, name, vary) => `
// Veins of marble, from octaves of ridged waves.
float3 ${name}(Surface surface)
{
    float2 place = surface.uv * ${vary(2, 6)} + ${read("normalMap", "surface.uv")}.xy * ${vary(0.05, 0.3)};
    float amplitude = 0.5;
    float ridges = 0.0;
    int octave = 0;
    while (octave < 5 && amplitude > ${vary(0.02, 0.1)}) {
        ridges += amplitude * abs(sin(place.x + cos(place.y * ${vary(1, 2)})));
        place = float2(place.y - place.x, place.x + place.y) * 1.4;
        amplitude *= ${vary(0.4, 0.6)};
        octave++;
    }
    float band = abs(frac(ridges * ${vary(1, 3)}) - 0.5);
    float3 tint = band < 0.1 ? float3(${vary(0, 1)}, ${vary(0, 1)}, ${vary(0, 1)}) : surface.albedo;
    return lerp(surface.albedo, tint, min(band * 4.0, 1.0));
}`;

const LAYERS = Object.entries({ lights, blur, coat, veins });

/** Keeps any one function to the length that a person would give it. */
const CALLS_A_FUNCTION = 12;

function blendLines(names: string[]): string[] {
  return [
    `    float3 blended = ${names[0]}(surface);`,
    ...names.slice(1).map((name, at) => `    blended = lerp(blended, ${name}(surface), ${constant(at, 0, 0.1, 0.5)});`),
  ];
}

function material(dialect: Dialect, layerCount: number): string {
  const lines = [
    dialect.firstLine,
    "// A material made of layers, each of which shades the same surface in its own way.",
    "",
    ...dialect.uniforms(["float3x3 environmentRotation", "float3 lightPosition", "float3 eyePosition", "float time"]),
    ...["colorMap", "normalMap"].map(dialect.texture),
    "\nstruct Surface {\n    float3 position;\n    float3 normal;\n    float3 toEye;\n    float3 albedo;\n    float2 uv;\n};",
  ];
  let names = Array.from({ length: layerCount }, (_, index) => {
    const [kind, layer] = LAYERS[index % LAYERS.length];
    let salt = 0;
    lines.push(layer(dialect, `${kind}${index}`, (low, high) => constant(index, salt++, low, high)));
    return `${kind}${index}`;
  });
  for (let stack = 0; names.length > CALLS_A_FUNCTION;) {
    const below = names;
    names = [];
    for (let first = 0; first < below.length; first += CALLS_A_FUNCTION) {
      const name = `stack${stack++}`;
      const body = blendLines(below.slice(first, first + CALLS_A_FUNCTION));
      lines.push("", `float3 ${name}(Surface surface)`, "{", ...body, "    return blended;", "}");
      names.push(name);
    }
  }
  lines.push(
    "",
    ...dialect.entry,
    `    float4 base = ${dialect.read("colorMap", "uv")};`,
    "    Surface surface;",
    "    surface.position = position;",
    `    surface.normal = normalize(${dialect.read("normalMap", "uv")}.xyz * 2.0 - 1.0);`,
    "    surface.toEye = normalize(eyePosition - position);",
    "    surface.albedo = base.rgb * base.rgb; // Roughly, from sRGB to linear.",
    "    surface.uv = uv;",
    "",
    ...blendLines(names),
    "    blended = blended / (blended + 1.0);",
    `    ${dialect.result("float4(sqrt(blended), base.a)")}`,
    "}\n",
  );
  return lines.join("\n").replace(/\w+/g, (word) => Object.hasOwn(dialect.words, word) ? dialect.words[word] : word);
}

export interface ShaderPair {
  cg: string;
  glsl: string;
  /** Of each. */
  lines: number;
}

const lineCount = (text: string): number => text.split("\n").length - 1;

/** The material with as many layers as bring it near to `lines`. */
export function generateShader(lines: number): ShaderPair {
  const sampleLayers = 48;
  const smallest = lineCount(material(CG, 1));
  const linesALayer = (lineCount(material(CG, 1 + sampleLayers)) - smallest) / sampleLayers;
  const layerCount = 1 + Math.max(0, Math.round((lines - smallest) / linesALayer));
  const [cg, glsl] = [CG, GLSL].map((dialect) => material(dialect, layerCount));
  if (lineCount(cg) !== lineCount(glsl)) throw new Error("the two languages no longer agree line for line");
  return { cg, glsl, lines: lineCount(cg) };
}
