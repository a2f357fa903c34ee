export type Nested = number[] | Nested[];

/** A GeoJSON geometry (RFC 7946, section 3.1). */
export interface Geometry {
  type: string;
  coordinates?: Nested;
  geometries?: Geometry[];
}
