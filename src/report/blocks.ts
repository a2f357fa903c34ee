/**
 * How a report is stored in its page: as blocks of gzipped bytes in base 64, each in an inert element. So the users'
 * text never appears as markup, and rows are unpacked only when someone points at them.
 */
export const ROWS_PER_BLOCK = 1024;

export const blockId = {
  contents: "contents",
  atlas: "atlas",
  array: (index: number) => `array-${index}`,
  rows: (index: number) => `rows-${index}`,
};

export const ARRAY_TYPES = { Int32Array, Float64Array };

/** Stands for a typed array in the JSON of the `contents` block. */
export interface ArrayReference {
  arrayType: keyof typeof ARRAY_TYPES;
  index: number;
}
