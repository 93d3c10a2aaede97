// Runs a command line in a process of its own, and prints that process's peak resident memory in KiB.
import process from "node:process";
import { main } from "../src/cli/main.ts";

Deno.exitCode = await main(Deno.args);
// On Linux, maxRSS starts from the size of the parent process.
const status = Deno.build.os === "linux" ? Deno.readTextFileSync("/proc/self/status") : "";
console.log(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS));
