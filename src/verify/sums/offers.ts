import { OwnDistances } from "../own-distances.js";
import { Positions } from "../positions.js";
import { type BallTree, ballTreeOf } from "./ball-tree.js";
import type { SumClaim } from "./claim.js";
/** A point that a site could take, with its cost there less its price. */
export interface Offer {
  place: number;
  loss: number;
}

/** Lists the points whose loss at a site is below `bonus` times their size, and perhaps others. */
export type Lister = (site: number, bonus: number) => Offer[];

/** What the points of a claim cost at its sites. None is served from farther than `reach`. */
export class Market {
  private readonly tree?: BallTree;
  /** With own distances: the places of the points that each site can serve. */
  private readonly served = new Map<number, number[]>();
  /** Every cost is a whole number. */
  readonly isWhole: boolean;

  constructor(
    private readonly claim: SumClaim,
    private readonly reach: number,
  ) {
    const { request, points, weightOf } = claim;
    const { distances } = request;
    let isWhole = distances instanceof OwnDistances && points.every((point) => Number.isInteger(weightOf(point)));
    if (distances instanceof Positions) this.tree = ballTreeOf(distances, points);
    for (const [place, point] of points.entries()) {
      for (const site of distances instanceof OwnDistances ? distances.sitesFor(point) : []) {
        if (request.options.groups && request.options.groups[site] !== request.options.groups[point]) continue;
        isWhole &&= Number.isInteger(distances.between(point, site));
        if (!this.served.get(site)?.push(place)) this.served.set(site, [place]);
      }
    }
    this.isWhole = isWhole;
  }

  /** Infinity if the site may not serve the point. */
  costOf(place: number, site: number): number {
    const { request, points, weightOf, isSquared } = this.claim;
    const length = request.distances.between(points[place], site);
    return length > this.reach || length === Infinity
      ? Infinity
      : weightOf(points[place]) * (isSquared ? length * length : length);
  }

  listerAt(prices: readonly number[]): Lister {
    const { tree, served } = this;
    const { request, points, weightOf, demands, isSquared } = this.claim;
    const sizeAt = (place: number): number => demands[0].amountOf(points[place]);
    const [topPrices, topSizes] = [(place: number) => prices[place], sizeAt].map((valueAt) =>
      tree?.topsOf((place) => (valueAt(place) > 0 ? valueAt(place) / weightOf(points[place]) : 0)),
    );
    return (site, bonus) => {
      const offers: Offer[] = [];
      const visit = (place: number): void => {
        const loss = this.costOf(place, site) - prices[place];
        if (loss < (bonus === Infinity ? bonus : bonus * sizeAt(place))) offers.push({ place, loss });
      };
      const reachOf = (ball: number): number => {
        if (bonus === Infinity || !topPrices || !topSizes) return this.reach;
        const cost = topPrices[ball] + (bonus > 0 ? bonus * topSizes[ball] : 0);
        return Math.min(this.reach, isSquared ? Math.sqrt(cost) : cost);
      };
      if (tree) tree.search((point) => request.distances.between(point, site), reachOf, visit);
      else served.get(site)?.forEach(visit);
      return offers;
    };
  }
}
