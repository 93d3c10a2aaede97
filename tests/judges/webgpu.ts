import { tmpdir } from "node:os";
import type { Reflection } from "../../src/backends/output.ts";
import { entryPointOf, renderTargets, vertexStreams } from "./bindings.ts";
import { Rejection, shared } from "./judge.ts";
import type { NumberKind } from "./reflected_type.ts";
import type { Scene } from "./scene.ts";
import { startTint } from "./tint.ts";

const VERTEX_FORMATS = { float: "float32", int: "sint32", uint: "uint32" };
export const DEPTH_TARGET_FORMAT = "depth32float";

/** One module for both stages, or one for each. */
export type WgslSources = string | { vertex: string; fragment: string };

export const startWebGpu = shared("WebGPU", "Debian package mesa-vulkan-drivers", async () => {
  // Mesa's Vulkan loader layer complains on standard error without it.
  if (!Deno.env.get("XDG_RUNTIME_DIR")) Deno.env.set("XDG_RUNTIME_DIR", tmpdir());
  const adapter = await navigator.gpu.requestAdapter();
  if (adapter === null) throw new Error("there is no adapter");
  // Only what float32 textures and several float32 targets need. The other limits stay at WebGPU's guarantees.
  const { maxColorAttachmentBytesPerSample } = adapter.limits;
  return adapter.requestDevice({
    requiredFeatures: adapter.features.has("float32-filterable") ? ["float32-filterable"] : [],
    requiredLimits: { maxColorAttachmentBytesPerSample },
  });
});

/** Runs `work`, and throws the first validation error that it causes as a `Rejection`. */
export async function validated<Result>(device: GPUDevice, work: () => Result): Promise<Result> {
  device.pushErrorScope("validation");
  try {
    return work();
  } finally {
    const error = await device.popErrorScope();
    // deno-lint-ignore no-unsafe-finally -- whatever `work` threw afterwards follows from this error
    if (error) throw new Rejection(error.message.trim());
  }
}

export function createPipeline(
  device: GPUDevice,
  sources: WgslSources,
  reflection: Reflection,
  scene: Scene,
  targetFormats: Record<NumberKind, GPUTextureFormat>,
): GPURenderPipeline {
  const vertex = device.createShaderModule({ code: typeof sources === "string" ? sources : sources.vertex });
  const fragment = typeof sources === "string" ? vertex : device.createShaderModule({ code: sources.fragment });
  const { colours, depth } = renderTargets(reflection);
  // Interleaved, since a pipeline may have sixteen attributes but only eight buffers.
  let arrayStride = 0;
  const attributes = vertexStreams(reflection, scene).map(({ location, kind, lanes }): GPUVertexAttribute => ({
    shaderLocation: location,
    format: `${VERTEX_FORMATS[kind]}${lanes > 1 ? `x${lanes}` : ""}` as GPUVertexFormat,
    offset: (arrayStride += lanes * 4) - lanes * 4,
  }));
  return device.createRenderPipeline({
    layout: "auto",
    vertex: {
      module: vertex,
      entryPoint: entryPointOf(reflection, "vertex").emittedName,
      buffers: attributes.length > 0 ? [{ arrayStride, attributes }] : [],
    },
    fragment: {
      module: fragment,
      entryPoint: entryPointOf(reflection, "fragment").emittedName,
      targets: colours.map((kind) => kind ? { format: targetFormats[kind] } : null),
    },
    // Flipping Y turns OpenGL's counter-clockwise triangles clockwise.
    primitive: { topology: scene.topology ?? "triangle-strip" },
    depthStencil: depth ? { format: DEPTH_TARGET_FORMAT, depthWriteEnabled: true, depthCompare: "always" } : undefined,
  });
}

/** What Dawn or wgpu has against a render pipeline made of a module's two stages, if anything. */
export async function validatePipeline(code: string, reflection: Reflection): Promise<string | undefined> {
  // Small enough for four targets within the limits that WebGPU guarantees.
  const formats = { float: "rgba8unorm", int: "rgba8sint", uint: "rgba8uint" } as const;
  for (const [name, device] of [["Dawn", (await startTint()).device], ["wgpu", await startWebGpu()]] as const) {
    try {
      await validated(device, () => createPipeline(device, code, reflection, {}, formats));
    } catch (error) {
      if (error instanceof Rejection) return `${name}: ${error.message}`;
      throw error;
    }
  }
  return undefined;
}
