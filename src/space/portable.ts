import type { Space } from "./space.js";
import { type VectorData, VectorSpace } from "./vector-space.js";
/** What a task is given in place of a space. One that is not shareable stands for itself, in a batch of one item. */
export type PortableSpace = VectorData | Space;

export function isShareable(space: Space): boolean {
  return space.data !== undefined;
}

export function toPortable(space: Space): PortableSpace {
  return (space.data ?? space) as PortableSpace;
}

export function fromPortable(portable: PortableSpace): Space {
  return "embedding" in portable ? new VectorSpace(portable) : portable;
}
