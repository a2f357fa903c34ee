// Decides a subproblem of a few points outright, by working out which sets of them the balls can serve.
import type { Claim } from "../../claim.js";
import { CONSTRAINTS } from "../../constraints/index.js";
import type { Ball } from "../../layout.js";

const MOST_STEPS = 5e7;
/** Judging one set as a cluster costs about as much as this many steps. */
const STEPS_TO_JUDGE = 100;

/** Whether the balls can serve the certificate's points; undefined if there are too many sets. */
export function canServeBySubsets(claim: Claim, balls: Ball[]): boolean | undefined {
  const required = claim.certificate.points;
  const everyone = [...new Set([...required, ...balls.flatMap(({ members }) => members)])];
  const sets = 2 ** everyone.length;
  const stepsOf = ({ members: { length } }: Ball) => sets * 1.5 ** length + STEPS_TO_JUDGE * 2 ** length;
  if (balls.reduce((steps, ball) => steps + stepsOf(ball), STEPS_TO_JUDGE * sets) > MOST_STEPS) return undefined;
  const pointsOf = (set: number, among = everyone) => among.filter((_, i) => (set >> i) & 1);

  // Bit k of `counts[set]` says that k of the balls so far can serve exactly that set.
  let counts = new Int32Array(sets).fill(1, 0, 1);
  for (const ball of balls) {
    const next = ball.mustOpen ? new Int32Array(sets) : counts.slice();
    const whole = ball.members.reduce((set, point) => set | (1 << everyone.indexOf(point)), 0);
    for (let cluster = whole; cluster > 0; cluster = (cluster - 1) & whole) {
      const members = pointsOf(cluster);
      if (!CONSTRAINTS.every((constraint) => constraint.admits?.(claim, members, ball) ?? true)) continue;
      for (let set = cluster; set < sets; set = (set + 1) | cluster) next[set] |= counts[set ^ cluster] << 1;
    }
    counts = next;
  }
  return counts.some((bits, set) => {
    for (let clusters = 0; bits >> clusters; clusters++) {
      const accepts = (leftOut: number[]) =>
        CONSTRAINTS.every((each) => each.accepts?.(claim, clusters, leftOut) ?? true);
      if ((bits >> clusters) & 1 && accepts(pointsOf(~set, required))) return true;
    }
    return false;
  });
}
