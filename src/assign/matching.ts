// Maximum flow from sites to points, by Dinic's algorithm. The graph is never built: a site's edges are a ball query.
import { WORK_BETWEEN_PAUSES } from "../geometry/vectors.js";
import { LEFT_OUT } from "../model/problem.js";
import { runSync, type Steps } from "../parallel/steps.js";
import { Neighbours } from "../space/neighbours.js";
import type { Space } from "../space/space.js";
import type { Progress } from "../types.js";

/**
 * The site of each point, or a Hall set: sites that together have too few points within the limit. In a self-centered
 * space the points of other sites do not count, which matters only if sites are within the limit of each other.
 */
export type Filling = { centerOf: Int32Array } | { starved: Int32Array };

/** Gives each of the distinct `sites` exactly `minSize` points within `limit`. The other points are LEFT_OUT. */
export function fillCenters(space: Space, sites: Int32Array, limit: number, minSize: number): Filling {
  const owners = new Int32Array(space.size).fill(LEFT_OUT);
  const found = new Neighbours();
  for (let slot = 0; space.selfCentered && slot < sites.length; slot++) owners[sites[slot]] = slot;
  for (let slot = 0; slot < sites.length; slot++) {
    space.nearestPoints(sites[slot], limit, minSize, found);
    for (let i = 0, size = space.selfCentered ? 1 : 0; i < found.length && size < minSize; i++) {
      if (owners[found.ids[i]] !== LEFT_OUT) continue;
      owners[found.ids[i]] = slot;
      size++;
    }
  }
  return runSync(topUpCenters(space, sites, limit, minSize, owners));
}

/**
 * The same from a given start, which it consumes: `owners[point]` is a position in `sites`, or LEFT_OUT. Sites keep
 * their surplus unless another needs it.
 */
export function* topUpCenters(
  space: Space,
  sites: Int32Array,
  limit: number,
  minSize: number,
  owners: Int32Array,
): Steps<Filling> {
  const network = new Network(new Balls(space, sites, limit), minSize, owners);
  let needy = Array.from(sites.keys()).filter((slot) => network.isNeedy(slot));
  const neediest = needy.length;
  while (needy.length > 0) {
    const progress = { stage: "flow", fraction: 1 - needy.length / neediest };
    if (!(yield* network.layer(needy, progress))) {
      // What one needy site reaches is a Hall set already, and makes a shorter certificate.
      yield* network.layer([needy[0]], progress);
      return { starved: Int32Array.from(network.reached, (slot) => sites[slot]) };
    }
    for (const slot of needy) {
      while (network.isNeedy(slot) && network.augment(slot)) if (network.isDueToPause()) yield progress;
    }
    needy = needy.filter((slot) => network.isNeedy(slot));
  }
  return { centerOf: owners.map((slot) => (slot === LEFT_OUT ? LEFT_OUT : sites[slot])) };
}

/** The least distance within which `sites` together have `minSize` points for each. Infinity if there is none. */
export function fillingDistance(space: Space, sites: Int32Array, minSize: number): number {
  const needed = sites.length * minSize;
  if (needed === 0) return 0;
  const gaps = new Neighbours();
  space.nearestPoints(sites[0], Infinity, needed, gaps);
  let limit = gaps.length < needed ? Infinity : gaps.keepNearest(needed);
  if (sites.length === 1) return limit;
  const index = space.indexSites(sites);
  const found = new Neighbours();
  gaps.length = 0;
  for (let point = 0; point < space.size; point++) {
    index.nearest(point, limit, 1, found);
    if (found.length > 0) gaps.push(point, found.distances[0]);
    if (gaps.length >= 2 * needed) limit = gaps.keepNearest(needed);
  }
  return gaps.length < needed ? Infinity : gaps.keepNearest(needed);
}

/** The balls of a net in three dimensions overlap less than this, and so are all remembered. */
const CACHED_EDGES_PER_POINT = 16;

/** The points that each site may take. A query always gives the same list, so forgetting one costs only time. */
class Balls {
  private readonly cache: (Int32Array | undefined)[];
  private readonly found = new Neighbours();
  private readonly isPinned: Uint8Array;
  private cachedEdges = 0;

  constructor(
    readonly space: Space,
    readonly sites: Int32Array,
    private readonly limit: number,
  ) {
    this.cache = new Array(sites.length).fill(undefined);
    this.isPinned = new Uint8Array(space.size);
    if (space.selfCentered) for (const site of sites) this.isPinned[site] = 1;
  }

  of(slot: number): Int32Array {
    return this.cache[slot] ?? this.query(slot);
  }

