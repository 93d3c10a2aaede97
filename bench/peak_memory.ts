// Transpiles one file in a process of its own, and prints that process's peak resident memory in KiB.
import process from "node:process";
import { transpile } from "../mod.ts";

const [path] = Deno.args;
transpile(Deno.readFileSync(path), { path, to: "wgsl" });

// On Linux, maxRSS starts from the size of the parent process.
console.log(
  Deno.build.os === "linux"
    ? /^VmHWM:\s*(\d+)/m.exec(Deno.readTextFileSync("/proc/self/status"))?.[1]
    : String(process.resourceUsage().maxRSS),
);
