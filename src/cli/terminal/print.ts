// Everything that the commands say goes through here, because it quotes files that may hold anything.
import { withDigits } from "../../wording/numbers.js";

/** Control characters, and the marks that reorder text on screen. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escapeCharacter(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** One line of text that cannot move the cursor, retitle the window or pass for another line. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, escapeCharacter);
}

export function printLines(lines: readonly string[], stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(lines.map((line) => `${printable(line)}\n`).join(""));
}

/** The escapes of `printable` are JSON's too, so the value is unchanged. */
export function printJson(value: unknown): void {
  printLines([JSON.stringify(value)]);
}

export function notice(message: string): void {
  printLines([message], process.stderr);
}

export const NUMBERS = withDigits(6);
export const { formatNumber } = NUMBERS;

/** The first few items, and how many are not shown. */
export function listSome(items: readonly (string | number)[]): string {
  const shown = items.slice(0, 5).join(", ");
  return items.length > 5 ? `${shown} and ${formatNumber(items.length - 5)} more` : shown;
}
