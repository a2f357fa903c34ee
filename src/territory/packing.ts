import { sumOf } from "../arrays.js";
import type { Random } from "../random.js";
import { amountOf, maxAt, minAt } from "../rule/rule.js";
import { LEFT_OUT, type Problem } from "../solver/problem.js";
import { Cells } from "./cells.js";
import { Flow } from "./flow.js";
import { type Gauge, mustServe } from "./gauges.js";

/** A move looks at this many points of a cluster that breaks a limit, and at so many partners for each. */
const POINTS_TRIED = 48;
const PARTNERS_TRIED = 12;
const TABU_MOVES = 6;

/**
 * Shares whole points among given sites. A flow does it exactly for plain counts. With weights or quotas it gives a
 * start, and then points move and trade places, while the limits that stay broken gain weight.
 */
export class Packing {
  private readonly cells: Cells;
  /** One bin for each site, and a last one for the points that are left out. */
  private readonly binOf: Int32Array;
  private readonly bins: number[][];
  private readonly slots: Int32Array;
  private readonly width: number;
  /** Row-major, by bin or point and then by measure. The last two measures are what may be left out: points, and weight. */
  private readonly amounts: Float64Array;
  private readonly totals: Float64Array;
  private readonly min: Float64Array;
  private readonly max: Float64Array;
  private readonly weights: Float64Array;
  /** Each measure's mean amount, in which its breaches are counted. */
  private readonly units: Float64Array;
  private readonly reaches: Int32Array[];
  private readonly movedAt: Float64Array;
  private moves = 0;

  constructor(
    private readonly problem: Problem,
    private readonly sites: readonly number[],
    balls: readonly Int32Array[],
    private readonly random: Random,
  ) {
    const { space, rule, weights, outliers, spareWeight = Infinity } = problem;
    const centers = new Set(space.selfCentered ? sites : []);
    this.reaches = balls.map((ball, i) =>
      centers.size > 0 ? ball.filter((point) => point === sites[i] || !centers.has(point)) : ball,
    );
    this.cells = new Cells(space, this.reaches);
    const width = rule.width + 2;
    const out = sites.length;
    const table = (rows: number, value: (row: number, m: number) => number) =>
      new Float64Array(rows * width).map((_, at) => value(Math.floor(at / width), at % width));
    this.width = width;
    this.amounts = table(space.size, (point, m) =>
      m < rule.width ? amountOf(rule, point, m) : m === rule.width ? 1 : (weights?.[point] ?? 1),
    );
    this.min = table(out + 1, (bin, m) => (bin < out && m < rule.width ? minAt(rule, sites[bin], m) : 0));
    this.max = table(out + 1, (bin, m) => {
      if (bin < out) return m < rule.width ? maxAt(rule, sites[bin], m) : Infinity;
      return m < rule.width ? Infinity : m === rule.width ? outliers : spareWeight;
    });
    this.units = new Float64Array(width);
    for (let at = 0; at < this.amounts.length; at++) this.units[at % width] += this.amounts[at] / space.size;
    this.weights = table(out + 1, (_, m) => 1 / (this.units[m] || 1));
    this.totals = new Float64Array(this.min.length);
    this.bins = Array.from({ length: out + 1 }, () => []);
    this.binOf = new Int32Array(space.size).fill(-1);
    this.slots = new Int32Array(space.size);
    this.movedAt = new Float64Array(space.size).fill(-Infinity);
    space.work += 8 * this.amounts.length + 4 * balls.reduce((sum, ball) => sum + ball.length, 0);
  }

  /** Null if a flow shows that there is none, or `patience` moves find none. */
  solve(gauges: readonly Gauge[], patience: number): Int32Array | null {
    const { problem, sites } = this;
    if (!this.pour(gauges)) return null;
    while (this.moves < patience) {
      const broken = this.listBroken();
      if (broken.length > 0) this.mend(broken[this.random.below(broken.length)]);
      else if (this.recount()) break;
    }
    if (this.listBroken().length > 0) return null;
    for (const point of [...this.bins[sites.length]]) this.readmit(point);
    const centerOf = this.binOf.map((bin) => (bin < sites.length ? sites[bin] : LEFT_OUT));
    problem.space.work += centerOf.length;
    return centerOf;
  }

