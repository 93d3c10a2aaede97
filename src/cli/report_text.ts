import { formatDiagnostic } from "../../mod.ts";
import { findingDiagnostic, type Report, type Verdict } from "../portability/report.ts";
import { printable } from "../source/diagnostic.ts";

export interface ShaderReport extends Report {
  shader: string;
}

const VERDICTS: Verdict[] = ["native", "fallback", "unsupported"];

/** A name with a line break in it must not pass for a line of the report. */
const oneLine = (text: string): string => printable(text).replaceAll("\n", "\ufffd");

function reportLines({ shader, profile, verdict, findings, assumptions }: ShaderReport): string[] {
  const fallbacks = verdict === "fallback"
    ? ` (${[...new Set(findings.map(({ fallback }) => fallback))].join(", ")})`
    : "";
  const details = findings.flatMap((finding) => formatDiagnostic(findingDiagnostic(finding)).split("\n"));
  if (assumptions.length > 0) details.push(oneLine(`assumed that ${assumptions.join("; ")}`));
  return [oneLine(`${shader} on ${profile}: ${verdict}${fallbacks}`), ...details.map((line) => `  ${line}`)];
}

function tally(reports: ShaderReport[]): string {
  const counts = VERDICTS.map((verdict) => `${reports.filter((each) => each.verdict === verdict).length} ${verdict}`);
  return `${reports.length} reports: ${counts.join(", ")}.`;
}

/** Each verdict with its findings, then once for all what was left out. */
export function reportsAsText(reports: ShaderReport[]): string {
  if (reports.length === 0) return "";
  const lines = [...reports.flatMap(reportLines), ""];
  if (reports.length > 1) lines.push(tally(reports));
  if (reports.some(({ assumptions }) => assumptions.length > 0)) {
    lines.push("To say how a texture is used: --texture NAME:filter=linear,format=r32f");
  }
  const notChecked = new Set(reports.flatMap((report) => report.notChecked));
  return [...lines, "Not checked:", ...[...notChecked].map((topic) => `  ${topic}`), ""].join("\n");
}
