/** Room in each cluster for members that join it. */
const SPARE_SLOTS: i32 = 8;

/** A small excess would cost too little to be mended, so the penalty is counted from this share of the limit. */
const PENALTY_FROM: f64 = 0.8;

/** Members beyond this place in their cluster are never chosen. Only twins make clusters that large. */
const LAST_PLACE: i32 = 255;

/**
 * Which member is the best is a coin toss to the processor, so members are compared without branches, as whole numbers.
 * The bits of positive scores order as the scores do, and the last few give way to the member's place.
 */
function rankOf(score: f64, place: i32): i64 {
  return (reinterpret<i64>(score) & ~i64(LAST_PLACE)) | place;
}

function placeOf(rank: i64): i32 {
  return i32(rank) & LAST_PLACE;
}

/**
 * The clusters of one block, in three dimensions. Cluster c keeps its members, two or more, and their coordinates in the
 * slots `[start[c], start[c] + size[c])`, with its center first. Distances are those of the library's spaces, to the bit.
 */
export class Tray {
  readonly start: StaticArray<i32>;
  readonly size: StaticArray<i32>;
  readonly members: StaticArray<i32>;
  /** Three for each slot. */
  readonly coords: StaticArray<f64>;
  // As of each cluster's last `recenter`:
  readonly centroids: StaticArray<f64>;
  /** From the centroid to the farthest member. */
  readonly extent: StaticArray<f64>;
  readonly cost: StaticArray<f64>;
  /** The place in the cluster of a member beyond the limit, or 0. */
  readonly stray: StaticArray<i32>;

  /** A distance costs itself, and `penalty` times its excess over `limit`. */
  constructor(
    readonly count: i32,
    points: i32,
    private readonly limit: f64,
    private readonly penalty: f64,
  ) {
    const slots = points + SPARE_SLOTS * count;
    this.start = new StaticArray<i32>(count + 1);
    this.size = new StaticArray<i32>(count);
    this.members = new StaticArray<i32>(slots);
    this.coords = new StaticArray<f64>(3 * slots);
    this.centroids = new StaticArray<f64>(3 * count);
    this.extent = new StaticArray<f64>(count);
    this.cost = new StaticArray<f64>(count);
    this.stray = new StaticArray<i32>(count);
  }

  /** Clusters are loaded in order. This one has the rows `[first, end)` of `coords`, and may grow to `most` members. */
  load(cluster: i32, coords: StaticArray<f64>, first: i32, end: i32, center: i32, most: i32): void {
    const start = this.start[cluster];
    this.size[cluster] = end - first;
    this.start[cluster + 1] = start + max(end - first, min(most, end - first + SPARE_SLOTS));
    for (let row = first, slot = start; row < end; row++, slot++) {
      this.members[slot] = row;
      for (let axis = 0; axis < 3; axis++) this.coords[3 * slot + axis] = coords[3 * row + axis];
    }
    this.swap(start, start + center - first);
  }

  /** Of the member in one slot, if the member in another were its center. */
  @inline
  costAt(slot: i32, center: i32): f64 {
    const coords = this.coords;
    const x = coords[3 * slot] - coords[3 * center];
    const y = coords[3 * slot + 1] - coords[3 * center + 1];
    const z = coords[3 * slot + 2] - coords[3 * center + 2];
    const distance = sqrt(x * x + y * y + z * z);
    return distance > this.limit ? distance + this.penalty * (distance - PENALTY_FROM * this.limit) : distance;
  }

