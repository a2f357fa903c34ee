// Section 4.1: the variables lie on a line, and each clause is a three-legged comb above or below it.
import { InputError } from "../errors.js";

/** A clause's variables in rising order. */
export type Triple = readonly [left: number, middle: number, right: number];

export type Side = "above" | "below";

const MOST_CLAUSES_NAMED = 25;

/** Two combs on one side miss each other only if they lie side by side, or one fits between two legs of the other. */
function cross(a: Triple, b: Triple): boolean {
  return a[0] < b[2] && b[0] < a[2] && !fitsUnder(a, b) && !fitsUnder(b, a);
}

function fitsUnder(inner: Triple, [left, middle, right]: Triple): boolean {
  return (left <= inner[0] && inner[2] <= middle) || (middle <= inner[0] && inner[2] <= right);
}

/**
 * Puts clauses that cross on opposite sides, which is possible unless the crossings form a cycle of odd length. Only a
 * spanning forest of the crossings is kept, so a large formula that is far from planar is refused in little memory.
 */
export function chooseSides(clauses: readonly Triple[]): Side[] {
  const below = clauses.map(() => false);
  const treeOf = clauses.map((_, clause) => [clause]);
  const forest = clauses.map((): number[] => []);
  for (const [a, b] of crossings(clauses)) {
    const clash = below[a] === below[b];
    if (treeOf[a] === treeOf[b]) {
      if (clash) throw refusal(clauses, withoutChords(clauses, pathBetween(forest, a, b)));
      continue;
    }
    const [large, small] = treeOf[a].length < treeOf[b].length ? [treeOf[b], treeOf[a]] : [treeOf[a], treeOf[b]];
    for (const clause of small) {
      if (clash) below[clause] = !below[clause];
      treeOf[clause] = large;
      large.push(clause);
    }
    forest[a].push(b);
    forest[b].push(a);
  }
  return below.map((isBelow) => (isBelow ? "below" : "above"));
}

function* crossings(clauses: readonly Triple[]): Generator<[number, number]> {
  const order = [...clauses.keys()].sort((a, b) => clauses[a][0] - clauses[b][0]);
  for (const [rank, a] of order.entries()) {
    for (let next = rank + 1; next < order.length && clauses[order[next]][0] < clauses[a][2]; next++) {
      if (cross(clauses[a], clauses[order[next]])) yield [a, order[next]];
    }
  }
}

function pathBetween(forest: readonly number[][], from: number, to: number): number[] {
  const parents = new Map([[to, to]]);
  for (const clause of parents.keys()) {
    for (const next of forest[clause]) if (!parents.has(next)) parents.set(next, clause);
  }
  const path = [from];
  while (path[path.length - 1] !== to) path.push(parents.get(path[path.length - 1]) as number);
  return path;
}

/** A chord cuts an odd cycle in two, and one part is odd. With no chord left, every clause named is to blame. */
function withoutChords(clauses: readonly Triple[], cycle: number[]): number[] {
  for (let i = 0; i < cycle.length; i++) {
    for (let j = i + 2; j < cycle.length - (i === 0 ? 1 : 0); j++) {
      if (!cross(clauses[cycle[i]], clauses[cycle[j]])) continue;
      return withoutChords(clauses, (j - i) % 2 === 0 ? cycle.slice(i, j + 1) : cycle.toSpliced(i + 1, j - i - 1));
    }
  }
  return cycle;
}

function refusal(clauses: readonly Triple[], cycle: number[]): InputError {
  const ordered = cycle.length === 3 ? cycle.toSorted((a, b) => a - b) : cycle;
  const names = ordered.slice(0, MOST_CLAUSES_NAMED).map((clause) => `${clause + 1} (${clauses[clause].join(" ")})`);
  if (cycle.length > names.length) names.push(`${cycle.length - names.length} more`);
  const how = cycle.length === 3 ? "all cross each other" : "each cross the next, and the last crosses the first";
  const repeats = new Set(cycle.map((clause) => clauses[clause].join())).size < cycle.length;
  return new InputError(
    `The formula has no planar drawing: clauses ${names.slice(0, -1).join(", ")} and ${names.at(-1)} ${how}, ` +
      "so two that cross would share a side of the line of variables. " +
      (repeats ? "A clause crosses its own copy: remove the copy." : "Renumber the variables, or remove one of these."),
  );
}
