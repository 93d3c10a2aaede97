/** A comment's text without its delimiters, margin or column of stars. Never empty, since empty text is a blank line. */
export function commentText(comment: string): string {
  if (comment[1] === "/") return comment.slice(2) || " ";
  const [first, ...rest] = comment.slice(2, -2).split("\n").map((line) => line.trimEnd());
  const written = rest.filter((line) => line !== "");
  const starred = written.every((line) => line.trimStart().startsWith("*"));
  const margin = written.reduce((least, line) => Math.min(least, line.length - line.trimStart().length), Infinity);
  const lines = rest.map((line) => starred ? line.trimStart().slice(1) : ` ${line.slice(margin)}`);
  if (first !== "" && first !== "*") lines.unshift(first);
  while (lines.length > 0 && lines[lines.length - 1].trim() === "") lines.pop();
  return lines.join("\n") || " ";
}

export function joinComments(first: string | undefined, second: string | undefined): string | undefined {
  return first === undefined || second === undefined ? first ?? second : `${first}\n${second}`;
}

/** Notices that have to stay with the code, whatever declaration they stand before. */
export function isLegalNotice(text: string): boolean {
  return /copyright|licen[sc]e|public domain|\bauthors?:|\(c\) *\d/i.test(text);
}
