// V8 forgets the shape of a class once no instance is left, and with it all code compiled for that shape. Stages make
// their objects anew for each task, so without one instance that stays, a call that follows a full garbage
// collection would compile them again. On 135,000 towns with Node 20, such a call takes 0.6 s of CPU, and 1.0 s without.
import { Random } from "../random.js";
import { createRule } from "../rule/rule.js";
import { Siting } from "../rule/siting.js";
import { buildTree } from "../space/kd-build.js";
import { Neighbours } from "../space/neighbours.js";
import { VectorSpace } from "../space/vector-space.js";
import { listClusters } from "./cluster-lists.js";
import { Kicks } from "./polish/kicks.js";
import { setUpWorkshop } from "./polish/polish.js";
import { Quorums } from "./quorums.js";
import { Splitter } from "./seed/splitter.js";
import { CoverSearch } from "./tighten/cover-search.js";
import { Layout } from "./tighten/layout.js";
import { Region } from "./tighten/region.js";
import { Repair } from "./tighten/repair.js";
import { Witnesses } from "./witnesses.js";

const specimens: object[] = [];

/** Keeps an instance of each class that hot loops use, made for a problem of one point. */
export function keepSpecimens(): void {
  if (specimens.length > 0) return;
  const points = buildTree(new Float64Array(2), 2);
  const space = new VectorSpace({ embedding: { metric: "euclidean", scale: 1 }, points, sites: null });
  const rule = createRule([{ min: 1, max: Infinity }], points.order);
  const problem = { space, rule, openSites: new Int32Array(0), outliers: 0, seed: 0 };
  const centerOf = new Int32Array(1);
  const plan = { limit: Infinity, penalty: Infinity, effort: 0, chainDepth: 0 };
  const polishing = { ...problem, space: space.data, lists: listClusters(centerOf, 1), centerOf, plan };
  const layout = Layout.of(space, centerOf, Infinity);
  const shop = setUpWorkshop(polishing, { clusters: new Int32Array(1), sites: null, seed: 0 });
  // It also takes a field for constant until it first changes, and then drops the code that relied on that.
  new Neighbours().reserve(100);
  shop.links.refresh();
  shop.roster.beginTrial();
  shop.roster.endTrial(true);
  specimens.push(
    new Splitter(space, rule, points.order),
    new Witnesses(space, new Quorums(problem), { wanted: 1, floor: 0, ceiling: Infinity }),
    new Kicks(shop),
    new Repair(problem, layout, new Random(0)),
    new CoverSearch(problem, new Region(space, layout), new Siting(problem), new Random(0)),
  );
}
