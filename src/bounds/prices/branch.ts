import type { Problem } from "../../model/problem.js";
export const FREE = 0;
export const OPEN = 1;
export const SHUT = 2;

/** A question that splits a case in two: whether a site opens or, with a point, whether that site serves it. */
export interface Split {
  readonly site: number;
  readonly point?: number;
}

/** What holds in one case of a proof by cases. */
export class Branch {
  private constructor(
    /** FREE, OPEN or SHUT, for each site. */
    readonly states: Uint8Array,
    /** The site that must serve a point, for the few that have one. */
    readonly forced: ReadonlyMap<number, number>,
    /** The points that a site may not serve. */
    readonly banned: ReadonlyMap<number, readonly number[]>,
  ) {}

  static root({ space, openSites }: Problem): Branch {
    const states = new Uint8Array(space.siteCount);
    for (const site of openSites) states[site] = OPEN;
    return new Branch(states, new Map(), new Map());
  }

  given({ site, point }: Split, holds: boolean): Branch {
    const { forced, banned } = this;
    const states = this.states.slice();
    if (holds || point === undefined) states[site] = holds ? OPEN : SHUT;
    if (point === undefined) return new Branch(states, forced, banned);
    if (holds) return new Branch(states, new Map(forced).set(point, site), banned);
    return new Branch(states, forced, new Map(banned).set(site, [...(banned.get(site) ?? []), point]));
  }
}