  /** The slot of the member that lies farthest towards another cluster's center, or of the stray. */
  @inline
  offer(cluster: i32, other: i32, prefersStray: bool): i32 {
    const coords = this.coords;
    const size = min(this.size[cluster], LAST_PLACE + 1);
    const stray = this.stray[cluster];
    if (stray > 0 && prefersStray && stray < size) return this.start[cluster] + stray;
    const from = 3 * this.start[cluster];
    const to = 3 * this.start[other];
    const x = coords[to] - coords[from];
    const y = coords[to + 1] - coords[from + 1];
    const z = coords[to + 2] - coords[from + 2];
    // From as far behind the center as the other is ahead, which keeps the scores positive.
    const origin = (coords[from] - x) * x + (coords[from + 1] - y) * y + (coords[from + 2] - z) * z;
    let best = i64.MIN_VALUE;
    for (let place = 1, at = from + 3; place < size; place++, at += 3) {
      best = max(best, rankOf(coords[at] * x + coords[at + 1] * y + coords[at + 2] * z - origin, place));
    }
    return this.start[cluster] + placeOf(best);
  }

  /** Tries the two other members that are nearest the centroid as the center. */
  recenter(cluster: i32): void {
    const coords = this.coords;
    const first = this.start[cluster];
    const size = this.size[cluster];
    let x: f64 = 0;
    let y: f64 = 0;
    let z: f64 = 0;
    for (let at = 3 * first; at < 3 * (first + size); at += 3) {
      x += coords[at];
      y += coords[at + 1];
      z += coords[at + 2];
    }
    this.centroids[3 * cluster] = x /= size;
    this.centroids[3 * cluster + 1] = y /= size;
    this.centroids[3 * cluster + 2] = z /= size;
    const none = rankOf(Infinity, 0);
    let nearest = none;
    let second = none;
    let farthest: i64 = 0;
    for (let place = 0, at = 3 * first; place < size; place++, at += 3) {
      const dx = coords[at] - x;
      const dy = coords[at + 1] - y;
      const dz = coords[at + 2] - z;
      const rank = rankOf(dx * dx + dy * dy + dz * dz, place & LAST_PLACE);
      const candidate = select(rank, none, place > 0);
      farthest = max(farthest, rank);
      second = min(second, max(nearest, candidate));
      nearest = min(nearest, candidate);
    }
    this.extent[cluster] = sqrt(reinterpret<f64>(farthest & ~i64(LAST_PLACE)));
    this.centerAtBest(cluster, first + placeOf(nearest), first + placeOf(second));
  }

  private centerAtBest(cluster: i32, a: i32, b: i32): void {
    const first = this.start[cluster];
    const end = first + this.size[cluster];
    let atFirst: f64 = 0;
    let atA: f64 = 0;
    let atB: f64 = 0;
    let stray = 0;
    for (let slot = first; slot < end; slot++) {
      const cost = this.costAt(slot, first);
      if (cost > this.limit) stray = slot - first;
      atFirst += cost;
      atA += this.costAt(slot, a);
      atB += this.costAt(slot, b);
    }
    const least = min(atFirst, min(atA, atB));
    this.cost[cluster] = least;
    this.stray[cluster] = stray;
    if (least < atFirst) this.swap(first, least === atA ? a : b);
  }

  swap(a: i32, b: i32): void {
    const member = this.members[a];
    this.members[a] = this.members[b];
    this.members[b] = member;
    const coords = this.coords;
    for (let axis = 0; axis < 3; axis++) {
      const value = coords[3 * a + axis];
      coords[3 * a + axis] = coords[3 * b + axis];
      coords[3 * b + axis] = value;
    }
  }

  /** How many more members a cluster may take. */
  room(cluster: i32): i32 {
    return this.start[cluster + 1] - this.start[cluster] - this.size[cluster];
  }

  transfer(from: i32, slot: i32, to: i32): void {
    this.swap(slot, this.start[to] + this.size[to]);
    this.size[to] += 1;
    this.size[from] -= 1;
    this.swap(slot, this.start[from] + this.size[from]);
  }

  totalCost(): f64 {
    let total: f64 = 0;
    for (let cluster = 0; cluster < this.count; cluster++) if (this.size[cluster] > 0) total += this.cost[cluster];
    return total;
  }
}
