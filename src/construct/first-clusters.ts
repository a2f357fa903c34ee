import { LEFT_OUT, type Problem } from "../model/problem.js";
import { recycle, sharedCopy } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Ledger } from "../rule/ledger.js";
import { mostClusters } from "../rule/totals.js";
import { MatrixSpace } from "../space/matrix-space.js";
import { Neighbours } from "../space/neighbours.js";
import { seedByBalls } from "./by-balls.js";
import { type Cells, splitIntoCells } from "./by-splitting.js";

/** Valid clusters, by cuts or from balls. Their number may miss the count. */
export function* firstClusters(problem: Problem): Steps<Int32Array> {
  const { space, rule, openSites, count } = problem;
  if (space instanceof MatrixSpace && !((rule.capped || count) && space.isComplete))
    return sharedCopy(seedByBalls(problem));
  const cells = yield* splitIntoCells(problem, partsFor(problem));
  // Cells that chose the same site simply merge, unless that could break a constraint.
  const mayMerge = !rule.capped && !rule.bySite && !count && openSites.length === 0;
  if (space.selfCentered || mayMerge || shareOutSites(problem, cells) || count) {
    recycle(cells.points);
    return cells.centerOf;
  }
  // With as many cells as the sites and the rule allow, each finds a site, and each required site finds a cell.
  const counted = yield* splitIntoCells(problem, space.siteCount);
  shareOutSites(problem, counted);
  return counted.centerOf;
}

/** As many clusters as the count allows, or 0 if the cuts may choose. */
function partsFor({ space, rule, count }: Problem): number {
  if (!count) return 0;
  const isLimiting = count.least > 1 || count.most < mostClusters(rule, space.size);
  return isLimiting ? Math.min(count.most, space.siteCount) : 0;
}

/** Gives each required site its nearest cell, and each other cell the best site with room. False if some go without. */
function shareOutSites(problem: Problem, { points, ranges, centerOf }: Cells): boolean {
  const { space, rule, openSites, count } = problem;
  const cells: Int32Array[] = [];
  const cellOf = new Int32Array(space.size).fill(-1);
  for (const block of ranges) {
    for (let i = 0; i < block.length; i += 2) {
      for (let j = block[i]; j < block[i + 1]; j++) cellOf[points[j]] = cells.length;
      cells.push(points.subarray(block[i], block[i + 1]));
    }
  }
  centerOf.fill(LEFT_OUT);
  const ledger = Ledger.ofSites(rule, space.siteCount);
  const found = new Neighbours();
  const isWaiting = (cell: Int32Array | undefined): cell is Int32Array => !!cell && centerOf[cell[0]] === LEFT_OUT;
  const tryToJoin = (cell: Int32Array | undefined, site: number): boolean => {
    if (!isWaiting(cell) || (count && ledger.isQuorate(site))) return false;
    for (const point of cell) ledger.add(site, point);
    const fits = ledger.isQuorate(site) && !ledger.isOverfull(site);
    for (const point of cell) {
      if (fits) centerOf[point] = site;
      else ledger.remove(site, point);
    }
    return fits;
  };
  /** Offers ever more of the nearest candidates until one is accepted. */
  const offer = (total: number, query: (count: number) => void, accept: (id: number) => boolean): boolean => {
    for (let wanted = 1; wanted < 4 * total; wanted *= 4) {
      query(wanted);
      found.sort();
      if (found.ids.subarray(0, found.length).some(accept)) return true;
    }
    return false;
  };

  let failures = 0;
  for (const site of openSites) {
    const nearest = (count: number): void => space.nearestPoints(site, Infinity, count, found);
    failures += +!offer(space.size, nearest, (point) => tryToJoin(cells[cellOf[point]], site));
  }
  for (const cell of cells.filter(isWaiting)) {
    const central = (count: number): void => space.centralSites(cell, 0, cell.length, count, found);
    failures += +!offer(space.siteCount, central, (site) => tryToJoin(cell, site));
    if (failures > 0 && cells.length > space.siteCount) break;
  }
  return failures === 0;
}
