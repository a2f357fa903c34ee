// Matches the ids of a second file to those of the rows.

/** Ids are text, so 007 is not 7. But pandas may write 7 as 7.0, in either file, and those are one id. */
export function rowFinder(rowOfId: ReadonlyMap<string, number>): (id: string) => number | undefined {
  const whole = (id: string): string => id.replace(/^(-?(?:0|[1-9]\d*))\.0+$/, "$1");
  const rowOfWhole = new Map<string, number | undefined>();
  for (const [id, row] of rowOfId) {
    if (whole(id) !== id) rowOfWhole.set(whole(id), rowOfWhole.has(whole(id)) ? undefined : row);
  }
  return (id) => rowOfId.get(id) ?? rowOfId.get(whole(id)) ?? rowOfWhole.get(whole(id));
}
