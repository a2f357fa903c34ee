// Free centers in the plane. Only the largest sets that fit in a disk matter, and there are finitely many of those.
import { groupBy } from "../arrays.js";
import { smallestBall } from "../geometry/enclosing-ball.js";
import { LEFT_OUT, type Problem } from "../model/problem.js";
import { ANY_COUNT } from "../rule/count.js";
import { restrictRule } from "../rule/rule.js";
import { mostClusters } from "../rule/totals.js";
import { Neighbours } from "../space/neighbours.js";
import type { Space } from "../space/space.js";
import { hasCoordinates, type VectorSpace } from "../space/vector-space.js";
import type { Candidate, Catalogue, Centers } from "./centers.js";

/** Radii closer than this share count as tied. A bound is given that much lower, so that it is true as it stands. */
const TIE = 1e-11;

/** Widens every length and angle beyond its rounding, so that no set that fits is missed. Far less than `TIE`. */
const WIDENING = 1e-14;

const TURN = 2 * Math.PI;

export function isPlanar(space: Space): boolean {
  return hasCoordinates(space) && space.data.embedding.metric === "euclidean" && space.dims <= 2;
}

/** Needs a planar space. */
export function diskCenters(problem: Problem<VectorSpace>): Centers {
  const { space } = problem;
  const proved = (target: number) => target * (1 - TIE);
  return {
    measure(centerOf, points, spans) {
      for (const [name, members] of groupBy(points, (point) => centerOf[point])) {
        const span = name === LEFT_OUT ? 0 : smallestBall(space.coords, space.dims, members).radius;
        for (const point of members) spans[point] = span;
      }
    },
    below: (target) => new DiskCatalogue(problem, proved(target)),
    proved,
  };
}

class DiskCatalogue implements Catalogue {
  private readonly byMembers = new Map<string, Candidate[]>();
  private readonly byPoint = new Map<number, Candidate[]>();
  private readonly near = new Neighbours();

  constructor(
    private readonly problem: Problem<VectorSpace>,
    private readonly radius: number,
  ) {}

  around(point: number, pairs: number): Candidate[] | null {
    const known = this.byPoint.get(point);
    if (known) return known;
    const { space } = this.problem;
    // Among m neighbours there are about m² sets to look at.
    const crowd = Math.ceil(2 * Math.sqrt(pairs));
    space.pointsWithin(point, 2 * this.radius * (1 + WIDENING), crowd, this.near);
    if (this.near.length === crowd) return null;
    const near = this.near.ids.slice(0, this.near.length).sort();
    const sets = new Set<bigint>();
    if (this.clustersIn(near) > 0) for (const pivot of near) this.sweep(pivot, near, point, sets);
    space.work += 8 * near.length ** 2;
    const found = this.largest(sets, near).flatMap((members) => this.candidatesOf(members));
    this.byPoint.set(point, found);
    return found;
  }

  /** Listing disks costs too much to do for all points at once. */
  all(): null {
    return null;
  }

  at(): Candidate {
    return { site: -1, members: () => new Int32Array(0) };
  }

  /**
   * A disk can slide until a point of its set is on the boundary. So turn the disk about each such pivot: every other
   * point is inside during one range of angles. Adds the sets that hold `wanted`, as bits that stand for `near`.
   */
  private sweep(pivot: number, near: Int32Array, wanted: number, sets: Set<bigint>): void {
    const { coords, dims } = this.problem.space;
    const events: { angle: number; enters: number; bit: bigint }[] = [];
    let inside = 0n;
    near.forEach((point, i) => {
      const bit = 1n << BigInt(i);
      const dx = coords[point * dims] - coords[pivot * dims];
      const dy = dims === 2 ? coords[2 * point + 1] - coords[2 * pivot + 1] : 0;
      const cosine = (Math.hypot(dx, dy) / 2 / this.radius) * (1 - WIDENING);
      if (dx === 0 && dy === 0) inside |= bit;
      else if (cosine <= 1) {
        const half = Math.acos(cosine) + WIDENING;
        const start = (Math.atan2(dy, dx) - half + TURN) % TURN;
        const end = (start + 2 * half) % TURN;
        if (end < start) inside |= bit;
        events.push({ angle: start, enters: 1, bit }, { angle: end, enters: 0, bit });
      }
    });
    events.sort((a, b) => a.angle - b.angle || b.enters - a.enters);
    const wantedBit = 1n << BigInt(near.indexOf(wanted));
    if (inside & wantedBit) sets.add(inside);
    events.forEach(({ enters, bit }, i) => {
      inside ^= bit;
      if (enters && !events[i + 1]?.enters && inside & wantedBit) sets.add(inside);
    });
  }

  /** The members of the sets that lie in no other. As numbers, a set's supersets are all larger than it. */
  private largest(sets: Set<bigint>, near: Int32Array): Int32Array[] {
    const kept: bigint[] = [];
    for (const set of [...sets].sort((a, b) => (a < b ? 1 : -1))) {
      if (!kept.some((other) => (other & set) === set)) kept.push(set);
    }
    return kept.map((set) => near.filter((_, i) => (set >> BigInt(i)) & 1n));
  }

  /** Two clusters in one disk could merge, unless a constraint forbids it. Then the disk is offered once for each. */
  private candidatesOf(members: Int32Array): Candidate[] {
    const { rule, adjacency, count = ANY_COUNT } = this.problem;
    const mayMerge = !rule.capped && !adjacency && count.least <= 1;
    const key = members.join();
    let copies = this.byMembers.get(key);
    if (!copies) {
      const length = Math.min(this.clustersIn(members), mayMerge ? 1 : count.most);
      copies = Array.from({ length }, () => ({ site: -1, members: () => members }));
      this.byMembers.set(key, copies);
    }
    return copies;
  }

  private clustersIn(points: Int32Array): number {
    return mostClusters(restrictRule(this.problem.rule, points), points.length);
  }
}
