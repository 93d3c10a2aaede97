/**
 * Phong's lighting, in GLSL and written directly as scalar JavaScript with the same float32 rounding.
 * @module
 */

export const VERTEX_STAGE = `attribute vec2 corner;
varying vec3 position, normal;
void main() {
  position = vec3(corner, 0.0);
  normal = vec3(corner * 0.6, 1.0);
  gl_Position = vec4(corner, 0.0, 1.0);
}`;

export const FRAGMENT_STAGE = `precision highp float;
uniform vec3 lightPosition;
uniform vec3 eyePosition;
uniform vec3 albedo;
uniform float shininess;
varying vec3 position;
varying vec3 normal;

void main() {
  vec3 n = normalize(normal);
  vec3 light = normalize(lightPosition - position);
  vec3 eye = normalize(eyePosition - position);
  vec3 mirrored = reflect(-light, n);
  vec3 ambient = 0.1 * albedo;
  vec3 diffuse = albedo * max(dot(n, light), 0.0);
  vec3 specular = vec3(1.0, 0.9, 0.8) * pow(max(dot(mirrored, eye), 0.0), shininess);
  vec3 colour = ambient + diffuse + specular;
  gl_FragColor = vec4(clamp(colour, 0.0, 1.0), 1.0);
}`;

/** The peer's speed varies much with a shader's form, so a second one is timed too. */
export const FOUR_LIGHTS = `${FRAGMENT_STAGE.split("void main")[0]}
float highlight(vec3 n, vec3 light, vec3 eye) {
  return pow(max(dot(n, normalize(light + eye)), 0.0), shininess);
}

void main() {
  vec3 n = normalize(normal);
  vec3 eye = normalize(eyePosition - position);
  float diffuse = 0.1, specular = 0.0;
  for (int i = 0; i < 4; i++) {
    vec3 light = normalize(lightPosition * float(i + 1) - position);
    diffuse += 0.25 * max(dot(n, light), 0.0);
    specular += 0.25 * highlight(n, light, eye);
  }
  gl_FragColor = vec4(albedo * diffuse + specular, 1.0);
}`;

export const UNIFORMS = { lightPosition: [1, 2, 3], eyePosition: [0, 0, 3], albedo: [0.75, 0.5, 0.25], shininess: 24 };

const f = Math.fround;
const clamp = (x: number): number => x < 0 ? 0 : x > 1 ? 1 : x;

/** Fills a square picture with what the two stages above draw on the full quad. */
export function drawDirectly(pixels: Float32Array, size: number, uniforms: typeof UNIFORMS): void {
  const {
    lightPosition: [lightX, lightY, lightZ],
    eyePosition: [eyeX, eyeY, eyeZ],
    albedo: [red, green, blue],
    shininess,
  } = uniforms;
  const step = 2 / size;
  for (let row = 0, at = 0; row < size; row++) {
    const y = f((row + 0.5) * step - 1);
    for (let column = 0; column < size; column++, at += 4) {
      const x = f((column + 0.5) * step - 1);
      let nx = f(x * f(0.6)), ny = f(y * f(0.6)), nz = 1;
      let length = f(Math.sqrt(f(f(f(nx * nx) + f(ny * ny)) + f(nz * nz))));
      nx = f(nx / length), ny = f(ny / length), nz = f(nz / length);
      let lx = f(lightX - x), ly = f(lightY - y), lz = f(lightZ);
      length = f(Math.sqrt(f(f(f(lx * lx) + f(ly * ly)) + f(lz * lz))));
      lx = f(lx / length), ly = f(ly / length), lz = f(lz / length);
      let ex = f(eyeX - x), ey = f(eyeY - y), ez = f(eyeZ);
      length = f(Math.sqrt(f(f(f(ex * ex) + f(ey * ey)) + f(ez * ez))));
      ex = f(ex / length), ey = f(ey / length), ez = f(ez / length);
      const facing = f(f(f(nx * lx) + f(ny * ly)) + f(nz * lz)), twice = f(2 * facing), diffuse = Math.max(facing, 0);
      const mx = f(f(twice * nx) - lx), my = f(f(twice * ny) - ly), mz = f(f(twice * nz) - lz);
      // By squaring, as shaderport's own output does for a whole exponent.
      let base = Math.max(f(f(f(mx * ex) + f(my * ey)) + f(mz * ez)), 0), power = 1;
      for (let rest = shininess; rest > 0; rest >>= 1, base *= base) if (rest & 1) power *= base;
      const specular = f(power);
      pixels[at] = clamp(f(f(f(f(0.1) * red) + f(red * diffuse)) + specular));
      pixels[at + 1] = clamp(f(f(f(f(0.1) * green) + f(green * diffuse)) + f(f(0.9) * specular)));
      pixels[at + 2] = clamp(f(f(f(f(0.1) * blue) + f(blue * diffuse)) + f(f(0.8) * specular)));
      pixels[at + 3] = 1;
    }
  }
}
