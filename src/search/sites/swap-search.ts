import { grown } from "../../parallel/memory.js";
import type { Random } from "../../random.js";
import { SiteRules } from "../../rule/site-rules.js";
import type { Line, Program } from "./program.js";
import { addSets, addUnreached, breachOf, TOLERANCE } from "./separate.js";

const NONE = -1;
/** A move looks at no more sites than this. */
const CANDIDATES = 400;
const CANDIDATES_FOR_SETS = 120;
/** Breaking the row of a set costs this much of its weight, and as much again for each such share of a cluster. */
const BREACH_UNIT = 0.02;
const MOST_SETS = 64;
/** Points that may be left out gain weight only up to this many times their worth, shared among those that may. */
const SOFT_GAIN = 60;
const SOFT_RESET = 300;

/**
 * Looks for sites that meet all rows of a program. Each move takes a broken row, and makes the swap that does most for
 * the weight of all. Rows that stay broken gain weight, and once none is, the flows add new ones.
 */
export class SwapSearch {
  readonly open: number[] = [];
  private readonly siteRules: SiteRules;
  private readonly isOpen: Uint8Array;
  /** For each open site, the weight of the lines that it alone meets. */
  private readonly loss: Float64Array;
  private readonly rescued: Float64Array;
  private readonly movedAt: Float64Array;
  /** For each line: how many open sites meet it, and their numbers combined by xor, which names a sole one. */
  private counts = new Int32Array(64);
  private sums = new Int32Array(64);
  /** 0 for the lines that only a case of a proof assumes. */
  private weights = new Float64Array(64);
  private worths = new Float64Array(64);
  private known = 0;
  private readonly broken: number[] = [];
  private places = new Int32Array(64);
  /** Of the broken lines: how many are given, and the worth of the others. */
  private hardBroken = 0;
  private lost = 0;
  private readonly spare: number;
  private readonly sets: { line: Line; breach: number; weight: number }[] = [];
  private moves = 0;
  private readonly best = { change: Infinity, age: 0, opening: NONE, closing: NONE };

  constructor(
    private readonly program: Program,
    start: Iterable<number>,
    private readonly random: Random,
  ) {
    const { problem, isEligible, eligible } = program;
    this.siteRules = new SiteRules(problem);
    this.isOpen = new Uint8Array(isEligible.length);
    this.loss = new Float64Array(isEligible.length);
    this.rescued = new Float64Array(isEligible.length);
    this.movedAt = new Float64Array(isEligible.length).fill(-Infinity);
    this.spare = problem.spareWeight ?? problem.outliers;
    this.catchUp();
    for (const site of new Set([...problem.openSites, ...start])) if (isEligible[site]) this.toggle(site);
    while (this.open.length > program.most && this.leastMissed(Infinity) !== NONE)
      this.toggle(this.leastMissed(Infinity));
    const first = random.below(eligible.length);
    for (let i = 0; this.open.length < program.least && i < eligible.length; i++) {
      const site = eligible[(first + i) % eligible.length];
      if (!this.isOpen[site]) this.toggle(site);
    }
  }

  /** Moves until the open sites meet every row there is, and returns true, or until the space's work reaches `stopAt`. */
  run(stopAt: number): boolean {
    const { program } = this;
    const { space } = program.problem;
    this.catchUp();
    while (space.work < stopAt) {
      const isReaching = this.hardBroken === 0 && this.lost <= this.spare;
      const breached = this.sets.filter(({ breach }) => breach > TOLERANCE);
      if (isReaching && breached.length === 0) {
        if (!this.findBrokenRows()) return true;
        continue;
      }
      const pick = this.random.below((isReaching ? 0 : this.broken.length) + breached.length);
      if (pick >= breached.length)
        this.move(program.lines[this.broken[pick - breached.length]].sites as Int32Array, CANDIDATES);
      else this.move(this.sitesNear(breached[pick].line), CANDIDATES_FOR_SETS);
      this.raiseWeights();
    }
    return false;
  }

  /** Leaves a choice that meets the rows but has no clustering. */
  stir(): void {
    const { open, program, random } = this;
    const site = open[random.below(open.length)];
    const members = site === undefined ? [] : program.balls.members(site);
    const near = members.length > 0 ? program.balls.around(members[random.below(members.length)]) : program.eligible;
    this.move(near, 8);
  }

