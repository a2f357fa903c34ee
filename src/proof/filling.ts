import { amountOf, minAt } from "../rule/rule.js";
import type { Ball } from "./conditions/condition.js";
import { SUM_SLACK, type Subproblem } from "./subproblem.js";

/**
 * A matching that gives each open ball the fewest points that a valid cluster of it can have. Under a plain count,
 * balls can open together exactly if it exists. Under other rules it is necessary, but not enough.
 */
export class Filling {
  /** The ball that has claimed each point, or −1. */
  readonly ballOf: Int32Array;
  work = 0;
  private readonly balls: readonly Ball[];
  private readonly needs: Int32Array;
  /** The tree of an augmenting search: each ball would give point `gift` to ball `parent`. */
  private readonly parent: Int32Array;
  private readonly gift: Int32Array;
  private readonly queue: Int32Array;
  private readonly seenIn: Float64Array;
  private searches = 0;

  constructor(subproblem: Subproblem) {
    const count = subproblem.balls.length;
    this.balls = subproblem.balls;
    this.ballOf = new Int32Array(subproblem.required.length).fill(-1);
    this.needs = Int32Array.from(this.balls, (ball) => fewestPoints(subproblem, ball));
    this.parent = new Int32Array(count);
    this.gift = new Int32Array(count);
    this.queue = new Int32Array(count);
    this.seenIn = new Float64Array(count);
  }

  /** Returns false, and leaves the ball closed, if it cannot be filled along with the open ones. */
  open(ball: number): boolean {
    const { ballOf } = this;
    const { members, own } = this.balls[ball];
    let missing = this.needs[ball];
    if (own >= 0) {
      const robbed = ballOf[own];
      ballOf[own] = ball;
      if (robbed >= 0 && !this.augment(robbed)) {
        ballOf[own] = robbed;
        return false;
      }
      missing--;
    }
    for (let i = 0; i < members.length && missing > 0; i++) {
      if (ballOf[members[i]] >= 0) continue;
      ballOf[members[i]] = ball;
      missing--;
    }
    this.work += members.length;
    while (missing > 0 && this.augment(ball)) missing--;
    if (missing > 0) this.close(ball);
    return missing === 0;
  }

  close(ball: number): void {
    const { members } = this.balls[ball];
    for (let i = 0; i < members.length; i++) if (this.ballOf[members[i]] === ball) this.ballOf[members[i]] = -1;
  }

  /** Gains one point for `root`, along a chain of balls that ends at an unclaimed point. */
  private augment(root: number): boolean {
    const { ballOf, balls, parent, gift, queue, seenIn } = this;
    const search = ++this.searches;
    seenIn[root] = search;
    queue[0] = root;
    for (let head = 0, tail = 1; head < tail; head++) {
      const ball = queue[head];
      const { members } = balls[ball];
      this.work += members.length;
      for (let i = members.length - 1; i >= 0; i--) {
        const point = members[i];
        const holder = ballOf[point];
        if (holder < 0) {
          ballOf[point] = ball;
          for (let giver = ball; giver !== root; giver = parent[giver]) ballOf[gift[giver]] = parent[giver];
          return true;
        }
        if (seenIn[holder] === search || balls[holder].own === point) continue;
        seenIn[holder] = search;
        parent[holder] = ball;
        gift[holder] = point;
        queue[tail++] = holder;
      }
    }
    return false;
  }
}

/** More than the ball holds, if no number is enough. */
function fewestPoints({ rule }: Subproblem, { members, site }: Ball): number {
  if (!rule.amounts) return minAt(rule, site, 0);
  let fewest = 1;
  rule.min.forEach((_, measure) => {
    const min = minAt(rule, site, measure);
    const amounts = Float64Array.from(members, (point) => amountOf(rule, point, measure)).sort();
    let count = 0;
    for (let sum = 0; sum * SUM_SLACK < min && count <= amounts.length; count++) sum += amounts.at(-1 - count) ?? 0;
    fewest = Math.max(fewest, count);
  });
  return fewest;
}
