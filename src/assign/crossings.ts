import { Neighbours } from "../space/neighbours.js";
import { costAt, type Offers } from "./transport-problem.js";

export interface Move {
  readonly point: number;
  readonly from: number;
  readonly to: number;
  /** How far the point lies from the border: what one unit would cost more, prices included. Never negative. */
  readonly regret: number;
}

/** The moves out of each sink, and the same by where they lead, each list by rising regret. */
export interface Moves {
  readonly leaving: readonly Move[][];
  readonly joining: readonly Move[][];
  /** No move was left off. */
  readonly areAll: boolean;
  readonly work: number;
}

/** Lists the `depth` moves of least regret out of each sink, or up to twice as many. */
export function listMoves(transport: Offers, prices: Float64Array, sinkOf: Int32Array, depth: number): Moves {
  const leaving = Array.from(prices, (): Move[] => []);
  const joining = Array.from(prices, (): Move[] => []);
  const horizons = new Float64Array(leaving.length).fill(Infinity);
  const offers = new Neighbours();
  let work = 0;
  for (let point = 0; point < transport.size; point++) {
    transport.quote(point, offers);
    work += offers.length;
    const from = sinkOf[point];
    const own = costAt(offers, from) + prices[from];
    for (let i = 0; i < offers.length; i++) {
      const to = offers.ids[i];
      const regret = Math.max(0, offers.distances[i] + prices[to] - own);
      if (to === from || regret >= horizons[from]) continue;
      work += WORK_OF_SORTING;
      if (leaving[from].push({ point, from, to, regret }) < 2 * depth) continue;
      horizons[from] = leaving[from].sort(byRegret).splice(depth)[0].regret;
    }
  }
  for (const moves of leaving) for (const move of moves.sort(byRegret)) joining[move.to].push(move);
  for (const moves of joining) moves.sort(byRegret);
  return { leaving, joining, areAll: horizons.every((horizon) => horizon === Infinity), work };
}

/** Keeping one move in order takes as long as this many distances. */
const WORK_OF_SORTING = 40;

function byRegret(a: Move, b: Move): number {
  return a.regret - b.regret;
}
