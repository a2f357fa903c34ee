import { cluster, InputError, verify } from "quorate";
import { expect, test } from "vitest";

const POINTS = Array.from({ length: 40 }, (_, i) => [i < 30 ? i : 100 + i]);

test.each([
  ["5%", 0.05],
  ["0%", 0],
  ["12.5 %", 0.125],
  ["150%", 1.5],
])("a balance of %j is %d", (percentage, share) => {
  const result = cluster(POINTS, { clusters: 2, balance: percentage });
  expect(result).toEqual(cluster(POINTS, { clusters: 2, balance: share }));
  expect(verify(POINTS, result, { clusters: 2, balance: percentage }).valid).toBe(true);
});

test("verify holds a clustering to a percentage", () => {
  expect(verify(POINTS, cluster(POINTS, { clusters: 2 }), { clusters: 2, balance: "5%" }).valid).toBe(false);
});

test.each(["5", "%", "-5%", "0x10%", "5%%", "1e999%"])("a balance of %j is refused", (balance) => {
  expect(() => cluster(POINTS, { clusters: 2, balance })).toThrow(InputError);
});
