// How many connected clusters there can be, by counting alone.
import { Connectivity, componentsOf, type Graph } from "../rule/connected.js";
import { Ledger } from "../rule/ledger.js";
import { type Rule, restrictRule } from "../rule/rule.js";
import { fewestClusters, mostClusters } from "../rule/totals.js";

export interface Census {
  /** No clustering has more clusters. */
  readonly most: number;
  /** None that serves every point has fewer. */
  readonly fewest: number;
  /** How many points can be a cluster alone. */
  readonly heavy: number;
}

/**
 * At most `heavy` clusters hold a heavy point. Any other lies within one piece of what is left without those points, and
 * a piece fills no more clusters than its totals allow. No cluster spans two components.
 */
export function takeCensus(graph: Graph, rule: Rule): Census {
  const size = graph.offsets.length - 1;
  const ledger = new Ledger(rule, 1);
  const components = componentsOf(graph);
  const light = components.flat().filter((point) => {
    ledger.clear(0);
    ledger.add(0, point);
    return !ledger.isQuorate(0);
  });
  const heavy = size - light.length;
  const anywhere = { ...rule, bySite: null };
  const ruleOf = (points: number[]): Rule => restrictRule(anywhere, Int32Array.from(points));
  const pieces = new Connectivity(graph).piecesOf(light);
  const most = pieces.reduce((sum, piece) => sum + mostClusters(ruleOf(piece), piece.length), heavy);
  const fewest = components.reduce((sum, island) => sum + fewestClusters(ruleOf(island), island.length, 0), 0);
  return {
    most: Math.min(most, mostClusters(rule, size)),
    fewest: Math.max(fewest, fewestClusters(rule, size, 0)),
    heavy,
  };
}

/** The components that hold too little for a cluster. */
export function smallIslands(graph: Graph, rule: Rule): number[][] {
  const ledger = new Ledger(rule, 1);
  return componentsOf(graph).filter((component) => {
    ledger.tally(0, Int32Array.from(component), 0, component.length);
    return !ledger.isQuorate(0);
  });
}
