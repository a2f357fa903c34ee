import fc from "fast-check";

/** The diameter at which a signal can flip. */
export const FLIP = Math.sqrt(13) / 2;
export const ROUNDING = 1e-12;

/** "123 345" is the formula of the clauses 1 2 3 and 3 4 5. */
export function formulaOf(text) {
  const clauses = text.split(" ").map((clause) => [...clause].map(Number));
  return { variableCount: Math.max(...clauses.flat()), clauses };
}

export function isSatisfied({ clauses }, assignment) {
  return clauses.every(([a, b, c]) => assignment[a - 1] + assignment[b - 1] + assignment[c - 1] === 1);
}

/** Every satisfying assignment in which the unused variables are false. */
export function solutionsOf(formula) {
  const used = new Set(formula.clauses.flat());
  let assignments = [[]];
  for (let variable = 1; variable <= formula.variableCount; variable++) {
    const values = used.has(variable) ? [false, true] : [false];
    assignments = assignments.flatMap((start) => values.map((value) => [...start, value]));
  }
  return assignments.filter((assignment) => isSatisfied(formula, assignment));
}

/** Whether two clauses on one side must cross: two legs of one alternate with two of the other, or they share a middle. */
export function mustCross(first, second) {
  const spans = ([a, b, c]) => [
    [a, b],
    [b, c],
    [a, c],
  ];
  const [p, q] = [first, second].map((clause) => clause.toSorted((a, b) => a - b));
  const alternate = ([a, b], [c, d]) => (a < c && c < b && b < d) || (c < a && a < d && d < b);
  return p[1] === q[1] || spans(p).some((s) => spans(q).some((t) => alternate(s, t)));
}

export function clauseOver(variableCount) {
  return fc.uniqueArray(fc.integer({ min: 1, max: variableCount }), { minLength: 3, maxLength: 3 });
}

/** Formulas with a drawing: random clauses on random sides, less those that would cross an earlier one. */
export function drawableFormulas(maxVariables, tries) {
  return fc.integer({ min: 3, max: maxVariables }).chain((variableCount) =>
    fc
      .array(fc.tuple(clauseOver(variableCount), fc.boolean()), { minLength: 1, maxLength: tries, size: "max" })
      .map((offers) => {
        const kept = [];
        for (const [clause, side] of offers) {
          if (!kept.some(([other, otherSide]) => side === otherSide && mustCross(clause, other)))
            kept.push([clause, side]);
        }
        return { variableCount, clauses: kept.map(([clause]) => clause) };
      }),
  );
}

export function distance(coords, a, b) {
  return Math.hypot(coords[2 * a] - coords[2 * b], coords[2 * a + 1] - coords[2 * b + 1]);
}

/** For each point, the others that are nearer than `limit`. */
export function neighboursWithin(coords, limit) {
  const near = Array.from({ length: coords.length / 2 }, () => []);
  const order = [...near.keys()].sort((a, b) => coords[2 * a] - coords[2 * b]);
  for (const [rank, a] of order.entries()) {
    for (let next = rank + 1; next < order.length && coords[2 * order[next]] - coords[2 * a] < limit; next++) {
      const b = order[next];
      if (distance(coords, a, b) >= limit) continue;
      near[a].push(b);
      near[b].push(a);
    }
  }
  return near;
}

/** The radius of the smallest disk around at most three points. */
export function radiusOf(coords, members) {
  if (members.length > 3) throw new Error(`A cluster of ${members.length} points`);
  const [c, b, a] = members.map((p, i) => distance(coords, p, members[(i + 1) % members.length])).sort((p, q) => q - p);
  if (members.length < 3 || a * a + b * b <= c * c) return c / 2;
  return (a * b * c) / Math.sqrt((a + b + c) * (b + c - a) * (a + c - b) * (a + b - c));
}

/**
 * Every clustering whose clusters weigh at least 4 and hold no two points that are √13/2 apart, which includes all of a
 * radius under √13/4. It knows only coordinates and weights, and backtracks on the point with the fewest choices.
 */
export function tightClusterings({ points: { coords }, weights }) {
  const near = neighboursWithin(coords, FLIP - 1e-9);
  const choices = near.map((others, point) => {
    const sets = [[point]];
    for (const other of others) {
      for (const set of sets.filter((members) => members.every((p) => near[other].includes(p))))
        sets.push([...set, other]);
    }
    return sets.filter((set) => set.reduce((sum, p) => sum + weights[p], 0) >= 4);
  });
  const labels = new Int32Array(near.length).fill(-1);
  const clusters = [];
  const found = [];
  const search = () => {
    let fewest;
    for (let point = 0; point < labels.length && !(fewest?.length <= 1); point++) {
      if (labels[point] >= 0) continue;
      const open = choices[point].filter((set) => set.every((p) => labels[p] < 0));
      if (!fewest || open.length < fewest.length) fewest = open;
    }
    if (!fewest)
      found.push({ labels: labels.slice(), radius: Math.max(...clusters.map((set) => radiusOf(coords, set))) });
    for (const set of fewest ?? []) {
      for (const point of set) labels[point] = clusters.length;
      clusters.push(set);
      search();
      clusters.pop();
      for (const point of set) labels[point] = -1;
    }
  };
  search();
  return found;
}
