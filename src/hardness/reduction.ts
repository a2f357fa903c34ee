// Theorem 4.1: from a formula to points, and from a clustering back to an assignment.
import { InputError } from "../errors.js";
import { MIN_SIZE } from "./circuit.js";
import { embed } from "./embedding.js";
import { checkFormula, type Formula, satisfies } from "./formula.js";
import { layOut } from "./layout.js";
import type { Side } from "./sides.js";

/** With free centers, the optimal radius is 1/2 if the formula is satisfiable, and at least √13/4 if it is not. */
export interface Instance {
  formula: Formula;
  points: { coords: Float64Array; dims: 2 };
  weights: Float64Array;
  minSize: number;
  /** `starters[v - 1]` is the point that starts the signal of variable `v`; −1 if no clause uses it. */
  starters: Int32Array;
  /** Where each clause lies, from the line of variables. */
  sides: Side[];
}

/** A clustering's result, or any object with the cluster of each point. */
export interface Labelled {
  labels: ArrayLike<number>;
}

/** Turns a positive planar 1-in-3 formula into weighted points. A formula whose clauses must cross is refused. */
export function buildInstance(formula: Formula): Instance {
  checkFormula(formula);
  const embedding = embed(formula);
  const layout = layOut(embedding);
  const starters = new Int32Array(formula.variableCount).fill(-1);
  for (const [variable, point] of layout.starters) starters[variable - 1] = point;
  return {
    formula: { variableCount: formula.variableCount, clauses: formula.clauses.map((clause) => [...clause]) },
    points: { coords: Float64Array.from(layout.circuit.coords), dims: 2 },
    weights: Float64Array.from(layout.circuit.weights),
    minSize: MIN_SIZE,
    starters,
    sides: embedding.sides,
  };
}

/**
 * The satisfying assignment that a clustering stands for, with variable `v` at index `v - 1`; null if it stands for
 * none. A variable is true if its starter is a cluster by itself. Every radius under √13/4 gives an assignment.
 */
export function decodeAssignment(instance: Instance, clustering: Labelled): boolean[] | null {
  const clusters = clustersOf(instance, clustering);
  const assignment = Array.from(
    instance.starters,
    (starter) => starter >= 0 && clusters.get(clustering.labels[starter])?.length === 1,
  );
  return satisfies(instance.formula, assignment) ? assignment : null;
}

/** The members of each cluster by its label. Refuses what is not a valid clustering of this instance. */
export function clustersOf({ weights, minSize }: Instance, clustering: Labelled): Map<number, number[]> {
  const labels = clustering?.labels;
  if (labels?.length !== weights.length) {
    throw new InputError(
      `The clustering has ${labels?.length ?? "no"} labels, but the formula has ${weights.length} points. ` +
        "Give one label for each point, in their order.",
    );
  }
  const clusters = new Map<number, number[]>();
  for (let point = 0; point < labels.length; point++) {
    const label = labels[point];
    if (!Number.isInteger(label) || label < 0) {
      throw new InputError(`The label at index ${point} is ${label}. Every point needs a cluster, numbered from 0.`);
    }
    if (!clusters.get(label)?.push(point)) clusters.set(label, [point]);
  }
  for (const [label, members] of clusters) {
    const weight = members.reduce((sum, point) => sum + weights[point], 0);
    if (weight < minSize) throw new InputError(`Cluster ${label} weighs ${weight}; each needs at least ${minSize}.`);
  }
  return clusters;
}