  /** Starts from a flow that meets the size's limits with as much to spare as it can, rounded cell by cell. */
  private pour(gauges: readonly Gauge[]): boolean {
    const { problem, cells, sites } = this;
    const { space, rule } = problem;
    const limited = gauges.slice(0, -1);
    const [supply, demand] = ["supply", "demand"].map((kind) =>
      limited.find((gauge) => gauge.kind === kind && gauge.tally === rule.tallies[0]),
    );
    const { amounts } = demand ?? supply ?? gauges[gauges.length - 1];
    const flow = new Flow(
      space,
      cells,
      amounts,
      sites.map(() => 1),
    );
    const min = sites.map((site) => supply?.limitAt(site) ?? 0);
    const max = sites.map((site) => demand?.limitAt(site) ?? Infinity);
    flow.fill((ball) => min[ball]);
    if (flow.wanted.some((wanted, ball) => wanted > 1e-9 * min[ball])) return false;
    const total = sumOf(amounts);
    // Levels rise together, so that rounding takes few clusters past a limit.
    const levels = [...min];
    for (const share of rule.amounts ? [1 / 64, 1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 7 / 8, 1] : [1]) {
      flow.fill((ball) => {
        const top = max[ball] < Infinity ? max[ball] : share === 1 ? total : min[ball] + total / sites.length / 4;
        const rise = min[ball] + share * (top - min[ball]) - levels[ball];
        levels[ball] += rise;
        return rise;
      });
    }
    const lost = sumOf(flow.left);
    if (demand && total - lost < mustServe(problem, demand, Array.from(amounts.keys())) * (1 - 1e-9)) return false;
    const order = Array.from(amounts.keys());
    if (rule.amounts) order.sort((a, b) => amounts[b] - amounts[a]);
    const centers = new Map(space.selfCentered ? sites.map((site, bin) => [site, bin]) : []);
    for (const point of new Set([...centers.keys(), ...order])) {
      const cell = cells.cellOf[point];
      let arc = cells.offsets[cell];
      for (let other = arc + 1; other < cells.offsets[cell + 1]; other++)
        if (flow.sent[other] > flow.sent[arc]) arc = other;
      const isLeft = cell === 0 || (!centers.has(point) && problem.outliers > 0 && flow.left[cell] > flow.sent[arc]);
      if (isLeft) flow.left[cell] -= amounts[point];
      else flow.sent[arc] -= amounts[point];
      this.put(point, isLeft ? sites.length : cells.ballOf[arc]);
    }
    space.work += 40 * space.size;
    return true;
  }

  private put(point: number, bin: number): void {
    const { bins, slots, totals, amounts, width } = this;
    const from = this.binOf[point];
    if (from >= 0) {
      const last = bins[from].pop() as number;
      slots[last] = slots[point];
      if (last !== point) bins[from][slots[last]] = last;
    }
    slots[point] = bins[bin].push(point) - 1;
    this.binOf[point] = bin;
    for (let m = 0; m < width; m++) {
      if (from >= 0) totals[from * width + m] -= amounts[point * width + m];
      totals[bin * width + m] += amounts[point * width + m];
    }
  }

  /** Adds all totals up anew, since running ones gather rounding. Returns whether all limits hold. */
  private recount(): boolean {
    const { totals, amounts, width, binOf } = this;
    totals.fill(0);
    for (let at = 0; at < amounts.length; at++)
      totals[binOf[Math.floor(at / width)] * width + (at % width)] += amounts[at];
    return this.listBroken().length === 0;
  }

  private listBroken(): number[] {
    const { totals, min, max } = this;
    const broken: number[] = [];
    for (let at = 0; at < totals.length; at++)
      if ((totals[at] < min[at] && min[at] > 0) || totals[at] > max[at]) broken.push(at);
    this.problem.space.work += totals.length >> 1;
    return broken;
  }

