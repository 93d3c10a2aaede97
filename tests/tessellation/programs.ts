/** GLSL 4.00 programs with tessellation, each with what it draws. All are plain data. */
import type { Stage } from "../../mod.ts";

export interface Program {
  sources: Partial<Record<Stage, string>>;
  /** By name, a value for each vertex. */
  attributes: Record<string, number[][]>;
  indices: number[];
  corners: number;
  uniforms?: Record<string, number[]>;
  /** Two texels by two, of four bytes each, clamped and unfiltered. */
  textures?: Record<string, number[]>;
  /** For a program with no control stage. */
  levels?: number[];
  /** What Mesa runs instead, where its software renderer is at fault. */
  onMesa?: Program["sources"];
}

export const SIDE = 96;

const ramp = (length: number) => Array.from({ length }, (_, at) => at);
const SHOW = "in vec4 shade; out vec4 colour; void main() { colour = shade; }";
const FAN = [[0.03, -0.02], [0.83, 0.07], [0.05, 0.81], [-0.79, -0.03], [-0.02, -0.84]];
const FAN_MESH = { indices: [0, 1, 2, 0, 2, 3, 0, 3, 4, 0, 4, 1], corners: 3 };
/** Rasterisers keep from 4 to 8 bits of a vertex's place within its pixel, so these vertices need only 4. */
const SNAP = `gl_Position.xy = floor(gl_Position.xy / gl_Position.w * ${SIDE * 8}.0 + 0.37) / ${
  SIDE * 8
}.0 * gl_Position.w;`;
const PLACE = "in vec2 place; void main() { gl_Position = vec4(place, 0, 1); }";
const FLAT_POINT =
  "(gl_TessCoord.x * gl_in[0].gl_Position + gl_TessCoord.y * gl_in[1].gl_Position + gl_TessCoord.z * gl_in[2].gl_Position)";

const POINT = "struct Point { vec3 place; vec3 normal; };";
const NET = "struct Net { vec3 edges[6]; vec3 centre; vec3 normals[3]; };";

/** The front half of an octahedron, which swells toward a sphere. */
const PN_TRIANGLES: Program = {
  sources: {
    "vertex": `${POINT}
      uniform mat3 turn;
      in vec3 position, normal;
      in vec2 uv;
      out Point point;
      out vec2 mapping;
      void main() {
        point = Point(turn * position, normalize(turn * normal));
        mapping = uv;
      }`,
    "tess-control": `layout(vertices = 3) out;
      ${POINT} ${NET}
      uniform float detail;
      in Point point[];
      in vec2 mapping[];
      out Point corner[];
      out vec2 cornerUv[];
      patch out Net net;
      vec3 toward(Point own, Point other) {
        return (2.0 * own.place + other.place - dot(other.place - own.place, own.normal) * own.normal) / 3.0;
      }
      void main() {
        int own = gl_InvocationID;
        corner[gl_InvocationID] = point[own];
        cornerUv[gl_InvocationID] = mapping[own];

        Point a = point[own], b = point[(own + 1) % 3];
        vec3 along = b.place - a.place, sum = a.normal + b.normal;
        net.edges[2 * own] = toward(a, b);
        net.edges[2 * own + 1] = toward(b, a);
        net.normals[own] = normalize(sum - 2.0 * dot(along, sum) / dot(along, along) * along);
        barrier();
        if (own == 0) {
          vec3 mean = vec3(0);
          for (int i = 0; i < 6; i++) mean += net.edges[i] / 6.0;
          net.centre = mean + (mean - (corner[0].place + corner[1].place + corner[2].place) / 3.0) / 2.0;
          gl_TessLevelOuter = float[](detail, detail, detail, 0);
          gl_TessLevelInner[0] = detail;
        }
      }`,
    "tess-eval": `layout(triangles, equal_spacing, ccw) in;
      ${POINT} ${NET}
      uniform mat4 projection;
      in Point corner[];
      in vec2 cornerUv[];
      patch in Net net;
      out vec3 surfaceNormal;
      out vec2 surfaceUv;
      void main() {
        vec3 place = 6.0 * gl_TessCoord.x * gl_TessCoord.y * gl_TessCoord.z * net.centre;
        surfaceNormal = vec3(0);
        surfaceUv = vec2(0);
        for (int i = 0; i < 3; i++) {
          float a = gl_TessCoord[i], b = gl_TessCoord[(i + 1) % 3];
          place += a * a * a * corner[i].place + 3.0 * a * b * (a * net.edges[2 * i] + b * net.edges[2 * i + 1]);
          surfaceNormal += a * a * corner[i].normal + a * b * net.normals[i];
          surfaceUv += a * cornerUv[i];
        }
        gl_Position = projection * vec4(place, 1);
        ${SNAP}
      }`,
    "fragment": `in vec3 surfaceNormal;
      in vec2 surfaceUv;
      out vec4 colour;
      void main() {
        colour = vec4(max(dot(normalize(surfaceNormal), vec3(0.48, 0.6, 0.64)), 0.0), surfaceUv, gl_FrontFacing ? 1 : 2);
      }`,
  },
  attributes: {
    position: [[0, 0, 1], [1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0]],
    normal: [[0, 0, 2], [1, 0, 0.3], [0, 1, 0.3], [-1, 0, 0.3], [0, -1, 0.3]],
    uv: [[0.5, 0.5], [1, 0.5], [0.5, 1], [0, 0.5], [0.5, 0]],
  },
  ...FAN_MESH,
  uniforms: {
    turn: [0.96, 0.28, 0, -0.28, 0.96, 0, 0, 0, 1],
    projection: [0.95, 0, 0, 0, 0, 0.95, 0, 0, 0, 0, -0.5, -0.1, 0, 0, 0, 1],
    detail: [6],
  },
};

