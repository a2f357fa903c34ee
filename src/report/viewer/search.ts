/** Finds rows by their text. */
import { useEffect, useState } from "preact/hooks";
import { ROWS_PER_BLOCK } from "../blocks.js";
import { countRows } from "../model.js";
import type { Context } from "./context.js";

export const MOST_MATCHES = 1000;
const TYPING_PAUSE_MS = 150;

/** Letters that Unicode does not split into a plain letter and a mark. */
const PLAIN_LETTERS: Record<string, string> = { ł: "l", ø: "o", đ: "d", ı: "i", ß: "ss", æ: "ae", œ: "oe" };

function fold(text: string): string {
  const unmarked = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return unmarked.replace(/[łøđıßæœ]/g, (letter) => PLAIN_LETTERS[letter]);
}

/** Whether a text holds every word of the query, whatever the case and the accents. */
export function matcher(query: string): (text: string) => boolean {
  const words = fold(query).split(/\s+/);
  return (text) => {
    const folded = fold(text);
    return words.every((word) => folded.includes(word));
  };
}

export interface Matches {
  /** Those with a field that is the whole query come first. */
  rows: Int32Array;
  /** This may be more than are listed. */
  count: number;
  isDone: boolean;
}

const NONE_YET: Matches = { rows: new Int32Array(0), count: 0, isDone: false };

async function search(
  { subject, rows }: Context,
  query: string,
  signal: AbortSignal,
  show: (matches: Matches) => void,
) {
  const [isMatch, whole, total] = [matcher(query), fold(query), countRows(subject)];
  const [exact, partial]: number[][] = [[], []];
  let count = 0;
  for (let start = 0; start < total; start += ROWS_PER_BLOCK) {
    const block = await rows.slice(start, Math.min(total, start + ROWS_PER_BLOCK));
    if (signal.aborted) return;
    block.forEach((fields, i) => {
      if (!isMatch(fields.join("\n"))) return;
      const list = fields.some((field) => fold(field.trim()) === whole) ? exact : partial;
      if (list.length < MOST_MATCHES) list.push(start + i);
      count++;
    });
    const isDone = start + ROWS_PER_BLOCK >= total;
    if (!isDone && start % (16 * ROWS_PER_BLOCK) !== 0) continue;
    show({ rows: new Int32Array([...exact, ...partial].slice(0, MOST_MATCHES)), count, isDone });
    // Rows that are in memory come without a pause, and the page must still answer.
    await new Promise((resolve) => setTimeout(resolve));
  }
}

export function useMatches(context: Context, query: string): Matches {
  const [found, setFound] = useState({ query, matches: NONE_YET });
  useEffect(() => {
    const controller = new AbortController();
    const start = () => search(context, query, controller.signal, (matches) => setFound({ query, matches }));
    const timer = setTimeout(start, TYPING_PAUSE_MS);
    return () => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [context.rows, query]);
  return found.query === query ? found.matches : NONE_YET;
}
