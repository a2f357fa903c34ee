import type { Circuit, Part } from "./circuit.js";
import { embed } from "./embedding.js";
import { type Layout, layOut } from "./layout.js";
import { clustersOf, decodeAssignment, type Instance, type Labelled } from "./reduction.js";

/** Pixels for a unit of distance. */
const SCALE = 20;
/** Room for the first variable's name, and for the legend. */
const MARGIN = 3.5 * SCALE;
const LEGEND_STEP = 4 * SCALE;
const COLOURS: Record<Part, string> = { starter: "#b4432b", wire: "#5b6470", splitter: "#1f6fb2", clause: "#7b3fa0" };

/**
 * Draws an instance as an SVG document: each point with its weight, coloured by gadget. With a clustering it also
 * shades the clusters, and gives each variable's value if they stand for a satisfying assignment.
 */
export function drawInstance(instance: Instance, clustering?: Labelled): string {
  const layout = layOut(embed(instance.formula));
  const { circuit } = layout;
  const { left, top, width, height } = viewOf(circuit);
  const box = `x="${left}" y="${top}" width="${width}" height="${height}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="${left} ${top} ${width} ${height}" width="${width}" height="${height}" role="img" font-family="sans-serif" font-size="12" text-anchor="middle">`,
    `<title>A 1-in-3 formula as ${circuit.weights.length} weighted points</title>`,
    `<rect ${box} fill="#fff"/>`,
    ...(clustering ? drawClusters(circuit, clustersOf(instance, clustering).values()) : []),
    drawLinks(circuit),
    ...drawPoints(circuit),
    ...drawNames(layout, clustering ? decodeAssignment(instance, clustering) : null),
    ...drawLegend(left + MARGIN, top + height - SCALE),
    "</svg>\n",
  ].join("\n");
}

function pixels(length: number): number {
  return Math.round(length * SCALE * 10) / 10;
}

/** SVG's y-axis points down. */
function pixelsOf({ coords }: Circuit, point: number): [number, number] {
  return [pixels(coords[2 * point]), pixels(-coords[2 * point + 1])];
}

function viewOf(circuit: Circuit): { left: number; top: number; width: number; height: number } {
  // Starting from the origin keeps the line of variables, and so their names, in view.
  let [left, right, top, bottom] = [0, 0, 0, 0];
  for (const point of circuit.weights.keys()) {
    const [x, y] = pixelsOf(circuit, point);
    [left, right, top, bottom] = [Math.min(left, x), Math.max(right, x), Math.min(top, y), Math.max(bottom, y)];
  }
  return {
    left: Math.floor(left - MARGIN),
    top: Math.floor(top - SCALE),
    width: Math.ceil(Math.max(right - left, 4 * LEGEND_STEP) + MARGIN + 2 * SCALE),
    height: Math.ceil(bottom - top + SCALE + MARGIN),
  };
}

function drawClusters(circuit: Circuit, clusters: Iterable<number[]>): string[] {
  const shapes = Array.from(clusters, (members) => {
    const corners = [...members, members[0]].map((point) => pixelsOf(circuit, point));
    return `<path d="M${corners.join("L")}"/>`;
  });
  const style = `fill="#f9d77e" stroke="#f9d77e" stroke-width="${pixels(0.8)}" stroke-linecap="round" stroke-linejoin="round"`;
  return [`<g ${style}>`, ...shapes, "</g>"];
}

function drawLinks(circuit: Circuit): string {
  const moves = circuit.links.map((point, index) => `${index % 2 === 0 ? "M" : "L"}${pixelsOf(circuit, point)}`);
  return `<path d="${moves.join("")}" fill="none" stroke="#9aa1ab"/>`;
}

function drawPoints(circuit: Circuit): string[] {
  const dots = circuit.weights.map((weight, point) => {
    const [x, y] = pixelsOf(circuit, point);
    return `${drawDot(x, y, circuit.parts[point])}<text x="${x}" y="${y}" dy="3">${weight}</text>`;
  });
  return ['<g font-size="8.5" fill="#fff">', ...dots, "</g>"];
}

function drawDot(x: number, y: number, part: Part): string {
  return `<circle cx="${x}" cy="${y}" r="${pixels(0.28)}" fill="${COLOURS[part]}"/>`;
}

function drawNames({ circuit, starters, clauseOrigins }: Layout, assignment: boolean[] | null): string[] {
  const variables = Array.from(starters, ([variable, starter]) => {
    const [x, y] = pixelsOf(circuit, starter);
    const value = assignment ? ` = ${assignment[variable - 1] ? "T" : "F"}` : "";
    // The line is free under a starter that stands off it, and to the left of one that stands on it.
    const place = y === 0 ? `x="${pixels(x / SCALE - 0.55)}" text-anchor="end"` : `x="${x}"`;
    return `<text ${place} y="4">x${variable}${value}</text>`;
  });
  const clauses = clauseOrigins.map(
    ([x, y], clause) => `<text x="${pixels(x)}" y="${pixels(-y - 2.2 * Math.sign(y))}" dy="4">C${clause + 1}</text>`,
  );
  return [...variables, ...clauses];
}

function drawLegend(left: number, y: number): string[] {
  return (Object.keys(COLOURS) as Part[]).map((part, index) => {
    const x = left + index * LEGEND_STEP;
    return `${drawDot(x, y, part)}<text x="${x + 10}" y="${y + 4}" text-anchor="start">${part}</text>`;
  });
}