/** More patches than one row of the texture holds, each a cell of a grid. */
const CELLS = 12;

export const PROGRAMS: Record<string, Program> = {
  "PN triangles": PN_TRIANGLES,

  "barriers, blocks, integers, matrices and gl_PrimitiveID": {
    sources: {
      "vertex": `in vec2 place; in ivec2 tag; in mat2 twist;
        out Data { ivec2 tag; mat2 twist; float weight; } data;
        float calls = 1.0;
        void main() {
          calls += 1.0;
          data.tag = tag;
          data.twist = twist;
          data.weight = calls + gl_VertexID + gl_InstanceID;
          gl_Position = vec4(place, 0, 1);
        }`,
      "tess-control": `layout(vertices = 4) out;
        in Data { ivec2 tag; mat2 twist; float weight; } data[];
        out float first[], second[];
        out ivec2 tags[];
        patch out mat2 twist;
        patch out uint bits[2];
        void main() {
          int from = gl_InvocationID % gl_PatchVerticesIn;
          first[gl_InvocationID] = data[from].weight * (gl_InvocationID + 1);
          tags[gl_InvocationID] = data[from].tag;
          gl_out[gl_InvocationID].gl_Position = gl_in[from].gl_Position;
          barrier();
          second[gl_InvocationID] = first[(gl_InvocationID + 1) % 4] + from;
          if (gl_InvocationID != 3) return;
          twist = data[1].twist;
          bits = uint[](0xfffffffdu - uint(gl_PrimitiveID), 0x7fc00001u);
          gl_TessLevelOuter = float[](1.5, 2, 1.75, 0);
          gl_TessLevelInner[0] = 1.25;
        }`,
      "tess-eval": `layout(triangles, cw) in;
        in float second[];
        in ivec2 tags[];
        patch in mat2 twist;
        patch in uint bits[2];
        out vec4 shade;
        flat out int number;
        float lowBits() { return float((tags[1].x & 7) + (tags[gl_PrimitiveID].y & 7)) + float((bits[0] & 7u) + (bits[1] & 3u)); }
        void main() {
          gl_Position = ${FLAT_POINT};
          ${SNAP}
          number = gl_PrimitiveID;
          shade.x = dot(gl_TessCoord, vec3(second[0], second[1], second[3])) / 32.0;
          shade.y = lowBits() + float(tags[1].x >> 28) + float(bits[0] >> 29);
          shade.z = (twist * gl_TessCoord.xy).x / 8.0;
          shade.w = gl_PatchVerticesIn + gl_TessLevelOuter[2] * gl_TessLevelInner[0];
        }`,
      "fragment": `in vec4 shade; out vec4 colour;
        void main() { colour = shade + vec4(0, 0, gl_PrimitiveID, gl_FrontFacing ? 0 : 7); }`,
    },
    // After tessellation it gives every fragment a gl_PrimitiveID of 0.
    onMesa: {
      fragment: `in vec4 shade; flat in int number; out vec4 colour;
        void main() { colour = shade + vec4(0, 0, number, gl_FrontFacing ? 0 : 7); }`,
    },
    attributes: {
      place: FAN,
      tag: ramp(5).map((at) => [at % 2 ? -2147483645 + at : 2147483641 + at, -16777219 - at]),
      twist: ramp(5).map((at) => [at, 2, 3 - at, 4]),
    },
    ...FAN_MESH,
  },

  "a Bézier quad of sixteen points, with no control stage": {
    sources: {
      "vertex": "in vec2 place; out vec2 outerLevels; void main() { outerLevels = place; }",
      "tess-eval": `layout(quads, fractional_odd_spacing) in;
        in vec2 outerLevels[];
        out vec4 shade;
        vec4 weights(float t) { float s = 1.0 - t; return vec4(s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t); }
        void main() {
          vec2 place = vec2(0);
          for (int i = 0; i < gl_PatchVerticesIn; i++) {
            place += outerLevels[i] * weights(gl_TessCoord.x)[i % 4] * weights(gl_TessCoord.y)[i / 4];
          }
          gl_Position = vec4(place, 0, 1);
          shade = vec4(gl_TessCoord.xy, gl_TessLevelOuter[1], gl_TessLevelInner[1]);
          ${SNAP}
        }`,
      "fragment": SHOW,
    },
    attributes: {
      place: ramp(16).map((
        at,
      ) => [at % 4 / 2 - 0.75 + Math.sin(at * 2) / 7, (at >> 2) / 2 - 0.75 + Math.cos(at * 5) / 7]),
    },
    indices: ramp(16),
    corners: 16,
    levels: [3, 4.5, 5, 2.25, 4.25, 6.5],
  },

  "many quads with no attributes, some culled by a texture": {
    sources: {
      "vertex":
        `out vec2 patches; void main() { patches = vec2(gl_VertexID % ${CELLS}, gl_VertexID / ${CELLS}) / ${CELLS}.0; }`,
      "tess-control": `layout(vertices = 1) out;
        uniform sampler2D mask;
        in vec2 patches[];
        patch out vec2 tessCoord;
        patch out vec4 write[20];
        void main() {
          tessCoord = patches[0];
          vec4 texel = texture(mask, patches[0] + 0.01);
          for (int i = 0; i < 20; i++) write[i] = texel * (i + gl_PrimitiveID) / 256.0;
          gl_TessLevelOuter = float[](2, 2, 2, 2);
          gl_TessLevelInner = float[](2, 2);
          if (texel.r == 0.0 || gl_PrimitiveID % 7 == 0) gl_TessLevelOuter[gl_PrimitiveID % 4] = -(gl_PrimitiveID % 2);
        }`,
      "tess-eval": `layout(quads) in;
        uniform sampler2D mask;
        patch in vec2 tessCoord;
        patch in vec4 write[20];
        out vec4 shade;
        void main() {
          gl_Position = vec4((tessCoord + gl_TessCoord.xy / ${CELLS}.0) * 2.0 - 1.0, 0, 1);
          shade = write[gl_PrimitiveID % 20] + texture(mask, vec2(0.75)) + gl_TessCoord.xyxy / 8.0;
        }`,
      "fragment": SHOW,
    },
    attributes: {},
    indices: ramp(CELLS * CELLS).reverse(),
    corners: 1,
    textures: { mask: [255, 10, 20, 255, 0, 30, 40, 255, 90, 50, 60, 255, 200, 70, 80, 255] },
  },

  "isolines": {
    sources: {
      "vertex": PLACE,
      "tess-control": `layout(vertices = 2) out;
        void main() {
          gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
          gl_TessLevelOuter[0] = gl_PrimitiveID == 1 ? 0 : 8;
          gl_TessLevelOuter[1] = 4;
        }`,
      "tess-eval": `layout(isolines) in;
        out vec4 shade;
        void main() {
          gl_Position = mix(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_TessCoord.x) + vec4(0, gl_TessCoord.y / 2.0, 0, 0);
          shade = vec4(gl_TessCoord.x * gl_TessCoord.x / 8.0, gl_TessCoord.y, gl_PrimitiveID, 1);
        }`,
      "fragment": SHOW,
    },
    attributes: { place: [-45.5, -15.5, 14.5].flatMap((row) => [[-40 / 48, row / 48], [40 / 48, row / 48]]) },
    indices: ramp(6),
    corners: 2,
  },

  "points": {
    sources: {
      "vertex": PLACE,
      "tess-eval": `layout(triangles, point_mode) in;
        out vec4 shade;
        void main() {
          gl_Position = vec4((floor(${FLAT_POINT}.xy * 48.0) + 0.5) / 48.0, 0, 1);
          shade = vec4(gl_TessCoord, 1);
        }`,
      "fragment": SHOW,
    },
    attributes: { place: FAN },
    indices: [2, 3, 4],
    corners: 3,
    levels: [9, 9, 9, 0, 9, 0],
  },
};

export function sourcesOf(sources: Program["sources"]): Partial<Record<Stage, string>> {
  return Object.fromEntries(Object.entries(sources).map(([stage, text]) => [stage, `#version 400\n${text}`]));
}
