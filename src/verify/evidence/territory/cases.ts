// Replays a territory certificate: a proof by cases that no set of open sites meets its rows. It takes no search.
import type { Refutation } from "../../../types.js";
import type { Claim, Flaw } from "../../claim.js";
import { isIndex, range } from "../../distances.js";
import { mostByTotals } from "../../totals.js";
import { filled } from "../witness.js";
import { type Inequality, isGiven, isWellFormed, workOut } from "./rows.js";

/** A sum falls short only if it does so by this share of its terms, which is far beyond their rounding. */
const MARGIN = 1e-11;
/** Rows beyond this many bytes are worked out each time that they are used. */
const KEPT_BYTES = 4e8;

type Case = Refutation["cases"][number];

/** What a case starts from: the sites that may still open, by their places in a row, and the rows that it assumes. */
interface Premise {
  sites: number[];
  assumed: number[];
  /** A case above it has already failed. */
  isRefuted?: boolean;
}

export function flawOfTerritory(claim: Claim): Flaw {
  const { request, certificate } = claim;
  const { rows, cases, clusters } = certificate.refutation ?? {};
  if (request.freeCenters) return "a territory says nothing about free centers";
  if (!Array.isArray(rows) || !Array.isArray(cases)) return "it has no refutation";
  if (!rows.every((row) => isWellFormed(claim, row))) return "one of its rows is malformed";
  // The bound does not rest on this, but summaries name these points as its cause.
  const named = new Set(certificate.points);
  if (rows.some((row) => row.kind === "reach" && !row.points.every((point) => named.has(point)))) {
    return "its rows ask to reach a point that it does not name";
  }
  const most = Math.min(claim.count.most, mostByTotals(request, claim.points.indices));
  if (!(Number(clusters) >= most)) return `it says that at most ${clusters} clusters fit, but ${most} may`;

  const sites = filled(claim, claim.sites.indices, claim.points, claim.reach);
  const inequalityOf = keeping((row) => workOut(claim, rows[row], sites));
  const given = rows.map((row) => isGiven(claim, row));
  const pending: Premise[] = [{ sites: range(sites.length), assumed: [] }];
  for (const each of cases) {
    const premise = pending.pop();
    if (!premise) break;
    if (!isSum(each, (row) => isIndex(row, rows.length) && (given[row] || premise.assumed.includes(row)))) {
      return "one of its cases uses a row that need not hold";
    }
    const left = ableToMeet(each, inequalityOf, premise.sites, most);
    const { split } = each;
    if (split === undefined) {
      if (left && !premise.isRefuted) return "some sites can meet the rows of one of its cases";
      continue;
    }
    if (!["reach", "site"].includes(rows[split]?.kind)) return "one of its cases is split by a row that cannot split";
    const { a } = inequalityOf(split);
    const isRefuted = premise.isRefuted || !left;
    pending.push(
      { sites: (left ?? []).filter((site) => a[site] === 0), assumed: premise.assumed, isRefuted },
      { sites: left ?? [], assumed: [...premise.assumed, split], isRefuted },
    );
  }
  return pending.length > 0 ? "some of its cases are missing" : undefined;
}

function isSum(each: Case, isUsable: (row: number) => boolean): boolean {
  if (!Array.isArray(each?.rows) || !Array.isArray(each.factors)) return false;
  return each.rows.every((row, i) => isUsable(row) && each.factors[i] >= 0 && Number.isFinite(each.factors[i]));
}

/** The sites that can be among at most `most` which meet the sum of the rows; undefined if no such set does. */
function ableToMeet(
  { rows, factors }: Case,
  inequalityOf: (row: number) => Inequality,
  sites: number[],
  most: number,
): number[] | undefined {
  const gains = new Float64Array(sites.length);
  let [need, terms] = [0, 0];
  rows.forEach((row, k) => {
    const { a, b } = inequalityOf(row);
    const factor = factors[k];
    let largest = 0;
    for (let i = 0; i < sites.length; i++) {
      gains[i] += factor * a[sites[i]];
      largest = Math.max(largest, Math.abs(a[sites[i]]));
    }
    need += factor * b;
    terms += factor * (Math.abs(b) + most * largest);
  });
  need -= MARGIN * terms + Number.MIN_VALUE / MARGIN;
  const best = gains
    .filter((gain) => gain > 0)
    .sort()
    .reverse();
  const sumOfBest = (count: number) => best.subarray(0, Math.max(0, count)).reduce((sum, gain) => sum + gain, 0);
  if (sumOfBest(most) < need) return undefined;
  const others = sumOfBest(most - 1);
  return sites.filter((_, i) => !(gains[i] + others < need));
}

function keeping(workOutRow: (row: number) => Inequality): (row: number) => Inequality {
  const kept = new Map<number, Inequality>();
  let bytes = 0;
  return (row) => {
    let inequality = kept.get(row);
    if (inequality) return inequality;
    inequality = workOutRow(row);
    bytes += inequality.a.byteLength;
    if (bytes <= KEPT_BYTES) kept.set(row, inequality);
    return inequality;
  };
}
