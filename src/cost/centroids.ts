import type { ClusterLists } from "../model/cluster-lists.js";
import { type Coordinates, toDegrees } from "../space/embedding.js";
import type { VectorSpace } from "../space/vector-space.js";

/** In the user's units. A linear map keeps a mean, so `standardize` need not be undone. */
export function locateCentroids(space: VectorSpace, lists: ClusterLists, { coords, dims }: Coordinates): Float64Array {
  const { order } = space.pointTree.data;
  const { sites, offsets, members } = lists;
  if (space.data.embedding.metric !== "haversine") {
    return meansOf(
      coords,
      dims,
      offsets,
      members.map((point) => order[point]),
    );
  }
  const means = meansOf(space.coords, 3, offsets, members);
  const centroids = new Float64Array(2 * sites.length);
  for (const [cluster, member] of sites.entries()) {
    // Where the centroid is a member's own place, the way back from a vector to degrees would only add rounding.
    const isOwn = space.between(member, means, cluster) === 0;
    const at = 2 * order[member];
    const position = isOwn ? [coords[at], coords[at + 1]] : toDegrees(means.subarray(3 * cluster, 3 * cluster + 3));
    centroids.set(position, 2 * cluster);
  }
  return centroids;
}

/** Sums offsets from a first member, so equal values give exactly that value, and a common offset costs no digits. */
export function meansOf(
  coords: ArrayLike<number>,
  dims: number,
  offsets: Int32Array,
  members: Int32Array,
): Float64Array {
  const means = new Float64Array((offsets.length - 1) * dims);
  for (let cluster = 0; cluster + 1 < offsets.length; cluster++) {
    const start = offsets[cluster];
    const end = offsets[cluster + 1];
    for (let axis = 0; axis < dims; axis++) {
      const origin = coords[members[start] * dims + axis];
      let sum = 0;
      for (let i = start + 1; i < end; i++) sum += coords[members[i] * dims + axis] - origin;
      means[cluster * dims + axis] = origin + sum / (end - start);
    }
  }
  return means;
}
