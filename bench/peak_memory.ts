// Transpiles one file in a process of its own, and prints that process's peak resident memory in KiB.
import process from "node:process";
import { transpile } from "../mod.ts";

const [path] = Deno.args;
transpile(Deno.readFileSync(path), { path, to: "wgsl" });
console.log(String(process.resourceUsage().maxRSS));