  /** What a bin's breaches would gain in weight if one point left and another came; −1 is no point. */
  private changeOf(bin: number, leaving: number, coming: number): number {
    const { width, amounts, totals, min, max, weights, units } = this;
    let change = 0;
    for (let m = 0, at = bin * width; m < width; m++, at++) {
      const after =
        totals[at] + (coming < 0 ? 0 : amounts[coming * width + m]) - (leaving < 0 ? 0 : amounts[leaving * width + m]);
      const was = Math.max(0, min[at] - totals[at], totals[at] - max[at]);
      const is = Math.max(0, min[at] - after, after - max[at]);
      change += weights[at] * (is - was + 0.1 * units[m] * (Math.sign(is) - Math.sign(was)));
    }
    return change;
  }

  private mayJoin(point: number, bin: number): boolean {
    const { cells, sites, problem } = this;
    if (bin === sites.length)
      return problem.outliers > 0 && !(problem.space.selfCentered && sites[this.binOf[point]] === point);
    const cell = cells.cellOf[point];
    for (let arc = cells.offsets[cell]; arc < cells.offsets[cell + 1]; arc++)
      if (cells.ballOf[arc] === bin) return true;
    return false;
  }

  /** Makes the best of some moves and trades into a bin that is short, or out of one that is overfull. */
  private mend(limit: number): void {
    const { random, bins, binOf, cells, sites, movedAt, width, amounts } = this;
    const bin = Math.floor(limit / width);
    const isShort = this.totals[limit] < this.min[limit];
    const pool = isShort ? this.reaches[bin] : bins[bin];
    const since = ++this.moves - TABU_MOVES;
    let [best, mover, target, partner] = [Infinity, -1, -1, -1];
    let [steps, tried] = [0, 0];
    const consider = (point: number, to: number): void => {
      const from = binOf[point];
      const alone = this.changeOf(from, point, -1) + this.changeOf(to, -1, point);
      if (alone < best) [best, mover, target, partner] = [alone, point, to, -1];
      for (let i = 0, found = 0; i < Math.min(4 * PARTNERS_TRIED, bins[to].length) && found < PARTNERS_TRIED; i++) {
        const other =
          bins[to][
            bins[to].length > 4 * PARTNERS_TRIED ? random.below(bins[to].length) : (i + this.moves) % bins[to].length
          ];
        steps++;
        if (movedAt[other] > since || !this.mayJoin(other, from)) continue;
        const traded = this.changeOf(from, point, other) + this.changeOf(to, other, point);
        if (traded < best && amounts[point * width + (limit % width)] !== amounts[other * width + (limit % width)])
          [best, mover, target, partner] = [traded, point, to, other];
        steps += 3 * width;
        found++;
      }
      tried++;
    };
    for (
      let i = 0, first = random.below(pool.length), stride = strideFor(pool.length, random);
      i < pool.length && tried < POINTS_TRIED;
      i++
    ) {
      const point = pool[(first + i * stride) % pool.length];
      steps++;
      if (movedAt[point] > since || amounts[point * width + (limit % width)] === 0) continue;
      if (isShort) {
        if (binOf[point] !== bin) consider(point, bin);
        continue;
      }
      const cell = cells.cellOf[point];
      const arcs = cells.offsets[cell + 1] - cells.offsets[cell];
      const to = arcs > 0 ? cells.ballOf[cells.offsets[cell] + random.below(arcs)] : bin;
      if (to !== bin) consider(point, to);
      else if (bin !== sites.length && this.mayJoin(point, sites.length)) consider(point, sites.length);
    }
    this.problem.space.work += 50 + 2 * steps;
    if (!(best < 0)) this.weights[limit] += Math.max(1 / this.units[limit % width], 0.2 * this.weights[limit]);
    if (!(best <= 0) && (mover < 0 || random.below(16) > 0)) return;
    if (partner >= 0) this.put(partner, binOf[mover]);
    this.put(mover, target);
    for (const point of [mover, partner]) if (point >= 0) movedAt[point] = this.moves - random.below(TABU_MOVES);
  }

  private readmit(point: number): void {
    const { cells } = this;
    const cell = cells.cellOf[point];
    const bin = cells.ballOf
      .subarray(cells.offsets[cell], cells.offsets[cell + 1])
      .find((to) => this.changeOf(to, -1, point) <= 0);
    if (bin !== undefined) this.put(point, bin);
  }
}

/** A step that visits every place of a list once. */
function strideFor(length: number, random: Random): number {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  let stride = 1 + random.below(length);
  while (length > 0 && divisor(stride, length) !== 1) stride++;
  return stride;
}
