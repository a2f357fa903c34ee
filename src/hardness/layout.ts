// "Putting the gadgets together": gives the embedding coordinates, and joins the gadgets with wires.
import { InputError } from "../errors.js";
import { advance, Circuit, frameAt, type Position } from "./circuit.js";
import type { Embedding } from "./embedding.js";
import { ARM, addClause, addSplitter, addStarter, addWire, CLAUSE_PORT, join } from "./gadgets.js";

export interface Layout {
  circuit: Circuit;
  /** The starter of each variable that some clause uses. */
  starters: Map<number, number>;
  /** Where each clause's OR junction lies. */
  clauseOrigins: Position[];
}

/** A leg where it leaves the line of variables. */
interface Column {
  x: number;
  /** 1 above the line, −1 below. */
  up: number;
}

/** The lower end of a leg: a point that is kept if the variable is true. */
interface Foot extends Column {
  point: number;
}

const MAX_POINTS = 10_000_000;

/** A splitter's two lower ports lie on the line of variables, this far to each side of its leg. */
const SPLITTER_REACH = (ARM * Math.sqrt(3)) / 2;
const SPLITTER_HEIGHT = ARM / 2;
/** The height of every leg's first point. */
const LEG_START = SPLITTER_HEIGHT + ARM;
/** Even, so that a higher clause sees the same signals, and enough to clear the clause beneath. */
const LEVEL_HEIGHT = 4;
/** The width and height of a right angle that is turned in three bends of 30°. */
const CORNER = (1 + Math.sqrt(3)) / 2;

// A straight run of n steps keeps the invariant if its length is from n√13/4 to n. With these two gaps, each level run
// is 1 plus a sum of gaps long, and every such length has an odd n: the sums under 18 do one by one, and beyond them
// the ranges of successive odd n overlap.
export const GAP_WITHIN_VARIABLE = 2 * SPLITTER_REACH + 1;
export const GAP_BETWEEN_VARIABLES = CLAUSE_PORT[0] + 1 + CORNER;

/** Takes a signal from the last splitter up into the last leg. Steps of 0.97 leave the other two long enough. */
const ELBOW_START: Position = [-0.97 * CORNER, 0];
const ELBOW = [ELBOW_START, advance(ELBOW_START, 30, 0.97), [0, 0.97 * CORNER] as const];

export function layOut(embedding: Embedding): Layout {
  const { legs, levels } = embedding;
  const columns = placeColumns(embedding);
  checkSize(embedding, columns);
  const circuit = new Circuit();
  const starters = new Map<number, number>();
  const feetOfClauses = levels.map((): Foot[] => []);
  for (let first = 0, end = 0; first < legs.length; first = end) {
    while (legs[end]?.variable === legs[first].variable) end++;
    const { starter, feet } = addVariable(circuit, columns.slice(first, end));
    starters.set(legs[first].variable, starter);
    for (const [offset, foot] of feet.entries()) feetOfClauses[legs[first + offset].clause].push(foot);
  }
  const clauseOrigins = feetOfClauses.map((feet, clause) => addComb(circuit, feet, levels[clause]));
  return { circuit, starters, clauseOrigins };
}

function placeColumns({ legs, sides }: Embedding): Column[] {
  let changes = 0;
  return legs.map(({ variable, clause }, index) => {
    if (index > 0 && variable !== legs[index - 1].variable) changes++;
    // Products, since a running sum would gather rounding errors.
    const x = changes * GAP_BETWEEN_VARIABLES + (index - changes) * GAP_WITHIN_VARIABLE;
    return { x, up: sides[clause] === "above" ? 1 : -1 };
  });
}

/** Nested clauses need points in proportion to the square of their number, so a small file can exhaust memory. */
function checkSize({ legs, levels }: Embedding, columns: readonly Column[]): void {
  const pointsAtEachLeg = 10;
  let estimate = 0;
  for (const [index, { clause, role }] of legs.entries()) {
    estimate += pointsAtEachLeg + LEVEL_HEIGHT * levels[clause] + (role - 1) * columns[index].x;
  }
  if (estimate > MAX_POINTS) {
    throw new InputError(
      `The formula needs about ${Math.round(estimate)} points, and the limit is ${MAX_POINTS}. ` +
        "Use fewer clauses, or nest them less deeply.",
    );
  }
}

/** The variable gadget: a starter, and then a splitter for each leg but the last. */
function addVariable(circuit: Circuit, columns: readonly Column[]): { starter: number; feet: Foot[] } {
  const last = columns[columns.length - 1];
  if (columns.length === 1) {
    const starter = addStarter(circuit, [last.x, last.up * (LEG_START - 1)]);
    return { starter, feet: [{ ...last, point: starter }] };
  }
  const starter = addStarter(circuit, [columns[0].x - SPLITTER_REACH, 0]);
  const feet: Foot[] = [];
  let tail = starter;
  for (const column of columns.slice(0, -1)) {
    const [leg, left, right] = addSplitter(circuit, frameAt([column.x, column.up * SPLITTER_HEIGHT], 1, column.up));
    // The starter stands at the first splitter's port.
    join(circuit, tail === starter ? starter : addWire(circuit, tail, [left.port]), left.point);
    tail = addWire(circuit, right.point, [right.port]);
    feet.push({ ...column, point: leg.point });
  }
  feet.push({ ...last, point: addWire(circuit, tail, ELBOW.map(frameAt([last.x, 0], 1, last.up))) });
  return { starter, feet };
}

/** A clause and its three wires: an odd number of points in the middle one, and an even number in the others. */
function addComb(circuit: Circuit, feet: readonly Foot[], level: number): Position {
  const { x, up } = feet[1];
  const origin: Position = [x, up * (LEG_START + ARM + LEVEL_HEIGHT * level)];
  const terminals = addClause(circuit, frameAt(origin, 1, up));
  for (const [role, foot] of feet.entries()) {
    const start: Position = [foot.x, up * LEG_START];
    const { point, port } = terminals[role];
    const path = role === 1 ? straight(start, port, "even") : aroundCorner(start, port, up);
    join(circuit, addWire(circuit, foot.point, path), point);
  }
  return origin;
}

function aroundCorner(start: Position, port: Position, up: number): Position[] {
  const corner = frameAt([start[0], port[1] - up * CORNER], Math.sign(port[0] - start[0]), up);
  return [
    ...straight(start, corner([0, 0]), "even"),
    corner(advance([0, 0], 60, 1)),
    ...straight(corner([CORNER, CORNER]), port, "odd"),
  ];
}

/** Both ends, and the fewest evenly spaced points between them that make an even or odd number of steps. */
function straight(from: Position, to: Position, parity: "even" | "odd"): Position[] {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  // A whole length may have been rounded up, which must not cost a step.
  let steps = Math.max(0, Math.ceil(Math.hypot(dx, dy) - 1e-8));
  if (steps % 2 !== (parity === "odd" ? 1 : 0)) steps++;
  const before = Array.from(
    { length: steps },
    (_, i): Position => [from[0] + (dx * i) / steps, from[1] + (dy * i) / steps],
  );
  return [...before, to];
}
