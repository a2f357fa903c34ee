// Section 4.2. A gadget meets a wire at a terminal, which is "kept" if it is clustered inside the gadget, and "given"
// if it is clustered with the wire's first point. A splitter or starter that keeps its terminals means true.
import { advance, type Circuit, type Frame, MIN_SIZE, type Part, type Position } from "./circuit.js";

export interface Terminal {
  point: number;
  /** Where the wire's first point must lie. Anywhere else within reach, it is too near the other terminals. */
  port: Position;
}

interface Junction {
  center: Position;
  /** Of the first arm. The others follow anticlockwise. */
  heading: number;
  weights: readonly [number, number, number];
  part: Part;
}

/** From a junction's center to its ports. */
export const ARM = 1.5;

const WIRE_WEIGHT = 2;
/** Only all three reach the minimum, so all are kept or none is. */
const SPLIT = [2, 1, 1] as const;
/** The first reaches the minimum with either of the others, so it is kept exactly if one or both of them are. */
const OR = [3, 1, 1] as const;

/** A point that is a cluster by itself, and so is free to join its wire or not. */
export function addStarter(circuit: Circuit, position: Position): number {
  return circuit.add(position, MIN_SIZE, "starter");
}

/**
 * A chain that can only be clustered in pairs. With an even number of points it carries "kept" from one end to the
 * other, and with an odd number it turns "kept" into "given".
 */
export function addWire(circuit: Circuit, from: number, path: readonly Position[], part: Part = "wire"): number {
  return path.reduce((last, position) => {
    const point = circuit.add(position, WIRE_WEIGHT, part);
    join(circuit, point, last);
    return point;
  }, from);
}

/** Links a wire's point to its neighbour, and makes it heavy enough for the two to be a cluster. */
export function join(circuit: Circuit, wirePoint: number, neighbour: number): void {
  circuit.link(wirePoint, neighbour);
  circuit.weights[wirePoint] = Math.max(circuit.weights[wirePoint], MIN_SIZE - circuit.weights[neighbour]);
}

/**
 * Three terminals on a circle of diameter 1. Each is exactly √13/2 from the other two's ports, which is the triangle
 * of Lemma 4.4 and the source of the factor.
 */
function addJunction(circuit: Circuit, frame: Frame, { center, heading, weights, part }: Junction): Terminal[] {
  const terminals = weights.map((weight, arm) => ({
    point: circuit.add(frame(advance(center, heading + 120 * arm, ARM - 1)), weight, part),
    port: frame(advance(center, heading + 120 * arm, ARM)),
  }));
  for (const [arm, { point }] of terminals.entries()) circuit.link(point, terminals[(arm + 1) % 3].point);
  return terminals;
}

/** Centered on the frame's origin. The terminals point up, down to the left, and down to the right. */
export function addSplitter(circuit: Circuit, frame: Frame): Terminal[] {
  return addJunction(circuit, frame, { center: [0, 0], heading: 90, weights: SPLIT, part: "splitter" });
}

// The right half of a clause, whose OR junction is at the origin. Two bends of 25° between the junctions leave the
// ring's top just under two units wide, which one point closes.
const RING_BEND = 25;
const SPLITTER_PORT = advance(advance([0, 0], 30, ARM), 30 + RING_BEND, 1);
const SPLITTER_CENTER = advance(SPLITTER_PORT, 30 + 2 * RING_BEND, ARM);
const OUTWARD = 2 * RING_BEND - 30;

/** Where a clause's right wire starts, from the clause's origin. */
export const CLAUSE_PORT = advance(SPLITTER_CENTER, OUTWARD, ARM);
const CLAUSE_TOP: Position = [0, advance(SPLITTER_CENTER, OUTWARD + 120, ARM)[1]];

/**
 * A ring that can be clustered exactly if one input is true. The terminals are left, middle and right. A side input is
 * true if its terminal is kept, and the middle one if its terminal is given.
 *
 * The paper's ring meets each wire in a single point, where two of the three neighbours are at most √3 apart, and so
 * it falls short of √13/2. This one has a junction at each corner instead. The side inputs are split: one copy of each
 * goes to an OR junction, which makes the middle input true exactly if both are false, and the other copies meet at a
 * point of weight 4, which can take in a neighbour from one side but not from both.
 */
export function addClause(circuit: Circuit, frame: Frame): Terminal[] {
  const [middle, orRight, orLeft] = addJunction(circuit, frame, {
    center: [0, 0],
    heading: -90,
    weights: OR,
    part: "clause",
  });
  const top = circuit.add(frame(CLAUSE_TOP), MIN_SIZE, "clause");
  const addHalf = (half: Frame, or: Terminal): Terminal => {
    const [outer, upper, lower] = addJunction(circuit, half, {
      center: SPLITTER_CENTER,
      heading: OUTWARD,
      weights: SPLIT,
      part: "clause",
    });
    join(circuit, addWire(circuit, or.point, [or.port, lower.port], "clause"), lower.point);
    join(circuit, addWire(circuit, upper.point, [upper.port], "clause"), top);
    return outer;
  };
  return [addHalf(([x, y]) => frame([-x, y]), orLeft), middle, addHalf(frame, orRight)];
}
