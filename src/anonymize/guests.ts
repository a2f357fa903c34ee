import { isQuantity } from "./attributes.js";
import { spreadOf } from "./features.js";
import { type Clusters, middlesOf } from "./publish.js";
import type { Request } from "./request.js";
import { type Arrangement, GUEST, recordsWith } from "./strata.js";

/** A guest looks at no more clusters than this, evenly spread over its stratum. */
const MOST_CANDIDATES = 4096;

/** Labels each guest with the cluster that is nearest by the values that it has, and counts it in `sizes`. */
export function placeGuests(request: Request, { fates, keys }: Arrangement, clusters: Clusters, sizes: Float64Array) {
  const guests = recordsWith(fates, GUEST);
  if (guests.length === 0) return;
  const { members, offsets, labels, records } = clusters;
  const gaps = request.attributes.map((attribute): ((guest: number, cluster: number) => number) => {
    if (!isQuantity(attribute)) {
      return (guest, cluster) => Number(attribute.codes[guest] !== attribute.codes[members[offsets[cluster]]]);
    }
    const { scale } = spreadOf(attribute.values, records);
    const means = middlesOf(attribute, clusters, "mean");
    return (guest, cluster) => ((attribute.values[guest] - means[cluster]) * scale) ** 2 || 0;
  });
  const hostsByKey = new Map(Array.from(guests, (guest) => [keys[guest], [] as number[]]));
  for (const cluster of sizes.keys()) hostsByKey.get(keys[members[offsets[cluster]]])?.push(cluster);
  for (const guest of guests) {
    const hosts = hostsByKey.get(keys[guest]) ?? [];
    const stride = Math.ceil(hosts.length / MOST_CANDIDATES);
    let [nearest, least] = [hosts[0], Infinity];
    for (let i = 0; i < hosts.length; i += stride) {
      const distance = gaps.reduce((sum, gap) => sum + gap(guest, hosts[i]), 0);
      if (distance < least) [nearest, least] = [hosts[i], distance];
    }
    labels[guest] = nearest;
    sizes[nearest]++;
  }
}
