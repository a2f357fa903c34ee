import { cluster, verify } from "quorate";
import { expect } from "vitest";
import { seeded } from "../support/inputs.js";

/** Clusters, and fails unless `verify` accepts the result and its certificate. */
export function verified(input, options) {
  const result = cluster(input, options);
  expectValid(input, result, options);
  return result;
}

export function expectValid(input, result, options) {
  expect(verify(input, result, options).problems).toEqual([]);
}

export function uniform(count, dims, seed) {
  const random = seeded(seed);
  return { coords: Float64Array.from({ length: count * dims }, () => random()), dims };
}

/** Dense towns of very different widths, with a few remote points. */
export function towns(count, seed) {
  const random = seeded(seed);
  const centers = random.list(12, () => [100 * random(), 100 * random(), 10 ** (2 * random() - 1.5)]);
  return random.list(count, () => {
    const [x, y, width] = random() < 0.005 ? [50, 50, 150] : random.pick(centers);
    return [x + width * (random() - random()), y + width * (random() - random())];
  });
}
