import { isComplete, LEFT_OUT, lossOf, type Problem, radiusOf, sitesOf } from "../solver/problem.js";

/** Whether one clustering ranks before another under the objective "radius". No radius below `floor` counts. */
export function ranksBefore(problem: Problem, a: Int32Array, b: Int32Array, floor: number, byMean = true): boolean {
  const [first, second] = [a, b].map((centerOf) => standingOf(problem, centerOf, floor));
  const at = first.findIndex((value, i) => value !== second[i]);
  return at >= 0 && first[at] < second[at] && (byMean || at < first.length - 1);
}

function standingOf(problem: Problem, centerOf: Int32Array, floor: number): number[] {
  const { space, count, maxRadius } = problem;
  const loss = lossOf(problem, centerOf);
  return [
    isComplete(problem, { centerOf }) ? 0 : 1 + loss,
    count?.goal ? sitesOf(space, centerOf).length * (count.goal === "most" ? -1 : 1) : 0,
    maxRadius === undefined ? 0 : loss,
    Math.max(floor, radiusOf(space, centerOf)),
    loss,
    centerOf.reduce((sum, site, point) => (site === LEFT_OUT ? sum : sum + space.distance(point, site)), 0),
  ];
}
