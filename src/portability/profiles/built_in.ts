import type { Limit, Profile, StageLimits, TextureFormat } from "./profile.ts";

const SOURCES = {
  d3dVertex: "Microsoft, Direct3D 9 reference, Vertex Shader Differences",
  d3dRegisters: "Microsoft, Direct3D 9 reference, ps_2_0 and ps_3_0 Registers",
  d3d10Limits: "Microsoft, Direct3D reference, Shader Model 4 Registers",
  d3d10Formats: "Microsoft, DXGI format support for Direct3D feature level 10.0 hardware",
  nvVertexProgram3: "OpenGL extension NV_vertex_program3",
  nvFragmentProgram2: "OpenGL extension NV_fragment_program2",
  pixelBuffer: "OpenGL extension ARB_pixel_buffer_object",
  ogre: "OGRE manual, High-level Programs, Vertex Texture Fetch",
  floatFiltering: "OpenGL wiki, Floating point and mipmapping and filtering",
  gpuHacks: "Aras Pranckevičius, D3D9 GPU Hacks",
  atiDemos: "BeHardware, ATI's demos without vertex texturing",
  mesaR300: "Mesa, src/gallium/drivers/r300/r300_screen.c",
  es2: "OpenGL ES 2.0 and GLSL ES 1.00 specifications",
  es3: "OpenGL ES 3.0 and GLSL ES 3.00 specifications",
  webgpu: "WebGPU specification, Limits and Texture Format Capabilities",
} as const;

const BYTE: TextureFormat[] = ["r8", "rg8", "rgb8", "rgba8"];
const HALF: TextureFormat[] = ["r16f", "rg16f", "rgba16f"];
const FLOAT: TextureFormat[] = ["r32f", "rg32f", "rgba32f"];
const EVERY: TextureFormat[] = [...BYTE, ...HALF, ...FLOAT, "depth"];

const DIRECT3D9_SAMPLERS: Limit<number> = { value: 16, source: SOURCES.d3dRegisters };

/** Direct3D 9 leaves float formats to each card; the cards of its time read them, and few filtered them. */
const DIRECT3D9_FRAGMENT: StageLimits = {
  samplers: DIRECT3D9_SAMPLERS,
  formats: { value: EVERY, source: SOURCES.floatFiltering },
  filteredFormats: { value: [...BYTE, "depth"], source: SOURCES.floatFiltering },
};

/** The first cards with vertex texture fetch, and so the most that Shader Model 3 can promise. */
const FIRST_VERTEX_FETCH: Pick<StageLimits, "dimensions" | "formats"> = {
  dimensions: { value: ["1d", "2d", "rect"], source: SOURCES.ogre },
  formats: { value: ["r32f", "rgba32f"], source: SOURCES.ogre },
};

const WEBGL2_STAGE: StageLimits = {
  samplers: { value: 16, source: SOURCES.es3 },
  formats: { value: EVERY, source: SOURCES.es3 },
  filteredFormats: {
    value: [...BYTE, ...HALF],
    source: SOURCES.es3,
    note: "The extension OES_texture_float_linear filters 32-bit floats, where a device has it.",
  },
};

const WEBGPU_STAGE: StageLimits = {
  samplers: { value: 16, source: SOURCES.webgpu },
  formats: { value: EVERY.filter((format) => format !== "rgb8"), source: SOURCES.webgpu },
  filteredFormats: {
    value: ["r8", "rg8", "rgba8", ...HALF],
    source: SOURCES.webgpu,
    note: "The feature float32-filterable filters 32-bit floats, where a device has it.",
  },
};

