// Checks a folder against sm3 in a process of its own, keeping the reports, and prints that process's peak in KiB.
import process from "node:process";
import { check, parse } from "../mod.ts";
import { readCollection } from "./check_collection.ts";

const reports = readCollection(Deno.args[0]).map(({ source, options }) =>
  check(parse(source, options), { profile: "sm3" })
);
if (reports.length === 0) throw new Error("the folder holds no Cg shader");

// On Linux, maxRSS starts from the size of the parent process.
const status = Deno.build.os === "linux" ? Deno.readTextFileSync("/proc/self/status") : "";
console.log(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS));
