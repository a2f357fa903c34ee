import { groupBy } from "../arrays.js";
import type { OnNotice } from "../io/types.js";
import { counted } from "../io/wording.js";

/** Thousands of pieces may each have the same thing to say, so only the first notice of each kind is passed on. */
export function passOn(notices: readonly string[], onNotice: OnNotice): void {
  const kinds = groupBy(new Set(notices), (notice) => {
    const words = notice.replace(/"[^"]*"|\([^)]*\)|\S*[\d./]\S*|s\b/g, "").split(/\s+/);
    return words.slice(0, 4).join(" ");
  });
  for (const [first, ...rest] of kinds.values()) {
    onNotice(rest.length > 0 ? `${first} Likewise in ${counted(rest.length, "later part")} of the input.` : first);
  }
}
