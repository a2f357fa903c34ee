import { InputError } from "../errors.js";
import type { DistanceMatrix, DistancePairs } from "../types.js";
import { type Distances, isIndex, range, type Selection, TOLERANCE } from "./distances.js";

/** The caller's own distances. Nothing here assumes symmetry or the triangle inequality. */
export class OwnDistances implements Distances {
  readonly pointCount: number;
  readonly siteCount: number;
  readonly selfCentered: boolean;
  private readonly matrix?: DistanceMatrix["matrix"];
  /** With long form: for each point, the distance to each site that can serve it. */
  private readonly listed: Map<number, number>[] = [];

  constructor(input: DistanceMatrix | DistancePairs) {
    if ("matrix" in input) {
      this.matrix = input.matrix;
      this.pointCount = input.matrix.length;
      this.siteCount = input.siteCount ?? input.matrix[0]?.length ?? 0;
      this.selfCentered = input.siteCount === undefined && this.siteCount === this.pointCount;
      this.checkMatrix(input.matrix);
    } else {
      this.pointCount = input.pointCount;
      this.siteCount = input.siteCount ?? input.pointCount;
      this.selfCentered = input.siteCount === undefined;
      this.listPairs(input.pairs);
    }
  }

  between(point: number, site: number): number {
    return this.matrix ? this.matrix[point][site] : (this.listed[point].get(site) ?? Infinity);
  }

  /** The sites that can serve a point. */
  sitesFor(point: number): number[] {
    const sites = this.matrix ? range(this.siteCount) : [...this.listed[point].keys()];
    return sites.filter((site) => this.between(point, site) < Infinity);
  }

  slack(length: number): number {
    return length < Infinity ? TOLERANCE * length : 0;
  }

  sumNear(around: Selection, among: Selection, reach: number, amountOf: (index: number) => number): Float64Array {
    const aroundPoints = around.side === "points";
    const [points, sites] = aroundPoints ? [around.indices, among.indices] : [among.indices, around.indices];
    const placeOfSite = new Map(sites.map((site, place) => [site, place]));
    const sums = new Float64Array(around.indices.length);
    points.forEach((point, placeOfPoint) => {
      for (const site of this.matrix ? sites : this.listed[point].keys()) {
        if (!(this.between(point, site) < reach)) continue;
        const place = placeOfSite.get(site);
        if (place === undefined) continue;
        if (aroundPoints) sums[placeOfPoint] += amountOf(site);
        else sums[place] += amountOf(point);
      }
    });
    return sums;
  }

  private checkMatrix(matrix: DistanceMatrix["matrix"]): void {
    for (let point = 0; point < this.pointCount; point++) {
      const row = matrix[point];
      if (row?.length !== this.siteCount) {
        throw new InputError(`Row ${point} of the matrix has ${row?.length} distances; it needs ${this.siteCount}.`);
      }
      for (let site = 0; site < row.length; site++) checkDistance(row[site], point, site);
    }
  }

  private listPairs({ point, center, distance }: DistancePairs["pairs"]): void {
    for (let i = 0; i < this.pointCount; i++) this.listed.push(new Map(this.selfCentered ? [[i, 0]] : []));
    for (let i = 0; i < point.length; i++) {
      if (!isIndex(point[i], this.pointCount) || !isIndex(center[i], this.siteCount)) {
        throw new InputError(`Pair ${i} joins point ${point[i]} and center ${center[i]}, and one does not exist.`);
      }
      checkDistance(distance[i], point[i], center[i]);
      this.listed[point[i]].set(center[i], Math.min(distance[i], this.between(point[i], center[i])));
    }
  }
}

function checkDistance(distance: number, point: number, site: number): void {
  if (typeof distance === "number" && distance >= 0) return;
  throw new InputError(`The distance from point ${point} to center ${site} is ${distance}; it must be 0 or more.`);
}
