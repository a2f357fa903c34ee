import { Quorums } from "../bounds/quorums.js";
import { justBelow } from "../geometry/floats.js";
import { LEFT_OUT, type Problem } from "../model/problem.js";
import { Neighbours } from "../space/neighbours.js";

/** A center that has enough within reach for a cluster. */
export interface Candidate {
  /** −1 if it is free. */
  readonly site: number;
  /** All points within its reach. */
  members(): Int32Array;
}

/** The candidates for one radius. Each is always the same object. */
export interface Catalogue {
  /** All that reach a point, or null if they may be too many for a subproblem of `pairs` members in all. */
  around(point: number, pairs: number): Candidate[] | null;
  /** Every candidate, or null if they may have more than `pairs` members in all. */
  all(pairs: number): Candidate[] | null;
  /** The center of an existing cluster, whether or not it has enough within reach. */
  at(center: number): Candidate;
}

/** Where centers may lie. With free centers, `centerOf` names each cluster after one of its members. */
export interface Centers {
  /** Sets the *span* of these points, which make whole clusters: the radius that each needs, or 0 if it is left out. */
  measure(centerOf: Int32Array, points: Int32Array, spans: Float64Array): void;
  /** Clusters of these candidates have spans below `target`. */
  below(target: number): Catalogue;
  /** What is proved if those candidates allow no clustering: `target` itself, unless rounding takes a margin. */
  proved(target: number): number;
}

/** Centers at the sites of a space. Every comparison is of the space's own distances, so ties need no margin. */
export function siteCenters(problem: Problem): Centers {
  const { space } = problem;
  const quorums = new Quorums(problem);
  return {
    measure(centerOf, points, spans) {
      for (const point of points)
        spans[point] = centerOf[point] === LEFT_OUT ? 0 : space.distance(point, centerOf[point]);
    },
    below: (target) => new SiteCatalogue(problem, quorums, justBelow(target)),
    proved: (target) => target,
  };
}

/** This many sites tell how large the candidates are on average. */
const SAMPLE_SIZE = 256;

class SiteCatalogue implements Catalogue {
  private readonly candidates = new Map<number, Candidate>();
  private readonly eligible = new Map<number, boolean>();
  private readonly sites = new Neighbours();
  private readonly points = new Neighbours();

  constructor(
    private readonly problem: Problem,
    private readonly quorums: Quorums,
    private readonly limit: number,
  ) {}

  around(point: number, pairs: number): Candidate[] | null {
    const { sites } = this;
    this.problem.space.nearestSites(point, this.limit, pairs, sites);
    if (sites.length === pairs) return null;
    const found: Candidate[] = [];
    for (let i = 0; i < sites.length; i++) if (this.isEligible(sites.ids[i])) found.push(this.at(sites.ids[i]));
    return found;
  }

  all(pairs: number): Candidate[] | null {
    const { space } = this.problem;
    const stride = Math.ceil(space.siteCount / SAMPLE_SIZE);
    let estimate = 0;
    for (let site = 0; site < space.siteCount && estimate <= pairs; site += stride) {
      space.pointsWithin(site, this.limit, pairs, this.points);
      estimate += stride * this.points.length;
    }
    return estimate > pairs ? null : Array.from({ length: space.siteCount }, (_, site) => this.at(site));
  }

  at(site: number): Candidate {
    let candidate = this.candidates.get(site);
    if (!candidate) {
      let members: Int32Array | undefined;
      candidate = { site, members: () => (members ??= this.nearestFirst(site)) };
      this.candidates.set(site, candidate);
    }
    return candidate;
  }

  private isEligible(site: number): boolean {
    let isEligible = this.eligible.get(site);
    if (isEligible === undefined) {
      isEligible = this.quorums.isEligible(site, this.limit);
      this.eligible.set(site, isEligible);
    }
    return isEligible;
  }

  private nearestFirst(site: number): Int32Array {
    const { points } = this;
    this.problem.space.pointsWithin(site, this.limit, Infinity, points);
    points.sort();
    return points.ids.slice(0, points.length);
  }
}
