import { ANY_COUNT, type Count, missOf } from "./count.js";

/** The constraints on the set of open sites, as plain data that workers can share. */
export interface SiteTerms {
  /** Sites that must open. */
  readonly openSites: Int32Array;
  /** Absent if any number of clusters will do. */
  readonly count?: Count;
}

/** Answers what stages ask before they open or close a cluster. `Ledger` answers for its members. */
export class SiteRules {
  readonly count: Count;
  private readonly required: ReadonlySet<number> | null;
  private readonly owned: ReadonlySet<number> | null;

  /** A task that shares the sites with others may open only those that it has `owned`. */
  constructor({ openSites, count = ANY_COUNT }: SiteTerms, owned: Int32Array | null = null) {
    this.count = count;
    this.required = openSites.length > 0 ? new Set(openSites) : null;
    this.owned = owned && new Set(owned);
  }

  mayOpen(site: number): boolean {
    return this.owned === null || this.owned.has(site);
  }

  mayClose(site: number): boolean {
    return this.required === null || !this.required.has(site);
  }

  /** Whether going from one number of clusters to another keeps to the count, or at least misses it by no more. */
  allows(from: number, to: number): boolean {
    // A goal is settled before any stage runs, and bounds rest on the number that it got.
    if (this.count.goal) return to === from;
    return missOf(this.count, to) <= missOf(this.count, from);
  }

  /** Whether these distinct sites may be all that are open. */
  admits(sites: Int32Array): boolean {
    const required = this.required ? sites.filter((site) => !this.mayClose(site)).length : 0;
    return required === (this.required?.size ?? 0) && missOf(this.count, sites.length) === 0;
  }
}
