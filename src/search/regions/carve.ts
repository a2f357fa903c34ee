// Cuts a set of areas into connected pieces of about equal load, by halving it again and again.
import FlatQueue from "flatqueue";
import type { Random } from "../../random.js";
import { Marks } from "../../rule/connected.js";
import { Ledger } from "../../rule/ledger.js";
import { amountOf } from "../../rule/rule.js";
import { type Gap, type Level, totalsOf } from "./level.js";
import type { Regions } from "./regions.js";

/** Areas of no weight count for this share of an average one, so that every piece has some load. */
const LEAST_LOAD = 1e-3;
/** What a cut that is far from the middle costs, against one that misses the load of a piece. */
const LOPSIDEDNESS = 0.2;
/** Where no cut comes near the middle, as around a hub, going on would take quadratic time. */
const SPARE_DEPTH = 12;

/** What each area brings of the measure that binds most with this many regions, and how much it binds, from 0 to 1. */
export function loadsOf(level: Level, regions: number): { loads: Float64Array; tightness: number } {
  const { size, rule } = level;
  const totals = totalsOf(level);
  const tightnesses = totals.map((total, m) =>
    total > 0 ? Math.max((regions * rule.min[m]) / total, total / (regions * rule.max[m])) : 0,
  );
  const tightness = Math.max(...tightnesses);
  const m = tightnesses.indexOf(tightness);
  const least = (LEAST_LOAD * totals[m]) / size || 1;
  const loadOf = (area: number): number => least + Math.min(amountOf(rule, area, m), totals[m] / regions);
  return { loads: Float64Array.from({ length: size }, (_, area) => loadOf(area)), tightness };
}

export class Carver {
  work = 0;
  private readonly marks: Marks;
  private readonly queue = new FlatQueue<number>();
  private readonly keys: Float64Array;
  /** Disjoint sets of areas, with the load and the number of areas of each root. */
  private readonly parents: Int32Array;
  private readonly setLoads: Float64Array;
  private readonly setSizes: Int32Array;
  private readonly ledger: Ledger;

  constructor(
    private readonly map: Regions,
    private readonly loads: Float64Array,
    private readonly gap: Gap,
    private readonly random: Random,
  ) {
    const { size, rule } = map.level;
    this.marks = new Marks(size);
    this.keys = new Float64Array(size);
    this.parents = new Int32Array(size);
    this.setLoads = new Float64Array(size);
    this.setSizes = new Int32Array(size);
    this.ledger = new Ledger(rule, 1);
  }

  /** At most `count` pieces, and fewer if the areas cannot fill them. Islands that get none are in no piece. */
  carve(areas: ArrayLike<number>, count: number): number[][] {
    const islands = this.map.connectivity.piecesOf(areas);
    const counts = this.apportion(islands, count);
    return islands.flatMap((island, i) => (counts[i] > 0 ? this.cut(island, counts[i]) : []));
  }

  /** Cuts connected areas, whatever they hold. There must be `count` of them at least. */
  cut(areas: number[], count: number): number[][] {
    const pieces: number[][] = [];
    this.halve(areas, count, SPARE_DEPTH + 2 * Math.log2(count), pieces);
    return pieces;
  }

  /** First what the maximum asks for, heavy islands first. Then each piece goes where the pieces are heaviest. */
  private apportion(islands: number[][], count: number): number[] {
    const { ledger, queue } = this;
    const counts = islands.map(() => 0);
    const facts = islands.map((island) => {
      ledger.clear(0);
      for (const area of island) ledger.add(0, area);
      const most = Math.min(island.length, Math.floor(ledger.quorums(0)));
      return { load: this.loadOf(island), least: ledger.clustersNeeded(0), most };
    });
    const offer = (i: number): void => {
      const { load, least, most } = facts[i];
      if (counts[i] < most) queue.push(i, counts[i] < least ? -load / (counts[i] + 1) : (counts[i] + 0.5) / load);
    };
    queue.clear();
    for (const i of islands.keys()) offer(i);
    for (let given = 0; given < count && queue.length > 0; given++) {
      const i = queue.pop() as number;
      counts[i]++;
      offer(i);
    }
    return counts;
  }