/** Oldest first within each kind: shader models, cards, web APIs. */
export const BUILT_IN_PROFILES: Profile[] = [
  {
    version: 1,
    name: "sm2",
    title: "Direct3D 9 Shader Model 2",
    vertex: { samplers: { value: 0, source: SOURCES.d3dVertex } },
    fragment: DIRECT3D9_FRAGMENT,
    renderToVertexBuffer: {
      value: true,
      source: SOURCES.gpuHacks,
      note: "Radeon 9500 and later can do this; GeForce FX cannot under Direct3D 9.",
    },
  },
  {
    version: 1,
    name: "sm3",
    title: "Direct3D 9 Shader Model 3",
    vertex: {
      samplers: { value: 4, source: SOURCES.d3dVertex },
      ...FIRST_VERTEX_FETCH,
      filteredFormats: {
        value: [],
        source: SOURCES.d3dVertex,
        note: "Radeon X1000 cards report Shader Model 3 yet read no vertex texture at all: check radeon-x1000 too.",
      },
    },
    fragment: DIRECT3D9_FRAGMENT,
    renderToVertexBuffer: { value: true, source: SOURCES.gpuHacks },
  },
  {
    version: 1,
    name: "geforce-6",
    title: "GeForce 6 and 7",
    aliases: ["geforce-7"],
    vertex: {
      samplers: { value: 4, source: SOURCES.nvVertexProgram3 },
      ...FIRST_VERTEX_FETCH,
      filteredFormats: {
        value: [],
        source: SOURCES.ogre,
        note: "The driver drops to software: Stehlík measured 7 frames a second on a GeForce 6600, " +
          "and 127 with the filter written out.",
      },
    },
    fragment: {
      samplers: { value: 16, source: SOURCES.nvFragmentProgram2 },
      formats: { value: EVERY, source: SOURCES.floatFiltering },
      filteredFormats: { value: [...BYTE, ...HALF, "depth"], source: SOURCES.floatFiltering },
    },
    renderToVertexBuffer: { value: true, source: SOURCES.pixelBuffer },
  },
  {
    version: 1,
    name: "geforce-8",
    title: "GeForce 8",
    vertex: {
      samplers: { value: 16, source: SOURCES.d3d10Limits },
      formats: { value: EVERY, source: SOURCES.d3d10Formats, unconfirmed: true },
      filteredFormats: { value: EVERY, source: SOURCES.floatFiltering, unconfirmed: true },
    },
    fragment: {
      samplers: { value: 16, source: SOURCES.d3d10Limits },
      formats: { value: EVERY, source: SOURCES.d3d10Formats },
      filteredFormats: { value: EVERY, source: SOURCES.floatFiltering },
    },
    renderToVertexBuffer: { value: true, source: SOURCES.pixelBuffer },
  },
  {
    version: 1,
    name: "radeon-x1000",
    title: "Radeon X1000",
    vertex: {
      samplers: {
        value: 0,
        source: SOURCES.atiDemos,
        note: "It reports vs_3_0, but takes no format as a vertex texture.",
      },
    },
    fragment: {
      samplers: DIRECT3D9_SAMPLERS,
      formats: { value: EVERY, source: SOURCES.mesaR300 },
      filteredFormats: { value: [...BYTE, "depth"], source: SOURCES.floatFiltering },
    },
    renderToVertexBuffer: { value: true, source: SOURCES.gpuHacks },
  },
  {
    version: 1,
    name: "webgl1",
    title: "WebGL 1 and OpenGL ES 2.0",
    aliases: ["gles2"],
    vertex: {
      samplers: { value: 0, source: SOURCES.es2, note: "A device may offer more: see MAX_VERTEX_TEXTURE_IMAGE_UNITS." },
    },
    fragment: {
      samplers: { value: 8, source: SOURCES.es2 },
      formats: {
        value: BYTE,
        source: SOURCES.es2,
        note: "OES_texture_float, OES_texture_half_float and WEBGL_depth_texture add formats, where a device has them.",
      },
      filteredFormats: { value: BYTE, source: SOURCES.es2 },
    },
    renderToVertexBuffer: { value: true, source: SOURCES.es2, note: "The copy goes through readPixels." },
  },
  {
    version: 1,
    name: "webgl2",
    title: "WebGL 2 and OpenGL ES 3.0",
    aliases: ["gles3"],
    vertex: WEBGL2_STAGE,
    fragment: WEBGL2_STAGE,
    renderToVertexBuffer: { value: true, source: SOURCES.es3 },
  },
  {
    version: 1,
    name: "webgpu",
    title: "WebGPU",
    vertex: WEBGPU_STAGE,
    fragment: WEBGPU_STAGE,
    renderToVertexBuffer: { value: true, source: SOURCES.webgpu },
  },
];