  private query(slot: number): Int32Array {
    const { space, found, isPinned } = this;
    space.pointsWithin(this.sites[slot], this.limit, space.size, found);
    let length = 0;
    for (let i = 0; i < found.length; i++) if (!isPinned[found.ids[i]]) found.ids[length++] = found.ids[i];
    this.cachedEdges += length;
    if (this.cachedEdges > CACHED_EDGES_PER_POINT * space.size) {
      this.cache.fill(undefined);
      this.cachedEdges = length;
    }
    const ball = found.ids.slice(0, length);
    this.cache[slot] = ball;
    return ball;
  }
}

const UNREACHED = -1;

/** The residual network. A site leads to the owners of the points in its ball, and a path ends at a spare point. */
class Network {
  /** The sites that the last layering reached. */
  reached: number[] = [];
  private readonly sizes: Int32Array;
  private readonly levels: Int32Array;
  /** How far each site has got through its ball in this phase. */
  private readonly cursors: Int32Array;
  private readonly path: Int32Array;
  /** The point that each site on the path would take. */
  private readonly taken: Int32Array;
  private pausedAt: number;

  constructor(
    private readonly balls: Balls,
    private readonly minSize: number,
    private readonly owners: Int32Array,
  ) {
    const count = balls.sites.length;
    this.sizes = new Int32Array(count);
    this.levels = new Int32Array(count).fill(UNREACHED);
    this.cursors = new Int32Array(count);
    this.path = new Int32Array(count);
    this.taken = new Int32Array(count);
    this.pausedAt = balls.space.work;
    for (let point = 0; point < owners.length; point++) if (owners[point] !== LEFT_OUT) this.sizes[owners[point]]++;
  }

  isNeedy(slot: number): boolean {
    return this.sizes[slot] < this.minSize;
  }

  isDueToPause(): boolean {
    if (this.balls.space.work - this.pausedAt < WORK_BETWEEN_PAUSES) return false;
    this.pausedAt = this.balls.space.work;
    return true;
  }

  /** Numbers the sites by their steps from the needy ones. Returns whether any spare point is within reach. */
  *layer(needy: readonly number[], progress: Progress): Steps<boolean> {
    for (const slot of this.reached) this.levels[slot] = UNREACHED;
    this.reached = [];
    let shortfall = 0;
    for (const slot of needy) {
      this.reach(slot, 0);
      shortfall += this.minSize - this.sizes[slot];
    }
    let spare = 0;
    for (let head = 0, level = 0; head < this.reached.length; head++) {
      const slot = this.reached[head];
      // Going past the first spare point saves phases, and stopping once there are plenty keeps the search local.
      if (this.levels[slot] > level && spare >= 4 * shortfall) break;
      level = this.levels[slot];
      spare += this.expand(slot);
      if (this.isDueToPause()) yield progress;
    }
    return spare > 0;
  }

  /** Brings one more point to a needy site along rising levels, unless this phase has no such path left. */
  augment(root: number): boolean {
    const { path, taken, owners } = this;
    path[0] = root;
    for (let depth = 0; depth >= 0; ) {
      const point = this.nextEdge(path[depth]);
      if (point < 0) {
        this.levels[path[depth--]] = UNREACHED;
        continue;
      }
      taken[depth] = point;
      if (!this.isSpare(owners[point], path[depth])) {
        path[++depth] = owners[point];
        continue;
      }
      if (owners[point] !== LEFT_OUT) this.sizes[owners[point]]--;
      this.sizes[root]++;
      this.balls.space.work += depth + 1;
      for (; depth >= 0; depth--) owners[taken[depth]] = path[depth];
      return true;
    }
    return false;
  }

  private isSpare(owner: number, taker: number): boolean {
    return owner === LEFT_OUT || (owner !== taker && this.sizes[owner] > this.minSize);
  }

  private reach(slot: number, level: number): void {
    this.levels[slot] = level;
    this.cursors[slot] = 0;
    this.reached.push(slot);
  }

  /** Reaches the owners of the points in a site's ball, and counts the points that are spare. */
  private expand(slot: number): number {
    const ball = this.balls.of(slot);
    let spare = 0;
    for (let i = 0; i < ball.length; i++) {
      const owner = this.owners[ball[i]];
      if (this.isSpare(owner, slot)) spare++;
      if (owner !== LEFT_OUT && this.levels[owner] === UNREACHED) this.reach(owner, this.levels[slot] + 1);
    }
    this.balls.space.work += ball.length;
    return spare;
  }

  /** The next point in a site's ball that is spare or whose owner is one level on, or −1. */
  private nextEdge(slot: number): number {
    const ball = this.balls.of(slot);
    const nextLevel = this.levels[slot] + 1;
    for (let i = this.cursors[slot]; i < ball.length; i++) {
      const owner = this.owners[ball[i]];
      if (!this.isSpare(owner, slot) && this.levels[owner] !== nextLevel) continue;
      this.cursors[slot] = i;
      return ball[i];
    }
    return -1;
  }
}
