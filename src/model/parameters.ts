// The thresholds and budgets that steer the plan. Those that tune one search stand beside it. Work is counted in
// distances, never by the clock, so that results can be repeated.

/** Which requests get which stages. */
export const THRESHOLDS = {
  /** With more clusters, what sets the radius is local, and repairs deal with it sooner than a search over all sites. */
  fewClusters: 128,
  /** A set number of clusters is a global obstacle however large it is. The search over sites copes with this many. */
  mostCounted: 3000,
  /** With more points or sites, that search runs on cells of the tree. */
  mostPoints: 30_000,
  /** Cells of the tree are compact only in so few dimensions. */
  flatDims: 4,
  /** Smaller clusters are no territories, and the plain mean matters more than their shape. */
  leastTerritory: 16,
  /** A radius within this factor of its bound has no cluster that spans two crowds of points. */
  gapForModes: 1.2,
  /** A sum within this factor of its bound would gain nothing from the search for the radius. */
  gapForRadius: 1.03,
  /** A bound from samples would not close a smaller gap. */
  gapForSamples: 1.02,
  /** From this many points on, a polish has too little work for each to settle, and threshold accepting gains more. */
  leastForThresholds: 110_000,
  /** With more regions, and no limit on their number, what sets the radius is local. */
  fewRegions: 48,
  /** Lloyd's rounds look at every pair of a point and a center, so they take at most so many of each. */
  mostLloydCenters: 100,
  mostLloydPairs: 2e8,
  /** They gain on a local search with a set number of clusters up to this, and otherwise with so many points in each. */
  fewForLloyd: 32,
  largeForLloyd: 60,
  /** In clusters this large, a few more repairs would hardly move the radius, nor a local search the mean. */
  hugeCluster: 2000,
  /** Prices need work for this many looks at each site's cluster to be worth having. A small input always gets them. */
  leastPasses: 60,
  alwaysPriced: 500,
  /** Prices on cells need few dimensions, and few clusters of many members. They get all their work from so many points on. */
  cells: { dims: 3, clusters: 300, members: 100, points: 5e5 },
};

/** Work for each point in a large input, work shared among all points, and the most for each point in a small input. */
export type Ration = readonly [least: number, shared: number, most: number];

/** The work of each stage, by method. */
export const BUDGETS = {
  auto: {
    polish: [34, 1.2e7, 1200] as Ration,
    finalPolish: [1, 3e6, 400] as Ration,
    tighten: [6, 4e7, 2000] as Ration,
    siteSearch: 5e8,
    interchange: 2e8,
    /** For the search on a sample, and for the rounds on each larger one. */
    lloyd: { search: 2.5e8, level: 3.5e7 },
    /** The least for each point, and for all points together. */
    sums: { each: 400, all: 2e8 },
    centroids: { each: 200, all: 2e8 },
    /** For a small input, at most so much for each pair of a point and a site; and the most prices in its certificate. */
    prices: { work: 8e8, mostPerPair: 2e5, mostPrices: 2e5 },
    /** The least and the most. */
    cells: [4e7, 1.6e8],
    /** In moves that are weighed: for each area, for all together, and the most for each area of a small map. */
    regions: { each: 150, all: 2e6, most: 12_000 },
    /** `verify` repeats about this much at most. */
    connectedBound: { each: 20, all: 1e6 },
  },
  fast: {
    polish: [0, 1.2e6, 200] as Ration,
    finalPolish: [0, 2e5, 50] as Ration,
    tighten: [1, 1e6, 400] as Ration,
    siteSearch: 2e7,
    interchange: 1e8,
    lloyd: { search: 2e7, level: 1e7 },
    sums: { each: 60, all: 6e6 },
    centroids: { each: 60, all: 6e6 },
    prices: { work: 1.6e7, mostPerPair: 300, mostPrices: 0 },
    cells: [3e6, 3e7],
    regions: { each: 20, all: 2e5, most: 2000 },
    connectedBound: { each: 5, all: 1e5 },
  },
};
