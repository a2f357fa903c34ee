import type { Random } from "../../random.js";
import type { Ledger } from "../../rule/ledger.js";
import type { Rule } from "../../rule/rule.js";
import type { Fragment } from "../../state/fragment.js";

/** A cluster that just misses a limit is this likely beside one that meets it, and so again for each mark against it. */
const ODDS_OF_BREACH = 0.22;
const MOST_MARKS = 31;
const ODDS_BY_MARKS = new Float64Array(MOST_MARKS + 1).fill(ODDS_OF_BREACH);
for (let marks = 1; marks <= MOST_MARKS; marks++) ODDS_BY_MARKS[marks] *= ODDS_BY_MARKS[marks - 1];
const MARKS_KEPT = 0.9;

/**
 * How likely the search makes a cluster's total. Beyond a limit the odds fall with a power of the breach, and not
 * exponentially, so that one large breach is likelier than two small ones. Faults then merge until they cancel.
 */
export class Odds {
  /** The breach, in average points, that makes a cluster eight times less likely. */
  softness = 1;
  /** Against being short of each measure at each site, and against being over. They drive a fault away from there. */
  private readonly marks: Int32Array;
  private readonly countMarks = new Int32Array(1);
  private readonly width: number;
  private readonly averages: Float64Array;

  constructor(
    { amounts, width }: Rule,
    { sites, points, arena }: Fragment,
    private readonly ledger: Ledger,
    private readonly isRequired: Int32Array,
  ) {
    this.width = width;
    this.marks = arena.takeInts(2 * sites.length * width);
    this.averages = new Float64Array(width).map((_, measure) => {
      let [total, bringers] = [0, 0];
      for (let point = 0; amounts && point < points.length; point++) {
        total += amounts[point * width + measure];
        bringers += +(amounts[point * width + measure] > 0);
      }
      return total / bringers || 1;
    });
  }

  ofCluster(site: number): number {
    PRODUCT[0] = 1;
    for (let measure = 0; measure < this.width; measure++) this.weigh(site, measure, 1, UNCHANGED, 1, PRODUCT);
    return PRODUCT[0];
  }

  /** Multiplies each of the first `count` odds by those of a cluster's total after `sign` times that change. */
  weigh(site: number, measure: number, sign: number, changes: Float64Array, count: number, odds: Float64Array): void {
    const { ledger, marks } = this;
    const at = site * this.width + measure;
    const present = ledger.totals[at];
    const min = ledger.minOf(site, measure);
    const max = ledger.maxOf(site, measure);
    const ofShort = ODDS_BY_MARKS[marks[2 * at]];
    const ofOver = ODDS_BY_MARKS[marks[2 * at + 1]];
    const scale = this.softness * this.averages[measure];
    // A cluster that may close is mended as well by giving up what it has.
    const closing = this.isRequired[site] ? Infinity : this.averages[measure];
    for (let i = 0; i < count; i++) {
      const total = present + sign * changes[i];
      if (total >= min && total <= max) continue;
      const share = scale / (scale + (total < min ? Math.min(min - total, total + closing) : total - max));
      odds[i] *= (total < min ? ofShort : ofOver) * share * share * share;
    }
  }

  /** Of missing the number of clusters by so many more. */
  ofMiss(change: number): number {
    let odds = 1;
    for (let i = 0; i < Math.abs(change); i++) odds *= ODDS_BY_MARKS[this.countMarks[0]];
    return change < 0 ? 1 / odds : odds;
  }

  markCluster(site: number): void {
    const { ledger, marks, width } = this;
    for (let measure = 0, at = site * width; measure < width; measure++, at++) {
      if (ledger.totals[at] < ledger.minOf(site, measure)) addMark(marks, 2 * at);
      if (ledger.totals[at] > ledger.maxOf(site, measure)) addMark(marks, 2 * at + 1);
    }
  }

  markCount(): void {
    addMark(this.countMarks, 0);
  }

  /** Lets old troubles be forgotten. */
  fade(random: Random): void {
    for (const marks of [this.marks, this.countMarks]) {
      for (let i = 0; i < marks.length; i++) if (marks[i] > 0) marks[i] = MARKS_KEPT * marks[i] + random.fraction();
    }
  }
}

const UNCHANGED = new Float64Array(1);
const PRODUCT = new Float64Array(1);

function addMark(marks: Int32Array, at: number): void {
  marks[at] = Math.min(MOST_MARKS, marks[at] + 1);
}
