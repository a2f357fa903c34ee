import { LEFT_OUT, type Problem, sitesOf } from "../model/problem.js";
import { Ledger } from "../rule/ledger.js";
import { SiteRules } from "../rule/site-rules.js";
import { LEAF_SIZE, NODE_WIDTH } from "../space/kd-tree.js";
import { hasCoordinates, type VectorSpace } from "../space/vector-space.js";

/** Merges clusters whose centers share a position, in place, unless a constraint keeps them apart. */
export function mergeTwinCenters(problem: Problem, centerOf: Int32Array): void {
  const { space, rule } = problem;
  // Two connected clusters need not make a connected one, and where their number is the goal, the bounds are for this one.
  if (!hasCoordinates(space) || problem.adjacency || problem.count?.goal) return;
  const families = findTwins(space, space.selfCentered ? centerOf : markOpenSites(centerOf, space.siteCount));
  if (families.length === 0) return;

  const ledger = Ledger.ofRoom(rule, space.siteCount, centerOf);
  const siteRules = new SiteRules(problem);
  let clusters = sitesOf(space, centerOf).length;
  /** One more than the site that takes over from each; 0 if none does. */
  const heirs = new Int32Array(space.siteCount);
  for (const family of families) {
    family.sort((a, b) => +siteRules.mayClose(a) - +siteRules.mayClose(b));
    const kept: number[] = [];
    for (const site of family) {
      const mayMerge = siteRules.mayClose(site) && siteRules.allows(clusters, clusters - 1);
      const heir = mayMerge ? kept.slice(-LEAF_SIZE).find((other) => ledger.tryToMerge(other, site)) : undefined;
      if (heir === undefined) kept.push(site);
      else {
        heirs[site] = heir + 1;
        clusters--;
      }
    }
  }
  for (let point = 0; point < centerOf.length; point++) {
    if (heirs[centerOf[point]] > 0) centerOf[point] = heirs[centerOf[point]] - 1;
  }
}

function markOpenSites(centerOf: Int32Array, siteCount: number): Int32Array {
  const marks = new Int32Array(siteCount).fill(LEFT_OUT);
  for (const site of centerOf) if (site !== LEFT_OUT) marks[site] = site;
  return marks;
}

/**
 * The sets of open sites that share a position; a site is open if `marks` holds its own number. The tree never parts
 * equal points, so each set lies within one leaf, and an oversized leaf is one position.
 */
function findTwins({ siteTree, siteCoords, dims }: VectorSpace, marks: Int32Array): number[][] {
  const { nodes } = siteTree.data;
  const coincide = (a: number, b: number): boolean => {
    for (let axis = 0; axis < dims; axis++)
      if (siteCoords[a * dims + axis] !== siteCoords[b * dims + axis]) return false;
    return true;
  };
  const families = new Map<number, number[]>();
  const open = new Int32Array(LEAF_SIZE);
  for (let at = 0; at < nodes.length; at += NODE_WIDTH) {
    if (nodes[at + 2] !== 0) continue;
    const start = nodes[at];
    const end = nodes[at + 1];
    if (end - start > LEAF_SIZE) {
      const family: number[] = [];
      for (let site = start; site < end; site++) if (marks[site] === site) family.push(site);
      if (family.length > 1) families.set(family[0], family);
      continue;
    }
    let count = 0;
    for (let site = start; site < end; site++) {
      open[count] = site;
      count += +(marks[site] === site);
    }
    for (let i = 1; i < count; i++) {
      let first = 0;
      while (!coincide(open[first], open[i])) first++;
      if (first < i) families.set(open[first], [...(families.get(open[first]) ?? [open[first]]), open[i]]);
    }
  }
  return [...families.values()];
}
