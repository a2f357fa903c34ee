// A proof by cases that no sites meet the rows of a program, or else sites that do. docs/proofs.md gives the rules by
// which a case is refuted or closes sites; `verify` replays them.
import { sumOf } from "../../arrays.js";
import type { Random } from "../../random.js";
import type { Refutation, Row } from "../../types.js";
import { chooseSplit } from "./branching.js";
import type { Line, Program } from "./program.js";
import { addSets, addUnreached, type Choice } from "./separate.js";
import { type Basis, Simplex } from "./simplex.js";

/** A sum counts as smaller only by this share of its terms, which is far more than rounding can move it. */
const MARGIN = 1e-7;
const DIGITS = 8;
const RIM = 1 - 2e-6;
/** Rounds of new rows for a case whose choice is fractional: at the root, and elsewhere. */
const ROOT_ROUNDS = 200;
const LATER_ROUNDS = 3;
const PAUSE_WORK = 1e6;
/** Closing fewer of the remaining sites is not worth its place in the certificate. */
const WORTH_CLOSING = 0.03;

interface Case {
  lines: Line[];
  factors: number[];
  split?: Line;
}

export class BranchAndCut {
  /** Set once all cases are refuted. */
  refutation?: Refutation;
  /** Some case could neither be refuted nor split. */
  private hasGap = false;
  private readonly cases: Case[] = [];
  private readonly simplex: Simplex;

  constructor(
    private readonly program: Program,
    random: Random,
  ) {
    this.simplex = new Simplex(program, random);
  }

  /** Pauses now and then, and at each whole choice that meets every row. To go on from one is to reject it. */
  *search(): Generator<readonly number[] | undefined, void> {
    const { simplex, program } = this;
    const pending: { basis: Basis; split: Line }[] = [];
    for (;;) {
      const choice = yield* this.solve(this.cases.length === 0 ? ROOT_ROUNDS : LATER_ROUNDS);
      const judged = this.judge();
      this.cases.push(judged.sum);
      const isWhole = choice?.shares.every((share) => share === 1);
      if (choice && isWhole && !judged.isRefuted && choice.sites.length <= program.most) yield choice.sites;
      const split = choice && !judged.isRefuted ? chooseSplit(program, simplex, choice) : undefined;
      if (split) {
        judged.sum.split = split;
        pending.push({ basis: simplex.copy(), split });
        simplex.basis.assumed.add(split.index);
      } else {
        this.hasGap ||= !judged.isRefuted;
        const next = pending.pop();
        if (!next) break;
        simplex.basis = next.basis;
        simplex.close(next.split.sites as Int32Array);
      }
      if (this.hasGap) this.cases.length = 1;
      yield;
    }
    if (!this.hasGap) this.refutation = this.write();
  }

  /** The best choice for the present case, with the rows that it needs; null if it seems to be refuted. */
  private *solve(rounds: number): Generator<undefined, Choice | null> {
    const { simplex, program } = this;
    const { space } = program.problem;
    for (let round = 0; ; round++) {
      let status = simplex.solve(space.work + PAUSE_WORK);
      for (; status === "paused"; status = simplex.solve(space.work + PAUSE_WORK)) yield;
      if (status === "refuted") return null;
      const { choice } = simplex;
      const isWhole = choice.shares.every((share) => share === 1);
      if (addUnreached(program, choice, false) > 0) continue;
      const repeated = choice.sites.filter((_, i) => choice.shares[i] > 1);
      for (const site of repeated) program.once(site);
      if (repeated.length > 0) continue;
      // This row hides how many sites the others need, which is what steers the search, so it comes last.
      if (isWhole && choice.sites.length < program.least && program.enoughSites()) continue;
      if ((round >= rounds && !isWhole) || addSets(program, choice).length === 0 || round > rounds + ROOT_ROUNDS)
        return choice;
      yield;
    }
  }

  /** Adds up the rows at the simplex's prices, and closes the sites with which the sum cannot be met. */
  private judge(): { sum: Case; isRefuted: boolean } {
    const { simplex, program } = this;
    const { live, isClosed } = simplex.basis;
    const { lines, prices } = simplex.prices;
    const sum: Case = { lines: [], factors: [] };
    const scores = new Float64Array(isClosed.length);
    let [need, size] = [0, 0];
    for (const [i, line] of lines.entries()) {
      if (!(prices[i] > 1e-10) || (line.values && line.row.kind === "site")) continue;
      const factor = Number((prices[i] / line.scale).toPrecision(DIGITS));
      sum.lines.push(line);
      sum.factors.push(factor);
      line.usedAt = program.problem.space.work;
      simplex.addLine(line, factor * line.scale, scores);
      need += factor * line.scale * line.need;
      size += factor * line.scale * (Math.abs(line.need) + (line.values ? program.most : 0));
    }
    const remaining = live.filter((site) => !isClosed[site]);
    const ranked = Float64Array.from(remaining, (site) => Math.max(0, scores[site]))
      .sort()
      .reverse();
    const best = (count: number): number => sumOf(ranked.subarray(0, Math.max(0, count)));
    program.problem.space.work += 12 * remaining.length + 60 * lines.length;
    const safeNeed = need - MARGIN * size;
    if (best(program.most) < safeNeed) return { sum, isRefuted: true };
    const least = safeNeed - best(program.most - 1);
    const closing = remaining.filter((site) => scores[site] < least);
    if (closing.length < WORTH_CLOSING * remaining.length) return { sum: { lines: [], factors: [] }, isRefuted: false };
    simplex.close(closing);
    return { sum, isRefuted: false };
  }

  private write(): Refutation {
    const numbers = new Map<Line, number>();
    const numberOf = (line: Line): number => {
      if (!numbers.has(line)) numbers.set(line, numbers.size);
      return numbers.get(line) as number;
    };
    const cases = this.cases.map(({ lines, factors, split }) => ({
      rows: lines.map(numberOf),
      factors,
      ...(split && { split: numberOf(split) }),
    }));
    const splits = new Set(this.cases.map(({ split }) => split));
    return { clusters: this.program.most, rows: Array.from(numbers.keys(), (line) => this.rowOf(line, splits)), cases };
  }

  /** A split closes its sites, so a checker must not lose any of them to its own rounding. */
  private rowOf(line: Line, splits: Set<Line | undefined>): Row {
    const { row, sites } = line;
    if (row.kind !== "reach" || !splits.has(line)) return row;
    const { problem, limit } = this.program;
    const isAtRim = (site: number) => row.points.some((point) => problem.space.distance(point, site) >= RIM * limit);
    const doubtful = Array.from(sites?.filter(isAtRim) ?? []);
    return doubtful.length > 0 ? { ...row, sites: doubtful } : row;
  }
}
