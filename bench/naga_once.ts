// The peer of a cold `transpile`: reads one GLSL fragment shader, and prints it as WGSL.
import { translate } from "naga-wasm";

const source = Deno.readTextFileSync(Deno.args[0]);
console.log(translate({ from: "glsl", to: "wgsl", source, parse: { stage: "fragment" } }));
