import { Ledger } from "../rule/ledger.js";
import { LEAF_SIZE, NODE_WIDTH } from "../space/kd-tree.js";
import { VectorSpace } from "../space/vector-space.js";
import { LEFT_OUT, type Problem } from "./problem.js";

/** Merges clusters whose centers share a position, in place, unless the rule or a required site keeps them apart. */
export function mergeTwinCenters({ space, rule, openSites }: Problem, centerOf: Int32Array): void {
  if (!(space instanceof VectorSpace)) return;
  const isOpen = new Uint8Array(space.siteCount);
  for (let point = 0; point < centerOf.length; point++) if (centerOf[point] !== LEFT_OUT) isOpen[centerOf[point]] = 1;
  const families = findTwins(space, isOpen);
  if (families.length === 0) return;

  const ledger = new Ledger(rule, rule.capped ? space.siteCount : 0);
  for (let point = 0; rule.capped && point < centerOf.length; point++) {
    if (centerOf[point] !== LEFT_OUT) ledger.add(centerOf[point], point);
  }
  const required = new Set(openSites);
  /** One more than the site that takes over from each; 0 if none does. */
  const heirs = new Int32Array(space.siteCount);
  for (const family of families) {
    family.sort((a, b) => +required.has(b) - +required.has(a));
    const kept: number[] = [];
    for (const site of family) {
      const heir = required.has(site)
        ? undefined
        : kept.slice(-LEAF_SIZE).find((other) => ledger.tryToMerge(other, site));
      if (heir === undefined) kept.push(site);
      else heirs[site] = heir + 1;
    }
  }
  for (let point = 0; point < centerOf.length; point++) {
    if (heirs[centerOf[point]] > 0) centerOf[point] = heirs[centerOf[point]] - 1;
  }
}

/** The sets of open sites that share a position. The tree never parts equal points, so each lies within one leaf. */
function findTwins({ siteTree, siteCoords, dims }: VectorSpace, isOpen: Uint8Array): number[][] {
  const { nodes } = siteTree.data;
  const coincide = (a: number, b: number): boolean => {
    for (let axis = 0; axis < dims; axis++)
      if (siteCoords[a * dims + axis] !== siteCoords[b * dims + axis]) return false;
    return true;
  };
  const families = new Map<number, number[]>();
  const distinct = new Int32Array(LEAF_SIZE);
  for (let at = 0; at < nodes.length; at += NODE_WIDTH) {
    for (let site = nodes[at], count = 0; nodes[at + 2] === 0 && site < nodes[at + 1]; site++) {
      if (!isOpen[site]) continue;
      let i = 0;
      while (i < count && !coincide(distinct[i], site)) i++;
      if (i === count) distinct[count++] = site;
      else if (families.has(distinct[i])) families.get(distinct[i])?.push(site);
      else families.set(distinct[i], [distinct[i], site]);
    }
  }
  return [...families.values()];
}
