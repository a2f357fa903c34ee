// The well-separated pair decomposition of Callahan and Kosaraju, which Lemma 3.7 uses.
import { InputError } from "../errors.js";
import type { Steps } from "../parallel/steps.js";
import { buildSplitTree, rightChild, type SplitTree } from "./split-tree.js";
import { Boxes, rootOf, type Vectors, WORK_BETWEEN_PAUSES } from "./vectors.js";

/** What to look for, and what to do with it. Pairs are passed on as they are found, so none need be stored. */
export interface PairConsumer {
  /** Whether two sets this far apart, the wider of which has this diameter, are well separated. True at diameter 0. */
  isSeparated(gap: number, diameter: number): boolean;
  /** Receives two nodes of the tree, and the distance between their boxes. */
  take(tree: SplitTree, a: number, b: number, gap: number): void;
}

/**
 * Every two points part at one node of the split tree. So start from the two children of each node, and split the
 * wider side of a pair until it is well separated.
 */
export function* decompose(vectors: Vectors, consumer: PairConsumer): Steps<SplitTree> {
  const tree = yield* buildSplitTree(vectors);
  const search = new PairSearch(vectors, tree, consumer);
  while (search.advance(WORK_BETWEEN_PAUSES / vectors.dims)) {
    yield { stage: "pairs", fraction: search.nextNode / tree.starts.length };
  }
  return tree;
}

class PairSearch {
  nextNode = 0;
  private readonly boxes: Boxes;
  private readonly diameters: Float64Array;
  private readonly manhattan: boolean;
  private readonly pending: number[] = [];

  constructor(
    { dims, manhattan }: Vectors,
    private readonly tree: SplitTree,
    private readonly consumer: PairConsumer,
  ) {
    this.manhattan = manhattan;
    this.boxes = new Boxes(tree.boxes, dims, manhattan);
    this.diameters = new Float64Array(tree.starts.length);
    for (let node = 0; node < this.diameters.length; node++) {
      this.diameters[node] = rootOf(this.boxes.diagonal(node), manhattan);
    }
  }

  /** Looks at up to `budget` pairs, and returns whether any are left. */
  advance(budget: number): boolean {
    const { tree, boxes, diameters, pending, consumer } = this;
    for (let step = 0; step < budget; step++) {
      if (pending.length === 0 && !this.startNextNode()) return false;
      const b = pending.pop() as number;
      const a = pending.pop() as number;
      const wider = diameters[a] >= diameters[b] ? a : b;
      boxes.compare(a, b);
      const gap = rootOf(boxes.nearest, this.manhattan);
      if (consumer.isSeparated(gap, diameters[wider])) consumer.take(tree, a, b, gap);
      else pending.push(wider + 1, a + b - wider, rightChild(tree, wider), a + b - wider);
    }
    return true;
  }

  private startNextNode(): boolean {
    const { starts, ends } = this.tree;
    while (this.nextNode < starts.length) {
      const node = this.nextNode++;
      if (ends[node] - starts[node] === 1) continue;
      this.pending.push(node + 1, rightChild(this.tree, node));
      return true;
    }
    return false;
  }
}

/** Two gigabytes of them. */
const MOST_PAIRS = 2 ** 27;

/** Stores each pair as the start and end of its two runs of the tree's order. */
export class PairList implements PairConsumer {
  private runs = new Int32Array(64);
  private length = 0;

  constructor(readonly isSeparated: PairConsumer["isSeparated"]) {}

  take({ starts, ends }: SplitTree, a: number, b: number): void {
    if (this.length === this.runs.length) this.grow();
    this.runs[this.length++] = starts[a];
    this.runs[this.length++] = ends[a];
    this.runs[this.length++] = starts[b];
    this.runs[this.length++] = ends[b];
  }

  toArray(): Int32Array {
    return this.runs.slice(0, this.length);
  }

  private grow(): void {
    if (this.length === 4 * MOST_PAIRS) {
      throw new InputError(`There are more than ${MOST_PAIRS} pairs. Use a smaller separation, or fewer points.`);
    }
    const runs = new Int32Array(2 * this.length);
    runs.set(this.runs);
    this.runs = runs;
  }
}
