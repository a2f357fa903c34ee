// A proof by prices. Take any rival, and let each point that it serves pay its price to its cluster. Its total is then
// those prices, plus what each cluster loses: its members' costs less their prices. No cluster loses less than the best
// one at its site, so the prices and the best sites bound the total, whatever the prices are.
import type { PriceCase } from "../../types.js";
import { total } from "../demands.js";
import type { Finding } from "../evidence/index.js";
import { excessOver, type SumClaim } from "./claim.js";
import { divisibleLoss, wholeLoss } from "./knapsack.js";
import { type Lister, Market } from "./offers.js";

/** What holds in one case. Points go by their places. */
interface Facts {
  isOpen: Map<number, boolean>;
  forced: Map<number, number>;
  banned: { place: number; site: number }[];
}

/** Each term of a sum may be off by this share of itself. */
const ROUNDING = 1e-13;

export function examinePrices(claim: SumClaim): Finding {
  const { evidence, points, request, weightOf, isMean, outliers, spareWeight } = claim;
  const { cases } = evidence;
  if (request.freeCenters) return { flaw: "prices say nothing of centroids" };
  const arePrices = (prices: unknown) =>
    Array.isArray(prices) && prices.length === points.length && prices.every(Number.isFinite);
  if (!Array.isArray(cases) || !cases.every((each) => arePrices(each?.prices)))
    return { flaw: "each case needs a price for each point" };
  const weighty = points.filter((point) => weightOf(point) > 0);
  if (isMean && weighty.length <= outliers && total(weighty, claim.demands[0].amountOf) <= spareWeight) {
    return { flaw: "a rival may serve no weight at all" };
  }
  const { maxRadius = Infinity } = request.options;
  const finding = new Replay(claim, maxRadius).run(cases);
  if (!finding?.flaw || maxRadius === Infinity) return finding;
  // Evidence that fails only through distances within rounding of maxRadius is neither proved nor wrong.
  return new Replay(claim, maxRadius - request.distances.slack(maxRadius)).run(cases)?.flaw ? finding : undefined;
}

class Replay {
  private readonly market: Market;
  private readonly placeOf: Map<number, number>;
  private readonly isSite: Set<number>;
  /** What each case must show. */
  private readonly target: number;
  private hasGivenUp = false;

  constructor(
    private readonly claim: SumClaim,
    reach: number,
  ) {
    const { points, sites, needed, isMean, outliers, weightOf } = claim;
    this.market = new Market(claim, reach);
    this.placeOf = new Map(points.map((point, place) => [point, place]));
    this.isSite = new Set(sites);
    // A whole total that is above one whole number is at least the next.
    const divisor = isMean ? total(points, weightOf) : 1;
    const rounded = (Math.ceil(needed * divisor) - 1 + 1e-7) / divisor;
    this.target = this.market.isWhole && !(isMean && outliers > 0) ? Math.min(needed, rounded) : needed;
  }

  run(cases: readonly PriceCase[]): Finding {
    const required = Array.from(this.claim.request.options.openSites ?? [], (site) => [site, true] as const);
    // A case that needs no proof stands as undefined, since its entries must still be passed over.
    const pending: (Facts | undefined)[] = [{ isOpen: new Map(required), forced: new Map(), banned: [] }];
    for (const [number, { prices, split }] of cases.entries()) {
      if (pending.length === 0) return { flaw: "it has cases that no split leads to" };
      const facts = pending.pop();
      const isSettled = !facts || this.settles(facts, prices);
      if (!split) {
        if (!isSettled)
          return this.hasGivenUp ? undefined : { flaw: `the prices of case ${number} do not reach its bound` };
        continue;
      }
      if (!this.isSite.has(split.site) || (split.point !== undefined && !this.placeOf.has(split.point))) {
        return { flaw: `the split of case ${number} names no site or point of its group` };
      }
      pending.push(
        ...[false, true].map((holds) => (facts && !isSettled ? this.given(facts, split, holds) : undefined)),
      );
    }
    return pending.length === 0 ? {} : { flaw: "a case is missing" };
  }

