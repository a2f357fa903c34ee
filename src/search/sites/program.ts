// The question "which sites open, if no distance exceeds a limit?" as inequalities over the sites alone. Every valid
// clustering meets every row, so rows can be added as they are needed. docs/proofs.md lists them.

import type { Problem } from "../../model/problem.js";
import { mostClusters } from "../../rule/totals.js";
import type { Row } from "../../types.js";
import { Balls } from "./balls.js";
import { type Gauge, gaugesOf, mayLeaveOut, mustServe } from "./gauges.js";

/** A row Σ a(c) ≥ `need` over the open sites, divided by `scale` so that no a(c) is far from 1. */
export interface Line {
  readonly row: Row;
  /** Its place in `Program.lines`. */
  readonly index: number;
  /** Where a(c) is 1, and it is 0 elsewhere; or else null, and `values` has a(c) for every site. */
  readonly sites: Int32Array | null;
  readonly values: Float64Array | null;
  readonly need: number;
  readonly scale: number;
  /** Every clustering meets it. Other lines are what a case assumes, or points that may be left out. */
  readonly isGiven: boolean;
  readonly gauge?: Gauge;
  /** The space's work when it last held a search back. */
  usedAt: number;
}

/** Sums over balls are differences of running totals, and so are off by this share of the whole at most. */
const SUM_ERROR = 1e-13;

/** What stays true from one limit to the next. */
export class SiteFacts {
  readonly gauges: Gauge[];
  /** For each site, the least limit at which its ball was seen to hold a cluster, and the greatest at which not. */
  readonly eligibleFrom: Float64Array;
  readonly ineligibleUpTo: Float64Array;
  readonly mostClusters: number;
  /** What serving an average point is worth. */
  readonly meanWorth: number;

  constructor(problem: Problem) {
    const { space, rule } = problem;
    this.gauges = gaugesOf(problem);
    this.meanWorth = this.gauges[this.gauges.length - 1].amounts.reduce((sum, worth) => sum + worth / space.size, 0);
    this.eligibleFrom = new Float64Array(space.siteCount).fill(Infinity);
    this.ineligibleUpTo = new Float64Array(space.siteCount).fill(-1);
    this.mostClusters = Math.min(space.siteCount, mostClusters(rule, space.size));
  }
}

export class Program {
  readonly lines: Line[] = [];
  /** The lines with `values`. */
  readonly dense: Line[] = [];
  /** For each site, the indices of the other lines that hold it. */
  readonly linesOf: number[][];
  /** Whether a site's ball holds enough for a cluster. No other can open. */
  readonly isEligible: Uint8Array;
  readonly eligible: Int32Array;
  readonly least: number;
  readonly most: number;
  private readonly lineOfPoint = new Map<number, Line>();
  private readonly lineOfPair = new Map<string, Line>();
  private readonly lineOfSite = new Map<number, Line>();

  constructor(
    readonly problem: Problem,
    readonly limit: number,
    readonly facts: SiteFacts,
    readonly balls = new Balls(problem.space, limit),
  ) {
    const { space, count, openSites } = problem;
    this.most = Math.min(count?.most ?? Infinity, facts.mostClusters);
    this.least = count?.least ?? 0;
    this.linesOf = Array.from({ length: space.siteCount }, () => []);
    this.isEligible = this.markEligible();
    this.eligible = Int32Array.from(this.isEligible.keys()).filter((site) => this.isEligible[site] === 1);
    for (const site of openSites) this.lineFor(site, true);
    space.work += 16 * space.siteCount;
  }

  /** Takes over what another limit has shown to matter: all its points, and the sets that it used last. */
  inherit({ lines, dense }: Program, sets: number): void {
    for (const { row } of lines) if (row.kind === "reach" && row.points.length === 1) this.reach(row.points[0]);
    const recent = dense.filter(({ gauge }) => gauge).sort((a, b) => b.usedAt - a.usedAt);
    for (const { row, gauge } of recent.slice(0, sets)) if (gauge && "points" in row) this.weigh(gauge, row.points);
  }

  hasPoint(point: number): boolean {
    return this.lineOfPoint.has(point);
  }

  /** Some open site reaches the point. */
  reach(point: number): Line {
    let line = this.lineOfPoint.get(point);
    if (line) return line;
    const sites = this.balls.around(point).filter((site) => this.isEligible[site]);
    line = this.addUnit({ kind: "reach", points: [point] }, sites, !mayLeaveOut(this.problem, point));
    this.lineOfPoint.set(point, line);
    return line;
  }

