// A cover in one pass, for where a search over all sites would be too large.
import { LEFT_OUT, type Problem } from "../model/problem.js";
import { allocate } from "../parallel/memory.js";
import type { Steps } from "../parallel/steps.js";
import { Ledger } from "../rule/ledger.js";
import { Neighbours } from "../space/neighbours.js";

const SITES_TRIED = 12;
const POINTS_PER_STEP = 1 << 12;

/** Each point that is not yet served opens the nearby site that would serve most others. Some may stay left out. */
export function* coverGreedily({ space, rule }: Problem, limit: number): Steps<Int32Array> {
  const centerOf = allocate(Int32Array, space.size).fill(LEFT_OUT);
  const isOpen = new Uint8Array(space.siteCount);
  const [around, ball, ledger] = [new Neighbours(), new Neighbours(), new Ledger(rule, 1)];
  const freeIn = (site: number): Int32Array => {
    space.pointsWithin(site, limit, Infinity, ball);
    return ball.ids.subarray(0, ball.length).filter((point) => centerOf[point] === LEFT_OUT);
  };
  for (let point = 0; point < space.size; point++) {
    if (point % POINTS_PER_STEP === 0) yield { stage: "seed", fraction: point / space.size };
    if (centerOf[point] !== LEFT_OUT) continue;
    space.nearestSites(point, limit, Infinity, around);
    // Under a maximum, a center that is served already would have to leave a cluster that counts on it.
    const sites = around.ids
      .subarray(0, around.length)
      .filter((site) => !isOpen[site] && !(space.selfCentered && centerOf[site] !== LEFT_OUT));
    const tried = sites.filter((_, i) => i % Math.ceil(sites.length / SITES_TRIED) === 0);
    const gains = tried.map((site) => freeIn(site).length);
    const site = tried[gains.indexOf(Math.max(...gains))];
    if (site === undefined) continue;
    // Points come in the tree's order, so those that are earliest have the fewest chances left.
    const wanted = new Set([...(space.selfCentered ? [site] : []), point, ...freeIn(site).sort()]);
    const members: number[] = [];
    ledger.seat(0, site);
    ledger.clear(0);
    for (const member of wanted) {
      if (!ledger.canTake(0, member)) continue;
      ledger.add(0, member);
      members.push(member);
    }
    if (!ledger.isQuorate(0) || (space.selfCentered && members[0] !== site)) continue;
    isOpen[site] = 1;
    for (const member of members) centerOf[member] = site;
  }
  return centerOf;
}