  /** Undefined if no rival can be in that case. */
  private given(
    { isOpen, forced, banned }: Facts,
    { site, point }: NonNullable<PriceCase["split"]>,
    holds: boolean,
  ): Facts | undefined {
    const facts = { isOpen: new Map(isOpen), forced: new Map(forced), banned };
    const place = point === undefined ? undefined : this.placeOf.get(point);
    if (place !== undefined && !holds)
      return forced.get(place) === site ? undefined : { ...facts, banned: [...banned, { place, site }] };
    if (isOpen.get(site) === !holds || (place !== undefined && (forced.get(place) ?? site) !== site)) return undefined;
    facts.isOpen.set(site, holds);
    if (place !== undefined) facts.forced.set(place, site);
    return facts;
  }

  /** Whether the prices reach the target. If not, it adds to the facts each site whose other state alone would. */
  private settles(facts: Facts, prices: readonly number[]): boolean {
    const { claim } = this;
    const { least, most } = claim.count;
    const list = this.market.listerAt(prices);
    const magnitude = prices.reduce((sum, price) => sum + Math.abs(price), 0);
    const unitPrice = magnitude / total(claim.points, claim.demands[0].amountOf) || 1;
    const sites = claim.sites
      .filter((site) => facts.isOpen.get(site) !== false)
      .map((site) => ({ site, loss: this.lossAt(site, facts, prices, list, unitPrice) }));
    const open = sites.filter(({ site }) => facts.isOpen.get(site));
    const free = sites.filter(({ site }) => !facts.isOpen.has(site)).sort((a, b) => a.loss - b.loss || 0);
    const wanted =
      Math.min(most, Math.max(least, open.length + free.filter(({ loss }) => loss < 0).length)) - open.length;
    const chosen = [...open, ...free.slice(0, Math.max(0, wanted))];
    if (wanted < 0 || wanted > free.length || chosen.some(({ loss }) => loss === Infinity)) return true;
    const error = ROUNDING * chosen.reduce((sum, { loss }) => sum + Math.abs(loss), magnitude);
    const sum = chosen.reduce(
      (all, { loss }) => all + loss,
      total(prices.keys(), (place) => prices[place]),
    );
    const lack = -excessOver(claim, this.target, sum - error, (place) =>
      facts.forced.has(place) ? -Infinity : prices[place],
    );
    if (lack <= 0) return true;
    const [worst, next] = [free[wanted - 1]?.loss ?? -Infinity, free[wanted]?.loss ?? Infinity];
    const displaced = chosen.length >= most ? worst : Math.max(0, worst);
    const standIn = chosen.length <= least ? next : Math.min(0, next);
    for (const [rank, { site, loss }] of free.entries()) {
      const rise = rank < wanted ? standIn - loss : loss - displaced;
      if (rise * (1 - 10 * ROUNDING) >= lack) facts.isOpen.set(site, rank < wanted);
    }
    return false;
  }

  private lossAt(
    site: number,
    { forced, banned }: Facts,
    prices: readonly number[],
    list: Lister,
    unitPrice: number,
  ): number {
    const { claim, market } = this;
    const own = claim.request.distances.selfCentered ? this.placeOf.get(site) : undefined;
    const barred = new Set(banned.filter((ban) => ban.site === site).map(({ place }) => place));
    const places = new Set([...forced].filter(([, at]) => at === site).map(([place]) => place));
    if (own !== undefined) places.add(own);
    if ([...places].some((place) => barred.has(place) || (forced.get(place) ?? site) !== site)) return Infinity;
    const basket = {
      site,
      unitPrice,
      fixed: Array.from(places, (place) => ({ place, loss: market.costOf(place, site) - prices[place] })),
      list: (bonus: number) =>
        list(site, bonus).filter(({ place }) => place !== own && !forced.has(place) && !barred.has(place)),
    };
    const whole = claim.evidence.whole ? wholeLoss(claim, basket) : undefined;
    this.hasGivenUp ||= claim.evidence.whole === true && whole === undefined;
    return whole ?? divisibleLoss(claim, basket);
  }
}
