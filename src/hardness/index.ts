export { parseDimacs } from "./dimacs.js";
export type { Formula } from "./formula.js";
export { buildInstance, decodeAssignment, type Instance } from "./reduction.js";
export { drawInstance } from "./svg.js";
