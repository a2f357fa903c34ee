import type { Space } from "./space.js";
import { type VectorData, VectorSpace } from "./vector-space.js";

/** What a task is given in place of a space. Only vector spaces reach workers; others run as a batch of one item. */
export type PortableSpace = VectorData | Space;

export function toPortable(space: Space): PortableSpace {
  return space instanceof VectorSpace ? space.data : space;
}

export function fromPortable(portable: PortableSpace): Space {
  return "embedding" in portable ? new VectorSpace(portable) : portable;
}