  private loadOf(areas: number[]): number {
    return areas.reduce((sum, area) => sum + this.loads[area], 0);
  }

  private halve(areas: number[], count: number, depth: number, pieces: number[][]): void {
    if (count === 1 || depth <= 0) {
      pieces.push(areas);
      return;
    }
    this.work += 12 * areas.length;
    const order = this.sweep(areas);
    const cut = this.bestCut(order, count);
    const far = this.map.connectivity.piecesOf(order.slice(cut.start)).find((piece) => piece.includes(cut.member));
    this.marks.clear();
    for (const area of far as number[]) this.marks.add(area);
    const near = order.filter((area) => !this.marks.has(area));
    this.halve(near, count - cut.count, depth - 1, pieces);
    this.halve(far as number[], cut.count, depth - 1, pieces);
  }

  /** The areas from one end to the other, such that every start of the list is connected. */
  private sweep(areas: number[]): number[] {
    const { marks: unseen, queue, keys, gap } = this;
    const { points, graph } = this.map.level;
    const farthestFrom = (pole: number): number => {
      for (const area of areas) keys[area] = gap(points[area], points[pole]);
      return areas.reduce((a, b) => (keys[b] > keys[a] ? b : a));
    };
    const start = farthestFrom(areas[this.random.below(areas.length)]);
    const end = this.random.below(2) === 0 ? farthestFrom(start) : areas[this.random.below(areas.length)];
    let hasDirection = true;
    unseen.clear();
    for (const area of areas) {
      keys[area] = gap(points[area], points[start]) ** 2 - gap(points[area], points[end]) ** 2;
      hasDirection &&= Number.isFinite(keys[area]);
      unseen.add(area);
    }
    hasDirection &&= keys[start] < keys[end];
    const order: number[] = [];
    queue.clear();
    queue.push(start, 0);
    unseen.delete(start);
    while (queue.length > 0) {
      const area = queue.pop() as number;
      order.push(area);
      for (let link = graph.offsets[area]; link < graph.offsets[area + 1]; link++) {
        const other = graph.targets[link];
        if (!unseen.has(other)) continue;
        unseen.delete(other);
        queue.push(other, hasDirection ? keys[other] : order.length);
      }
    }
    return order;
  }

  /**
   * The far side is the heaviest connected piece of `order[start..]`, and holds `member`. All other pieces touch the
   * areas before `start`, so the near side is connected too.
   */
  private bestCut(order: number[], count: number): { start: number; member: number; count: number } {
    const { marks, parents, setLoads, setSizes } = this;
    const { offsets, targets } = this.map.level.graph;
    const average = this.loadOf(order) / count;
    const best = { start: 0, member: 0, count: 0, error: Infinity };
    let heaviest = 0;
    marks.clear();
    for (let start = order.length - 1; start > 0; start--) {
      const area = order[start];
      parents[area] = area;
      setLoads[area] = this.loads[area];
      setSizes[area] = 1;
      marks.add(area);
      for (let link = offsets[area]; link < offsets[area + 1]; link++) {
        const root = marks.has(targets[link]) ? this.rootOf(targets[link]) : area;
        if (root === area) continue;
        parents[root] = area;
        setLoads[area] += setLoads[root];
        setSizes[area] += setSizes[root];
      }
      if (setLoads[area] < heaviest) continue;
      heaviest = setLoads[area];
      const least = Math.max(1, count - (order.length - setSizes[area]));
      const far = Math.min(Math.max(least, Math.round(heaviest / average)), count - 1, setSizes[area]);
      const miss = Math.abs(heaviest / average - far) / Math.min(far, count - far);
      const error = miss + LOPSIDEDNESS * Math.abs(far / count - 0.5);
      if (error < best.error) Object.assign(best, { start, member: area, count: far, error });
    }
    return best;
  }

  private rootOf(member: number): number {
    const { parents } = this;
    let area = member;
    while (parents[area] !== area) area = parents[area] = parents[parents[area]];
    return area;
  }
}
