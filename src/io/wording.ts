import { formatExact } from "../wording/numbers.js";

/** Quotes a user's text for a message: shortened, and with no control character that a terminal would obey. */
export function quoted(text: string): string {
  const short = text.length > 60 ? `${text.slice(0, 57)}...` : text;
  return `"${short.replace(/\p{Cc}/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`)}"`;
}

export function quotedList(texts: readonly string[], most = 20): string {
  const shown = texts.slice(0, most).map(quoted).join(", ");
  return texts.length > most ? `${shown} and ${texts.length - most} more` : shown;
}

export function counted(count: number, noun: string): string {
  return `${formatExact(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** For example "lines 3, 8, ...", where `total` says whether there are more. */
export function listedLines(noun: string, lines: readonly number[], total = lines.length): string {
  return `${noun}${total === 1 ? "" : "s"} ${lines.join(", ")}${total > lines.length ? ", ..." : ""}`;
}

export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
