// The constraint that each cluster is connected in a graph of neighbours.

/** The neighbours of point p are `targets[offsets[p]..offsets[p + 1])`. Each link is listed once at either end. */
export interface Graph {
  readonly offsets: Int32Array;
  readonly targets: Int32Array;
}

/** The graph with the links that `forEachLink` gives, in any direction and any number of times. Loops are dropped. */
export function buildGraph(size: number, forEachLink: (link: (a: number, b: number) => void) => void): Graph {
  const ends = new Int32Array(size + 1);
  forEachLink((a, b) => {
    ends[a + 1]++;
    ends[b + 1]++;
  });
  for (let point = 0; point < size; point++) ends[point + 1] += ends[point];
  const listed = new Int32Array(ends[size]);
  forEachLink((a, b) => {
    listed[ends[a]++] = b;
    listed[ends[b]++] = a;
  });
  const offsets = new Int32Array(size + 1);
  let length = 0;
  for (let point = 0, start = 0; point < size; start = ends[point++]) {
    // Sorted, so that results do not depend on how the links were listed.
    let last = -1;
    for (const other of listed.subarray(start, ends[point]).sort()) {
      if (other !== point && other !== last) listed[length++] = other;
      last = other;
    }
    offsets[point + 1] = length;
  }
  return { offsets, targets: listed.slice(0, length) };
}

/** A set of points that is emptied in constant time. */
export class Marks {
  private readonly stamps: Int32Array;
  private stamp = 1;

  constructor(size: number) {
    this.stamps = new Int32Array(size);
  }

  clear(): void {
    if (++this.stamp < 2 ** 30) return;
    this.stamps.fill(0);
    this.stamp = 1;
  }

  has(point: number): boolean {
    return this.stamps[point] === this.stamp;
  }

  add(point: number): void {
    this.stamps[point] = this.stamp;
  }

  delete(point: number): void {
    this.stamps[point] = 0;
  }
}

/** A longer way round a point is not looked for, and the point then stays in its cluster. */
const LONGEST_SEARCH = 256;

/** Answers what a search asks about connectedness. */
export class Connectivity {
  /** The links that it has followed. */
  work = 0;
  /** Filled by `strandedBy`. */
  readonly stranded = new Int32Array(LONGEST_SEARCH);
  private readonly marks: Marks;
  private readonly queue = new Int32Array(LONGEST_SEARCH);
  /** A flood starts from each neighbour. Those that meet are united, and each root counts its points in the queue. */
  private readonly floodOf: Int32Array;
  private readonly parents = new Int32Array(LONGEST_SEARCH);
  private readonly waiting = new Int32Array(LONGEST_SEARCH);

  constructor(private readonly graph: Graph) {
    this.marks = new Marks(graph.offsets.length - 1);
    this.floodOf = new Int32Array(graph.offsets.length - 1);
  }

  /** The connected pieces of a set of points. */
  piecesOf(points: ArrayLike<number>): number[][] {
    const { marks: unseen } = this;
    const { offsets, targets } = this.graph;
    unseen.clear();
    for (let i = 0; i < points.length; i++) unseen.add(points[i]);
    const pieces: number[][] = [];
    for (let i = 0; i < points.length; i++) {
      if (!unseen.has(points[i])) continue;
      unseen.delete(points[i]);
      const piece = [points[i]];
      for (const point of piece) {
        for (let link = offsets[point]; link < offsets[point + 1]; link++) {
          if (!unseen.has(targets[link])) continue;
          unseen.delete(targets[link]);
          piece.push(targets[link]);
        }
        this.work += offsets[point + 1] - offsets[point];
      }
      pieces.push(piece);
    }
    return pieces;
  }

  /**
   * How many points must leave a cluster together with `point`, for the rest to stay connected; −1 if the search gives
   * up. They are put in `stranded`. The floods advance in turns, so the work depends on the small pieces alone.
   */
  strandedBy(point: number, labels: Int32Array): number {
    const { marks, queue, floodOf, parents, waiting } = this;
    const { offsets, targets } = this.graph;
    const label = labels[point];
    let end = 0;
    marks.clear();
    for (let link = offsets[point]; link < offsets[point + 1]; link++) {
      const start = targets[link];
      if (labels[start] !== label) continue;
      if (end === LONGEST_SEARCH) return -1;
      marks.add(start);
      floodOf[start] = parents[end] = end;
      waiting[end] = 1;
      queue[end++] = start;
    }
    let floods = end;
    let hasRunDry = false;
    for (let next = 0; floods > 1; next++) {
      const from = queue[next];
      const flood = this.rootOf(from);
      this.work += offsets[from + 1] - offsets[from];
      for (let link = offsets[from]; link < offsets[from + 1]; link++) {
        const to = targets[link];
        if (labels[to] !== label || to === point) continue;
        if (marks.has(to)) {
          const other = this.rootOf(to);
          if (other === flood) continue;
          parents[other] = flood;
          waiting[flood] += waiting[other];
          floods--;
        } else {
          if (end === LONGEST_SEARCH) return -1;
          marks.add(to);
          floodOf[to] = flood;
          waiting[flood]++;
          queue[end++] = to;
        }
      }
      if (floods === 1 || --waiting[flood] > 0) continue;
      floods--;
      hasRunDry = true;
    }
    let count = 0;
    for (let i = 0; hasRunDry && i < end; i++)
      if (waiting[this.rootOf(queue[i])] === 0) this.stranded[count++] = queue[i];
    return count;
  }

  private rootOf(point: number): number {
    let flood = this.floodOf[point];
    while (this.parents[flood] !== flood) flood = this.parents[flood];
    return flood;
  }
}

/** The connected components of a whole graph. */
export function componentsOf(graph: Graph): number[][] {
  return new Connectivity(graph).piecesOf(Int32Array.from({ length: graph.offsets.length - 1 }, (_, point) => point));
}
