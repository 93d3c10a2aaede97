/** Runs in the page: all that a host does around the manual's code, which comes as text. */
import { packUniforms } from "../../src/backends/pack_uniforms.ts";
import { splitStages } from "../judges/glsl_stages.ts";
import { requestDevice } from "../judges/webgpu_pipeline.ts";
import { SIDE } from "./programs.ts";

const load = (code) => import(URL.createObjectURL(new Blob([code], { type: "text/javascript" })));

function meshFor({ attributes, vertexWords }, program) {
  const vertices = new Float32Array((Math.max(...program.indices) + 1) * vertexWords);
  const views = { float: vertices, int: new Int32Array(vertices.buffer), uint: new Uint32Array(vertices.buffer) };
  for (const { name, scalar, offset } of attributes) {
    program.attributes[name].forEach((value, vertex) => views[scalar].set(value, vertex * vertexWords + offset));
  }
  return { vertices, indices: Uint32Array.from(program.indices), corners: program.corners };
}

function uniformsFor({ levelUniforms }, { uniforms, levels }) {
  if (!levelUniforms || !levels) return uniforms ?? {};
  return { ...uniforms, [levelUniforms.outer]: levels.slice(0, 4), [levelUniforms.inner]: levels.slice(4) };
}

/** The step's code comes without its types. */
export async function drawOnWebGl(host, output, program) {
  const { code, reflection, steps: [step] } = output;
  const gl = new OffscreenCanvas(1, 1).getContext("webgl2");
  gl.getExtension("EXT_color_buffer_float");
  const linked = gl.createProgram();
  const sources = splitStages(code, ["vertex", "fragment"]);
  for (const [type, source] of [[gl.VERTEX_SHADER, sources.vertex], [gl.FRAGMENT_SHADER, sources.fragment]]) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader));
    gl.attachShader(linked, shader);
  }
  gl.linkProgram(linked);
  gl.useProgram(linked);
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  const target = gl.createRenderbuffer();
  gl.bindRenderbuffer(gl.RENDERBUFFER, target);
  gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA32F, SIDE, SIDE);
  gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, target);
  gl.viewport(0, 0, SIDE, SIDE);

  const values = uniformsFor(step, program);
  for (const { name, emittedName, type } of reflection.uniforms) {
    if (type !== "mat4") throw new Error(`this host cannot set a ${type}`);
    gl.uniformMatrix4fv(gl.getUniformLocation(linked, emittedName), false, values[name]);
  }
  const uniforms = {};
  for (const [name, value] of Object.entries(values)) uniforms[name] = value.length === 1 ? value[0] : value;
  for (const [name, texels] of Object.entries(program.textures ?? {})) {
    const data = Uint8Array.from(texels);
    uniforms[name] = { width: 2, height: 2, data, filter: "nearest" };
    const { unit, emittedName } = reflection.textures.find((each) => each.name === name);
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA8, 2, 2, 0, gl.RGBA, gl.UNSIGNED_BYTE, data);
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) {
      gl.texParameteri(gl.TEXTURE_2D, filter, gl.NEAREST);
    }
    gl.uniform1i(gl.getUniformLocation(linked, emittedName), unit);
  }

  const [{ drawPatches }, { default: runPatches }] = [await load(host), await load(step.code)];
  drawPatches(gl, linked, output, runPatches, meshFor(step, program), uniforms);
  const pixels = new Float32Array(SIDE * SIDE * 4);
  gl.readPixels(0, 0, SIDE, SIDE, gl.RGBA, gl.FLOAT, pixels);
  const error = gl.getError();
  if (error !== gl.NO_ERROR) throw new Error(`WebGL error ${error}: ${gl.getProgramInfoLog(linked)}`);
  return [...pixels];
}

let sharedDevice;

export async function drawOnWebGpu(host, output, program) {
  const { code, reflection, steps: [step] } = output;
  const device = await (sharedDevice ??= requestDevice());
  device.pushErrorScope("validation");
  const views = new Map(
    Object.entries(program.textures ?? {}).map(([name, texels]) => {
      const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST;
      const texture = device.createTexture({ size: [2, 2], format: "rgba8unorm", usage });
      device.queue.writeTexture({ texture }, Uint8Array.from(texels), { bytesPerRow: 8 }, [2, 2]);
      return [name, texture.createView()];
    }),
  );
  const entriesFor = (reflection) => {
    const entries = reflection.textures.flatMap(({ name, binding, samplerBinding }) => [
      { binding: binding, resource: views.get(name) },
      ...samplerBinding ? [{ binding: samplerBinding, resource: device.createSampler() }] : [],
    ]);
    const size = reflection.uniformBufferSize;
    if (size === undefined) return entries;
    const buffer = device.createBuffer({ size, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
    device.queue.writeBuffer(buffer, 0, packUniforms(reflection, uniformsFor(step, program)));
    return [...entries, { binding: 0, resource: { buffer } }];
  };

  const { preparePatches } = await load(host);
  const { view, buffers, draw } = await preparePatches(
    device,
    output,
    meshFor(step, program),
    entriesFor(step.reflection),
  );
  views.set(step.texture, view);
  const [module, format] = [device.createShaderModule({ code }), "rgba32float"];
  const pipeline = device.createRenderPipeline({
    layout: "auto",
    vertex: { module, buffers },
    fragment: { module, targets: [{ format }] },
    primitive: { topology: step.topology },
  });
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ size: [SIDE, SIDE], format, usage });
  const buffer = device.createBuffer({
    size: SIDE * SIDE * 16,
    usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST,
  });
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: texture.createView(), loadOp: "clear", storeOp: "store" }],
  });
  pass.setPipeline(pipeline);
  pass.setBindGroup(
    0,
    device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries: entriesFor(reflection) }),
  );
  draw(pass);
  pass.end();
  encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: SIDE * 16 }, [SIDE, SIDE]);
  device.queue.submit([encoder.finish()]);
  const error = await device.popErrorScope();
  if (error) throw new Error(error.message);
  await buffer.mapAsync(GPUMapMode.READ);
  return [...new Float32Array(buffer.getMappedRange())];
}