  /** One open site reaches the points of both lines. */
  together(a: Line, b: Line): Line {
    const points = [a, b].flatMap(({ row }) => ("points" in row ? row.points : []));
    const key = [a.index, b.index].sort().join();
    const known = this.lineOfPair.get(key);
    if (known) return known;
    const isShared = new Uint8Array(this.isEligible.length);
    for (const site of a.sites as Int32Array) isShared[site] = 1;
    const sites = (b.sites as Int32Array).filter((site) => isShared[site]);
    const line = this.addUnit({ kind: "reach", points }, sites, false);
    this.lineOfPair.set(key, line);
    return line;
  }

  /** The site is open. */
  lineFor(site: number, isGiven = false): Line {
    const sites = this.isEligible[site] ? Int32Array.of(site) : new Int32Array(0);
    const line = this.lineOfSite.get(site) ?? this.addUnit({ kind: "site", site }, sites, isGiven);
    this.lineOfSite.set(site, line);
    return line;
  }

  /** Adds the row that enough sites are open. False if it is there already. */
  enoughSites(): boolean {
    if (this.dense.some(({ row }) => row.kind === "least")) return false;
    this.addDense({ kind: "least" }, new Float64Array(this.isEligible.length).fill(1), this.least, 1);
    return true;
  }

  /** Adds that a site opens only once. A certificate needs no such row, since its sums take each site once. */
  once(site: number): void {
    const values = new Float64Array(this.isEligible.length);
    values[site] = -1;
    this.addDense({ kind: "site", site }, values, -1, 1);
  }

  /** The row of a gauge for a set of points. Null if it asks nothing. */
  weigh(gauge: Gauge, points: number[]): Line | null {
    const { kind, tally, amounts } = gauge;
    const isSupply = kind === "supply";
    const need = isSupply
      ? -points.reduce((sum, point) => sum + amounts[point], 0)
      : mustServe(this.problem, gauge, points);
    if (!isSupply && !(need > 0)) return null;
    // A supply counts what lies outside the set, and a demand what lies in it.
    const counted = isSupply ? amounts.slice() : new Float64Array(amounts.length);
    for (const point of points) counted[point] = isSupply ? 0 : Math.min(need, amounts[point]);
    const running = runningTotals(counted);
    const error = SUM_ERROR * running[amounts.length];
    const values = new Float64Array(this.isEligible.length);
    let scale = 0;
    for (const site of this.eligible) {
      const total = this.balls.total(site, running) + error;
      values[site] = isSupply ? Math.min(0, total - gauge.limitAt(site)) : Math.min(total, gauge.limitAt(site), need);
      scale = Math.max(scale, Math.abs(values[site]));
    }
    scale ||= Math.abs(need) || 1;
    for (const site of this.eligible) values[site] /= scale;
    this.problem.space.work += amounts.length + this.eligible.length;
    return this.addDense({ kind, tally, points, ...(!isSupply && { need }) }, values, need / scale, scale, gauge);
  }

  private addUnit(row: Row, sites: Int32Array, isGiven: boolean): Line {
    const index = this.lines.length;
    for (let i = 0; i < sites.length; i++) this.linesOf[sites[i]].push(index);
    this.problem.space.work += 64 + 3 * sites.length;
    this.lines.push({ row, index, sites, values: null, need: 1, scale: 1, isGiven, gauge: undefined, usedAt: 0 });
    return this.lines[index];
  }

  private addDense(row: Row, values: Float64Array, need: number, scale: number, gauge?: Gauge): Line {
    const line = { row, index: this.lines.length, sites: null, values, need, scale, isGiven: true, gauge, usedAt: 0 };
    this.lines.push(line);
    this.dense.push(line);
    return line;
  }

  private markEligible(): Uint8Array {
    const { limit, balls } = this;
    const { gauges, eligibleFrom, ineligibleUpTo } = this.facts;
    const supplies = gauges
      .filter(({ kind }) => kind === "supply")
      .map((gauge) => ({ gauge, running: runningTotals(gauge.amounts) }));
    return new Uint8Array(eligibleFrom.length).map((_, site) => {
      if (limit >= eligibleFrom[site] || limit <= ineligibleUpTo[site]) return +(limit >= eligibleFrom[site]);
      const holds = supplies.every(
        ({ gauge, running }) =>
          balls.total(site, running) + SUM_ERROR * running[running.length - 1] >= gauge.limitAt(site),
      );
      (holds ? eligibleFrom : ineligibleUpTo)[site] = limit;
      return +holds;
    });
  }
}

function runningTotals(amounts: Float64Array): Float64Array {
  const running = new Float64Array(amounts.length + 1);
  for (let point = 0; point < amounts.length; point++) running[point + 1] = running[point] + amounts[point];
  return running;
}
