// Which clusters could serve a certificate's points, worked out from the input alone.
import { type Claim, mustAllOpen, near } from "../../claim.js";
import { countNearPoints } from "../../constraints/count.js";
import { areEnough, enough, total } from "../../demands.js";
import type { Selection } from "../../distances.js";
import type { Ball } from "../../layout.js";
import { flood } from "../../links.js";
import { Positions } from "../../positions.js";
import { mostByTotals } from "../../totals.js";

/** Every cluster of a smaller radius that serves one of the points lies in one of these. Returns why not, if unknown. */
export function ballsOf(claim: Claim): Ball[] | string {
  const { distances, freeCenters } = claim.request;
  if (!mustAllOpen(claim, claim.certificate.sites ?? [])) return "its sites need not open";
  if (!freeCenters) return siteBalls(claim).filter((ball) => ball.mustOpen || isViable(claim, ball));
  if (distances instanceof Positions && distances.isPlanar)
    return freeBalls(claim, distances).filter((ball) => isViable(claim, ball));
  return "a subproblem says nothing about free centers outside the plane";
}

function siteBalls(claim: Claim): Ball[] {
  const { certificate, reach } = claim;
  const { distances, options, links } = claim.request;
  const forced = new Set(certificate.sites);
  const nearby = near(claim, claim.sites, { side: "points", indices: certificate.points }, reach);
  const sites = [...new Set([...nearby.indices, ...forced])];
  const helpers = near(claim, claim.points, { side: "sites", indices: sites }, reach).indices;
  const { groups } = options;
  const isWith = (point: number, site: number) => !groups || !distances.selfCentered || groups[point] === groups[site];
  return sites.map((site) => {
    const own = distances.selfCentered ? site : undefined;
    const isNear = (point: number) => distances.between(point, site) < reach && isWith(point, site);
    const members = links && own !== undefined && isNear(own) ? flood(links, own, isNear) : helpers.filter(isNear);
    return { members, site, own, mustOpen: forced.has(site) };
  });
}

/**
 * A disk can move until two of its points are on its rim, unless they all share one position. The slack of the bound
 * is spent twice against rounding: the rim is drawn a little beyond the reach, and points count a little beyond the rim.
 */
function freeBalls(claim: Claim, positions: Positions): Ball[] {
  const { certificate, reach } = claim;
  const required: Selection = { side: "points", indices: certificate.points };
  const helpers = near(claim, claim.points, required, 2 * certificate.bound).indices;
  const isRequired = new Set(certificate.points);
  const rim = reach + (certificate.bound - reach) / 4;
  const inside = reach + (certificate.bound - reach) / 2;
  const sets = new Map<string, number[]>();
  for (const anchor of reach > 0 ? helpers : []) {
    const around = helpers.filter((point) => positions.between(point, anchor) <= 2 * inside);
    const offsets = around.map((point) => positions.offset(anchor, point).map((value) => value / rim));
    for (const [x, y] of [[0, 0], ...offsets.flatMap(unitCenters)]) {
      const members = around.filter((_, i) => Math.hypot(offsets[i][0] - x, offsets[i][1] - y) <= inside / rim);
      if (members.some((point) => isRequired.has(point))) sets.set(members.join(), members);
    }
  }
  return largest([...sets.values()]).flatMap((members) => copies(claim, members));
}

/** The center of a unit circle through the origin and a position. The other one turns up when the two swap roles. */
function unitCenters([x, y]: number[]): number[][] {
  const length = Math.hypot(x, y);
  if (length === 0 || length > 2) return [];
  const height = Math.sqrt(1 - (length / 2) ** 2);
  return [[x / 2 - (height * y) / length, y / 2 + (height * x) / length]];
}

function largest(sets: number[][]): number[][] {
  const holders = new Map<number, Set<number>[]>();
  return sets
    .sort((a, b) => b.length - a.length)
    .filter((members) => {
      if (holders.get(members[0])?.some((other) => members.every((point) => other.has(point)))) return false;
      const set = new Set(members);
      for (const point of members) if (!holders.get(point)?.push(set)) holders.set(point, [set]);
      return true;
    });
}

/** One disk may hold several clusters, unless they could just as well merge. */
function copies(claim: Claim, members: number[]): Ball[] {
  const { request, count } = claim;
  const mayMerge = request.demands[0].max === Infinity && !request.links && countNearPoints(claim).least <= 1;
  return Array.from({ length: mayMerge ? 1 : Math.min(count.most, mostByTotals(request, members)) }, () => ({
    members,
  }));
}

function isViable({ request }: Claim, { members, site, own }: Ball): boolean {
  return (own === undefined || members.includes(own)) && areEnough(request.demands, members, site);
}

/** For each ball, its *rivals*: those with which it has too little for two clusters. The smallest unions come first. */
export function rivalsOf({ request }: Claim, balls: Ball[]): number[][] {
  const holders = new Map<number, number[]>();
  balls.forEach(({ members }, ball) => {
    for (const point of members) if (!holders.get(point)?.push(ball)) holders.set(point, [ball]);
  });
  return balls.map(({ members }, ball) => {
    const mine = new Set(members);
    const totals = request.demands.map(({ amountOf }) => total(members, amountOf));
    const overlapping = new Set<number>();
    for (const point of members) for (const other of holders.get(point) ?? []) overlapping.add(other);
    overlapping.delete(ball);
    return Array.from(overlapping, (other) => ({
      other,
      extra: balls[other].members.filter((point) => !mine.has(point)),
    }))
      .filter(({ extra }) =>
        request.demands.some((demand, i) => totals[i] + total(extra, demand.amountOf) < 2 * enough(demand)),
      )
      .sort((a, b) => a.extra.length - b.extra.length)
      .map(({ other }) => other);
  });
}
