// What the search for regions minimises once the constraints and the radius are settled, on one level of the map.
import type { Vectors } from "../../cost/centroid-cost.js";
import type { PairCost } from "../../cost/pair-cost.js";
import type { Ruler } from "../../cost/site-cost.js";
import type { Space } from "../../space/space.js";
import type { VectorSpace } from "../../space/vector-space.js";
import type { Level } from "./level.js";

/** A unit of distance at the rim costs this many more. That grows with the eighth power, up to a ratio to the rim. */
const RIM_COST = 100;
const OUTER_RIM = 1.3;

/** The objective's cost, and more near a rim. An infinite distance is left to the penalties. */
export class RimCost implements PairCost {
  private inverseRim = 0;

  constructor(private readonly plain: PairCost) {}

  of(area: number, site: number, distance: number): number {
    if (distance === Infinity) return 0;
    const ratio = Math.min(distance * this.inverseRim, OUTER_RIM);
    const fourth = ratio * ratio * (ratio * ratio);
    return this.plain.of(area, site, distance) * (1 + RIM_COST * fourth * fourth);
  }

  mostGain(): number {
    return Infinity;
  }

  /** Makes distances near this one cost much more, which leaves regions room to give way. */
  avoid(rim: number): void {
    this.inverseRim = rim > 0 ? 1 / rim : 0;
  }

  forgetRim(): void {
    this.inverseRim = 0;
  }
}

/** Measures an area from its middle point, with a margin for its extent. */
export function rulerOf(space: Space, { points, margins }: Level): Ruler {
  const distance = (area: number, site: number): number => space.distance(points[area], site) + margins[area];
  return {
    isMetric: false,
    selfCentered: space.selfCentered,
    work: 0,
    distance,
    distancesTo(site, areas, start, end, into) {
      for (let i = start; i < end; i++) into[i - start] = distance(areas[i], site);
    },
    indexSites(sites) {
      const index = space.indexSites(sites);
      return { nearest: (area, ...query) => index.nearest(points[area], ...query) };
    },
  };
}

/** The centroid of each area, measured from the first point so that a common offset costs no digits. */
export function vectorsOf({ coords, dims }: VectorSpace, { size, areaOf, counts }: Level): Vectors {
  const means = new Float64Array(size * dims);
  for (const [point, area] of areaOf.entries()) {
    for (let axis = 0; axis < dims; axis++)
      means[area * dims + axis] += (coords[point * dims + axis] - coords[axis]) / counts[area];
  }
  return { coords: means, dims, masses: counts };
}
