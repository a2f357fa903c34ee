import { expect, test } from "vitest";
import { smallestBall } from "../../dist/geometry/enclosing-ball.js";
import { seeded } from "../support/inputs.js";
import { circleRadius } from "./free-optimum.js";

const ballOf = (points) => smallestBall(points.flat(), points[0].length, [...points.keys()]);
const farthest = (points, center) => Math.max(...points.map((p) => Math.hypot(...p.map((x, k) => x - center[k]))));

test("equals the best circle on two or three points, with ties, lines and duplicates", () => {
  for (let seed = 0; seed < 600; seed++) {
    const random = seeded(seed);
    const onCircle = (turn) => [Math.cos(turn), Math.sin(turn)];
    const draw = [
      () => [random(), random()],
      () => [random.between(0, 3), random.between(0, 3)],
      (_, step = random.between(0, 9)) => [0.1 * step, 0.3 * step],
      () => onCircle((random.between(0, 11) * Math.PI) / 6),
      () => onCircle(7 * random()).map((x) => x * (1 + 1e-13 * random())),
      () => [random.between(0, 2) + 1e-12 * random(), random.between(0, 1) + 1e-12 * random()],
    ][seed % 6];
    const points = random.list(random.between(1, 9), draw);
    const { center, radius } = ballOf(points);
    expect(Math.abs(radius - circleRadius(points)), `seed ${seed}`).toBeLessThanOrEqual(1e-12 * radius);
    expect(farthest(points, center)).toBeCloseTo(radius, 12);
  }
});

test.each([3, 8, 40])("in %i dimensions no nudge of the center helps", (dims) => {
  for (let seed = 0; seed < 30; seed++) {
    const random = seeded(seed);
    const points = random.list(random.between(2, 60), () =>
      random.list(dims, seed % 2 ? random : () => random.between(0, 1)),
    );
    const { center, radius, support } = ballOf(points);
    expect(farthest(points, center)).toBeCloseTo(radius, 12);
    const held = support.map((row) => points[row]);
    for (let nudge = 0; nudge < 20; nudge++) {
      const towards = random.pick(points);
      expect(
        farthest(
          held,
          center.map((x, k) => x + 1e-5 * (towards[k] - x)),
        ),
      ).toBeGreaterThan(radius - 1e-12);
    }
  }
});

test("a regular simplex has its known radius", () => {
  const corners = Array.from({ length: 20 }, (_, i) => Array.from({ length: 20 }, (_, k) => Number(i === k)));
  expect(ballOf(corners).radius).toBeCloseTo(Math.sqrt(19 / 20), 13);
});

test.each([
  [1e-200, 0],
  [1e200, 0],
  [1, 1e15],
])("keeps its digits at scale %d and offset %d", (scale, offset) => {
  const points = [
    [0, 0],
    [6, 0],
    [0, 8],
  ].map((point) => point.map((x) => offset + scale * x));
  expect(ballOf(points).radius / scale).toBeCloseTo(5, 12);
});
