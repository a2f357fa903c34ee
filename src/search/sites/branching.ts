// How to split a case. Closing one site gains little, since its neighbour does nearly as well. So a split asks whether
// one site reaches both of two points (after Ryan and Foster), and each answer rules out a whole patch of sites.
import type { Line, Program } from "./program.js";
import type { Choice } from "./separate.js";
import type { Simplex } from "./simplex.js";

const ANCHORS = 24;
const TRIED = 5;
const TRIAL_PIVOTS = 12;
const LEAST_SHARE = 1e-4;

interface Pair {
  readonly anchor: Line;
  readonly other: Line;
  readonly promise: number;
}

/** A line that the choice meets only in part; or one that parts with a whole choice; undefined if there is none. */
export function chooseSplit(program: Program, simplex: Simplex, choice: Choice): Line | undefined {
  const pairs = promisingPairs(program, simplex, choice);
  let [best, bestGain] = [undefined as Line | undefined, -1];
  for (const { anchor, other } of pairs) {
    const line = anchor === other ? anchor : program.together(anchor, other);
    const gain = pairs.length > 1 ? gainOf(program, simplex, line) : 0;
    if (gain > bestGain) [best, bestGain] = [line, gain];
  }
  if (best) return best;
  const { assumed, isClosed } = simplex.basis;
  const undecided = choice.sites
    .map((site, i) => ({ site, share: choice.shares[i] }))
    .filter(
      ({ site }) => !isClosed[site] && !program.lineFor(site).isGiven && !assumed.has(program.lineFor(site).index),
    );
  const { site } = undecided.sort((a, b) => Math.abs(a.share - 0.5) - Math.abs(b.share - 0.5))[0] ?? {};
  return site === undefined ? undefined : program.lineFor(site);
}

/** Pairs of points with high prices, of which about half a site reaches both. */
function promisingPairs(program: Program, simplex: Simplex, { sites, shares }: Choice): Pair[] {
  const { lines, linesOf, problem } = program;
  const priced = simplex.prices;
  const prices = new Float64Array(lines.length);
  for (const [i, line] of priced.lines.entries()) prices[line.index] = priced.prices[i];
  const isPoint = lines.map(({ row }) => row.kind === "reach" && row.points.length === 1);
  const holders = new Map<number, number[]>();
  for (const [i, site] of sites.entries()) {
    if (shares[i] >= 1) continue;
    for (const line of linesOf[site]) if (isPoint[line]) holders.set(line, holders.get(line) ?? []);
  }
  for (const [i, site] of sites.entries()) for (const line of linesOf[site]) holders.get(line)?.push(i);
  const anchors = [...holders.keys()].sort((a, b) => prices[b] - prices[a]).slice(0, ANCHORS);
  const shared = new Float64Array(lines.length);
  const pairs = anchors.flatMap((anchor): Pair[] => {
    shared.fill(0);
    for (const i of holders.get(anchor) ?? []) for (const line of linesOf[sites[i]]) shared[line] += shares[i];
    let best: Pair | undefined;
    for (const other of holders.keys()) {
      const doubt = Math.min(shared[other], 1 - shared[other]);
      const promise = doubt * (0.01 + prices[anchor]) * (0.01 + prices[other]);
      if (doubt > LEAST_SHARE && promise > (best?.promise ?? 0))
        best = { anchor: lines[anchor], other: lines[other], promise };
    }
    problem.space.work += 3 * lines.length;
    return best ? [best] : [];
  });
  problem.space.work += 4 * sites.reduce((sum, site) => sum + linesOf[site].length, 0);
  const isFirst = (pair: Pair, i: number): boolean =>
    !pairs.slice(0, i).some(({ anchor, other }) => anchor === pair.other && other === pair.anchor);
  return pairs
    .filter(isFirst)
    .sort((a, b) => b.promise - a.promise)
    .slice(0, TRIED);
}

/** The product of what a few pivots gain in the two cases. */
function gainOf(program: Program, simplex: Simplex, line: Line): number {
  const { basis, value } = simplex;
  let product = 1;
  for (const isAssumed of [true, false]) {
    simplex.basis = simplex.copy();
    if (isAssumed) simplex.basis.assumed.add(line.index);
    else simplex.close(line.sites as Int32Array);
    const isRefuted = simplex.solve(Infinity, TRIAL_PIVOTS) === "refuted";
    product *= 1e-4 + (isRefuted ? 2 * (program.most - value) + 1e-3 : Math.max(0, simplex.value - value));
    simplex.basis = basis;
  }
  return product;
}
