/** Runs in the page: all that a WebGL 1 host does around the manual's code, which comes as text. */
import type { Output } from "../../mod.ts";

// deno-lint-ignore no-explicit-any -- Deno has no types for WebGL, and the DOM's would leak into every test
declare const OffscreenCanvas: any;

type Pass = Pick<Output, "code" | "reflection">;
type Stream = { buffer: object; size: number; type: number; normalized: boolean };

export interface PageScene {
  side: number;
  attributes: Record<string, { size: number; data: number[] }>;
  indices: number[];
  uniforms: Record<string, number[]>;
  /** Bytes, filtered and repeated. */
  textures: Record<string, { width: number; height: number; data: number[] }>;
}

const load = (code: string) => import(URL.createObjectURL(new Blob([code], { type: "text/javascript" })));

function startHost(scene: PageScene) {
  const { side } = scene;
  const gl = new OffscreenCanvas(1, 1).getContext("webgl")!;
  const newTexture = (width: number, height: number, data: Uint8Array | null) => {
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, data);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
    return texture;
  };
  const newTarget = () => {
    const texture = newTexture(side, side, null);
    gl.bindTexture(gl.TEXTURE_2D, null);
    return texture;
  };
  const attach = (texture: object) =>
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  const depth = gl.createRenderbuffer();
  gl.bindRenderbuffer(gl.RENDERBUFFER, depth);
  gl.renderbufferStorage(gl.RENDERBUFFER, gl.DEPTH_STENCIL, side, side);
  gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.DEPTH_STENCIL_ATTACHMENT, gl.RENDERBUFFER, depth);
  gl.viewport(0, 0, side, side);
  gl.enable(gl.DEPTH_TEST);

  const use = ({ code, reflection }: Pass, given: Record<string, Stream> = {}) => {
    const program = gl.createProgram();
    for (const [type, stage] of [[gl.VERTEX_SHADER, "VERTEX"], [gl.FRAGMENT_SHADER, "FRAGMENT"]] as const) {
      const shader = gl.createShader(type)!;
      gl.shaderSource(shader, code.replace("\n", `\n#define ${stage}\n`));
      gl.compileShader(shader);
      if (!gl.getShaderParameter(shader, gl.COMPILE_STATUS)) throw new Error(gl.getShaderInfoLog(shader)!);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    gl.useProgram(program);
    for (const { name, emittedName, type, default: initial } of reflection.uniforms) {
      const [place, value] = [gl.getUniformLocation(program, emittedName), scene.uniforms[name] ?? initial];
      if (type === "mat4") gl.uniformMatrix4fv(place, false, value);
      else gl[`uniform${value.length}fv`](place, value);
    }
    for (const { name, emittedName, unit } of reflection.textures) {
      const { width, height, data } = scene.textures[name];
      gl.activeTexture(gl.TEXTURE0 + unit);
      newTexture(width, height, Uint8Array.from(data));
      gl.uniform1i(gl.getUniformLocation(program, emittedName), unit);
    }
    for (let location = 0; location < 8; location++) gl.disableVertexAttribArray(location);
    for (const { name, emittedName } of reflection.entryPoints[0].inputs) {
      const location = gl.getAttribLocation(program, emittedName);
      if (location < 0) continue;
      const { buffer, size, type, normalized } = given[name] ??
        { buffer: gl.createBuffer(), size: scene.attributes[name].size, type: gl.FLOAT, normalized: false };
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      if (!given[name]) gl.bufferData(gl.ARRAY_BUFFER, Float32Array.from(scene.attributes[name].data), gl.STATIC_DRAW);
      gl.vertexAttribPointer(location, size, type, normalized, 0, 0);
      gl.enableVertexAttribArray(location);
    }
  };
  const drawMesh = () => {
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, Uint16Array.from(scene.indices), gl.STATIC_DRAW);
    gl.drawElements(gl.TRIANGLES, scene.indices.length, gl.UNSIGNED_SHORT, 0);
  };
  const read = (texture: object) => {
    const pixels = new Uint8Array(side * side * 4);
    attach(texture);
    gl.readPixels(0, 0, side, side, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    const error = gl.getError();
    if (error !== gl.NO_ERROR) throw new Error(`WebGL error ${error}`);
    return [...pixels];
  };
  return { gl, newTarget, attach, use, drawMesh, read };
}

/** With no `host`, the program is drawn as it is. The scene comes as JSON, which crosses to the page far faster. */
export async function drawMesh(output: Pass, json: string, host?: string): Promise<number[]> {
  const scene: PageScene = JSON.parse(json);
  const { gl, newTarget, attach, use, drawMesh, read } = startHost(scene);
  const target = newTarget();
  attach(target);
  if (host === undefined) {
    use(output);
    drawMesh();
  } else {(await load(host)).drawWithMovedReads(
      gl,
      output,
      scene.indices.reduce((a, b) => Math.max(a, b)) + 1,
      use,
      drawMesh,
    );}
  return read(target);
}

export async function drawTargets(output: Pass, scene: PageScene, host: string, count: number): Promise<number[][]> {
  const { gl, newTarget, use, drawMesh, read } = startHost(scene);
  const targets = Array.from({ length: count }, newTarget);
  (await load(host)).drawSplit(gl, output, targets, (pass: Pass) => (use(pass), drawMesh()));
  return targets.map(read);
}
