// The least that a valid cluster at one site can lose: its members' costs less their prices.
import { allowed, areEnough, enough, total } from "../demands.js";
import { piecesOf } from "../links.js";
import type { SumClaim } from "./claim.js";
import type { Offer } from "./offers.js";

/** What one site must take, and may take. */
export interface Basket {
  site: number;
  fixed: Offer[];
  list(bonus: number): Offer[];
  /** About what a unit of size costs. */
  unitPrice: number;
}

const WIDENINGS = 12;
/** A search over whole points is given up after so many steps. */
const MOST_STEPS = 1e6;

interface Item extends Offer {
  size: number;
}

/** A cluster's range of sizes, and what its fixed members and these offers bring. Without a maximum, none brings more than the minimum. */
function weigh({ demands: [demand], points }: SumClaim, { site, fixed }: Basket, offers: Offer[]) {
  const [min, max] = [enough(demand, site), allowed(demand, site)];
  const sizeOf = ({ place }: Offer): number =>
    Math.min(demand.amountOf(points[place]), max < Infinity ? Infinity : min);
  const load = fixed.reduce((sum, offer) => sum + sizeOf(offer), 0);
  const rateOf = ({ loss, size }: Item): number => (loss === 0 ? 0 : loss / size);
  const items = offers.map((offer) => ({ ...offer, size: sizeOf(offer) })).filter(({ size }) => size <= max - load);
  // Two infinite rates tie.
  items.sort((a, b) => rateOf(a) - rateOf(b) || 0);
  return { min, max, load, items, rateOf, loss: fixed.reduce((sum, { loss }) => sum + loss, 0) };
}

/** What the items from `first` on lose at least, if they can be divided. They are in the order of loss for a unit of size. */
function leastLoss(items: readonly Item[], first: number, start: number, min: number, max: number): number {
  let [sum, load] = [0, start];
  for (let i = first; i < items.length; i++) {
    const { loss, size } = items[i];
    const wanted = (loss < 0 ? max : min) - load;
    if (loss >= 0 && wanted <= 0) break;
    if (size > wanted) return sum + (loss * Math.max(0, wanted)) / size;
    sum += loss;
    load += size;
  }
  return load >= min * (1 - 1e-13) ? sum : Infinity;
}

/** If points can be divided, and only the size is limited. */
export function divisibleLoss(claim: SumClaim, basket: Basket): number {
  for (let widening = 0; ; widening++) {
    const bonus = widening === 0 ? 0 : widening < WIDENINGS ? (basket.unitPrice * 2 ** widening) / 16 : Infinity;
    const { min, max, load, items, rateOf, loss } = weigh(claim, basket, basket.list(bonus));
    // Any point that is not listed has a higher rate than these.
    const sure = items.filter((item) => bonus === Infinity || rateOf(item) < bonus);
    const least = load > max ? Infinity : loss + leastLoss(sure, 0, load, min, max);
    if (least < Infinity || load > max || bonus === Infinity) return least;
  }
}

/** Over whole points, under every demand and connectedness. Undefined if that takes too long. */
export function wholeLoss(claim: SumClaim, basket: Basket): number | undefined {
  const { demands, points, request } = claim;
  const { min, max, load, items, loss } = weigh(claim, basket, basket.list(Infinity));
  const members = basket.fixed.map(({ place }) => points[place]);
  const fits = (): boolean =>
    demands.every((demand) => total(members, demand.amountOf) <= allowed(demand, basket.site));
  const isValid = (): boolean =>
    members.length > 0 && areEnough(demands, members, basket.site) && piecesOf(request.links, members).length === 1;
  let [least, steps] = [Infinity, 0];
  const extend = (first: number, sum: number, held: number): void => {
    if (sum < least && isValid()) least = sum;
    for (let i = first; i < items.length && ++steps <= MOST_STEPS; i++) {
      if (sum + leastLoss(items, i, held, min, max) >= least) return;
      members.push(points[items[i].place]);
      if (fits()) extend(i + 1, sum + items[i].loss, held + items[i].size);
      members.pop();
    }
  };
  if (fits()) extend(0, loss, load);
  return steps <= MOST_STEPS ? least : undefined;
}