  private findBrokenRows(): boolean {
    const { program, sets } = this;
    const choice = { sites: this.open, shares: this.open.map(() => 1) };
    const isAnyUnreached = addUnreached(program, choice, true) > 0;
    this.catchUp();
    if (isAnyUnreached) return true;
    program.problem.space.work += (program.dense.length * this.open.length) >> 1;
    const pooled = program.dense.filter((line) => breachOf(line, choice) > TOLERANCE);
    const lines = pooled.length > 0 ? pooled.slice(-2) : addSets(program, choice);
    if (sets.length >= MOST_SETS) sets.sort((a, b) => b.line.usedAt - a.line.usedAt).length = MOST_SETS >> 1;
    for (const line of lines) sets.push({ line, breach: breachOf(line, choice), weight: 1 });
    return lines.length > 0;
  }

  /** Takes in the lines that were added since the last call. */
  private catchUp(): void {
    const { lines, problem, facts } = this.program;
    if (lines.length > this.counts.length) {
      const length = 2 * lines.length;
      [this.counts, this.sums, this.places] = [this.counts, this.sums, this.places].map((old) => grown(old, length));
      [this.weights, this.worths] = [this.weights, this.worths].map((old) => grown(old, length));
    }
    const { amounts } = facts.gauges[facts.gauges.length - 1];
    for (; this.known < lines.length; this.known++) {
      const { row, sites, isGiven, index } = lines[this.known];
      if (!sites) continue;
      const point = row.kind === "reach" && row.points.length === 1 ? row.points[0] : NONE;
      this.worths[index] = isGiven || point === NONE ? 0 : amounts[point];
      this.weights[index] = isGiven ? 1 : this.softWeight(index);
      for (let i = 0; i < sites.length; i++) {
        if (!this.isOpen[sites[i]]) continue;
        this.counts[index]++;
        this.sums[index] ^= sites[i];
      }
      if (this.counts[index] === 0) this.setBroken(index, true);
      if (this.counts[index] === 1) this.loss[this.sums[index]] += this.weights[index];
      problem.space.work += sites.length >> 2;
    }
  }

  /** An average point that may be left out starts at 1. */
  private softWeight(line: number): number {
    return this.worths[line] / this.program.facts.meanWorth;
  }

  private setBroken(line: number, isBroken: boolean): void {
    const { broken, places } = this;
    if (this.weights[line] === 0) return;
    if (isBroken) places[line] = broken.push(line) - 1;
    else {
      const last = broken.pop() as number;
      places[last] = places[line];
      if (last !== line) broken[places[last]] = last;
    }
    const sign = isBroken ? 1 : -1;
    if (this.worths[line] === 0) this.hardBroken += sign;
    this.lost = broken.length === 0 ? 0 : this.lost + sign * this.worths[line];
  }

  private toggle(site: number): void {
    const { counts, sums, weights, loss, open } = this;
    const lines = this.program.linesOf[site];
    const sign = this.isOpen[site] ? -1 : 1;
    this.isOpen[site] ^= 1;
    if (sign > 0) open.push(site);
    else open.splice(open.indexOf(site), 1);
    loss[site] = 0;
    for (let i = 0; i < lines.length; i++) {
      const line = lines[i];
      const others = sign > 0 ? counts[line] : counts[line] - 1;
      const sole = sign > 0 ? sums[line] : sums[line] ^ site;
      counts[line] += sign;
      sums[line] ^= site;
      if (others === 1) loss[sole] -= sign * weights[line];
      else if (others === 0) {
        loss[site] += weights[line];
        this.setBroken(line, sign < 0);
      }
    }
    for (const set of this.sets) set.breach -= sign * (set.line.values as Float64Array)[site];
    this.program.problem.space.work += lines.length + (open.length >> 3);
  }

  /** The sites around one of a set's points, or around any point if the set may need a site elsewhere. */
  private sitesNear({ row }: Line): Int32Array {
    const { balls, problem, eligible } = this.program;
    if (!("points" in row) || row.points.length === 0) return eligible;
    const { random } = this;
    return balls.around(
      random.below(8) === 0 ? random.below(problem.space.size) : row.points[random.below(row.points.length)],
    );
  }

  private mayClose(site: number, since: number): boolean {
    return this.movedAt[site] < since && this.siteRules.mayClose(site);
  }

  /** Of the sites that opened before `since`. */
  private leastMissed(since: number): number {
    const { open, loss, movedAt } = this;
    let least = NONE;
    for (let i = 0; i < open.length; i++) {
      const site = open[i];
      const isLess =
        least === NONE || loss[site] < loss[least] || (loss[site] === loss[least] && movedAt[site] < movedAt[least]);
      if (isLess && this.mayClose(site, since)) least = site;
    }
    return least;
  }

