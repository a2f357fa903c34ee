// The exact optimum with free centers in the plane, for tiny inputs. It shares no code with the product.

/** The smallest circle around some points is that of its hardest two or three. */
export function circleRadius(points) {
  const length = (a, b) => Math.hypot(a[0] - b[0], (a[1] ?? 0) - (b[1] ?? 0));
  let radius = 0;
  for (const [i, a] of points.entries()) {
    for (const [j, b] of points.slice(0, i).entries()) {
      for (const c of points.slice(0, j + 1))
        radius = Math.max(radius, ofTriangle([length(a, b), length(b, c), length(a, c)]));
    }
  }
  return radius;
}

function ofTriangle(sides) {
  const [longest, ...others] = sides.sort((a, b) => b - a);
  const [b, c] = others.map((side) => side / longest);
  if (!(b * b + c * c > 1) || c === 0) return longest / 2;
  // Kahan's arrangement of Heron's formula, which holds for needles too.
  return (longest * b * c) / Math.sqrt((1 + (b + c)) * (c - (1 - b)) * (c + (1 - b)) * (1 + (b - c)));
}

/** Infinity if no clustering is valid. `radiusOf` measures one cluster. */
export function freeOptimum(points, options, radiusOf = circleRadius) {
  const { minSize, maxSize = Infinity, weights, groups, quotas = [], outliers = 0 } = options;
  const slack = weights?.some((weight) => !Number.isInteger(weight)) ? 1e-10 : 0;
  const membersOf = (set) => [...points.keys()].filter((point) => (set >> point) & 1);
  const costs = Array.from({ length: 1 << points.length }, (_, set) => {
    const members = membersOf(set);
    const size = members.reduce((sum, point) => sum + (weights?.[point] ?? 1), 0);
    const isValid =
      size >= minSize * (1 - slack) &&
      size <= maxSize * (1 + slack) &&
      members.every((point) => groups?.[point] === groups?.[members[0]]) &&
      quotas.every((quota) => members.filter((point) => quota.members[point]).length >= quota.min);
    return isValid ? radiusOf(members.map((point) => points[point])) : Infinity;
  });
  const best = costs.map((_, set) => (set === 0 ? 0 : Infinity));
  for (let set = 1; set < best.length; set++) {
    for (let part = set; part > 0; part = (part - 1) & set) {
      best[set] = Math.min(best[set], Math.max(costs[part], best[set ^ part]));
    }
  }
  return Math.min(...best.filter((_, set) => membersOf(set).length >= points.length - outliers));
}