  /** Opens one of the candidates and closes another site, or does only one of the two if the count allows. */
  private move(candidates: Int32Array, most: number): void {
    const { program, open, best, counts, sums, weights, rescued, loss, movedAt, random, sets } = this;
    const { linesOf, isEligible } = program;
    const since = ++this.moves - (open.length > 2 ? 1 : 0);
    const frozenSince = this.moves - 1 - random.below(3);
    const leastMissed = this.leastMissed(since);
    const penalty = this.penaltyAfter(NONE, NONE);
    const rivals: number[] = [];
    best.change = Infinity;
    let steps = 100 + 2 * open.length;
    const stride = Math.max(1, candidates.length / most);
    for (let at = random.fraction() * stride; at < candidates.length; at += stride) {
      const site = candidates[at | 0];
      if (this.isOpen[site] || !isEligible[site] || movedAt[site] >= frozenSince) continue;
      const lines = linesOf[site];
      let gain = penalty;
      let rivalCount = 0;
      for (let i = 0; i < lines.length; i++) {
        const line = lines[i];
        if (counts[line] === 0) gain += weights[line];
        else if (counts[line] === 1 && weights[line] > 0) {
          if (rescued[sums[line]] === 0) rivals[rivalCount++] = sums[line];
          rescued[sums[line]] += weights[line];
        }
      }
      steps += 12 + lines.length;
      if (open.length < program.most) steps += this.consider(site, NONE, -gain);
      if (leastMissed !== NONE && sets.length === 0)
        this.consider(site, leastMissed, loss[leastMissed] - rescued[leastMissed] - gain);
      const closable = sets.length === 0 ? rivals : open;
      for (let i = (sets.length === 0 ? rivalCount : open.length) - 1; i >= 0; i--) {
        const change = loss[closable[i]] - rescued[closable[i]] - gain;
        if (change <= best.change && this.mayClose(closable[i], since))
          steps += this.consider(site, closable[i], change);
        steps++;
      }
      for (let i = 0; i < rivalCount; i++) rescued[rivals[i]] = 0;
    }
    for (let i = 0; penalty > 0 && open.length > Math.max(1, program.least) && i < open.length; i++) {
      if (this.mayClose(open[i], since)) steps += this.consider(NONE, open[i], loss[open[i]] - penalty);
    }
    program.problem.space.work += steps >> 1;
    if (best.change === Infinity) return;
    for (const site of [best.opening, best.closing]) {
      if (site === NONE) continue;
      this.toggle(site);
      movedAt[site] = this.moves;
    }
  }

  /** `change` lacks the penalty of the sets after the move. Returns the steps taken. */
  private consider(opening: number, closing: number, change: number): number {
    const { best, movedAt } = this;
    if (change > best.change) return 0;
    const whole = change + this.penaltyAfter(opening, closing);
    // Ties go to the site that has rested longest, and then to chance.
    const age = Math.max(0, movedAt[opening === NONE ? closing : opening]) + this.random.fraction();
    if (whole < best.change || (whole === best.change && age < best.age)) {
      best.change = whole;
      best.age = age;
      best.opening = opening;
      best.closing = closing;
    }
    return 4 + 3 * this.sets.length;
  }

  private penaltyAfter(opening: number, closing: number): number {
    let penalty = 0;
    for (let i = 0; i < this.sets.length; i++) {
      const { line, breach, weight } = this.sets[i];
      const values = line.values as Float64Array;
      const after = breach - (opening === NONE ? 0 : values[opening]) + (closing === NONE ? 0 : values[closing]);
      if (after > TOLERANCE) penalty += weight * (1 + after / BREACH_UNIT);
    }
    return penalty;
  }

  private raiseWeights(): void {
    const { weights, worths, broken, program } = this;
    const { space } = program.problem;
    const gain = 1 + (SOFT_GAIN * program.facts.meanWorth) / this.spare;
    const isLosing = this.lost > this.spare;
    for (const line of broken) {
      if (worths[line] === 0) weights[line]++;
      else if (isLosing)
        weights[line] = Math.min(weights[line] + (gain * this.softWeight(line)) / 16, gain * this.softWeight(line));
    }
    for (const set of this.sets) {
      if (set.breach <= TOLERANCE) continue;
      set.weight++;
      set.line.usedAt = space.work;
    }
    space.work += broken.length + this.sets.length;
    if (this.spare === 0 || this.moves % SOFT_RESET !== 0) return;
    for (let line = 0; line < this.known; line++) {
      if (worths[line] === 0) continue;
      if (this.counts[line] === 1) this.loss[this.sums[line]] += this.softWeight(line) - weights[line];
      weights[line] = this.softWeight(line);
    }
    for (const set of this.sets) set.weight = 1 + set.weight / 4;
  }
}
