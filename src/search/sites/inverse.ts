/** The inverse of a square matrix that gains and loses rows and columns. Its rows are sites, and its columns lines. */
export class Inverse {
  private size = 0;

  constructor(
    private stride = 16,
    private values = new Float64Array(stride * stride),
  ) {}

  copy(stride = this.size + 16): Inverse {
    const copy = new Inverse(stride);
    copy.size = this.size;
    for (let i = 0; i < this.size; i++)
      copy.values.set(this.values.subarray(i * this.stride, i * this.stride + this.size), i * stride);
    return copy;
  }

  row(i: number): Float64Array {
    return this.values.slice(i * this.stride, i * this.stride + this.size);
  }

  column(j: number): Float64Array {
    const column = new Float64Array(this.size);
    for (let i = 0; i < this.size; i++) column[i] = this.values[i * this.stride + j];
    return column;
  }

  /** The inverse times a column. */
  times(vector: ArrayLike<number>): Float64Array {
    const { size, stride, values } = this;
    const factors = new Float64Array(vector);
    const product = new Float64Array(size);
    const used = new Int32Array(size);
    let count = 0;
    for (let j = 0; j < size; j++) if (factors[j] !== 0) used[count++] = j;
    for (let i = 0; i < size; i++) {
      let sum = 0;
      if (2 * count < size)
        for (let k = 0, at = i * stride; k < count; k++) sum += values[at + used[k]] * factors[used[k]];
      else for (let j = 0, at = i * stride; j < size; j++) sum += values[at + j] * factors[j];
      product[i] = sum;
    }
    return product;
  }

  /** A row times the inverse. */
  after(vector: readonly number[]): Float64Array {
    const { size, stride, values } = this;
    const product = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      const factor = vector[i];
      if (factor !== 0) for (let j = 0, at = i * stride; j < size; j++) product[j] += factor * values[at + j];
    }
    return product;
  }

  /** One step of elimination, which adds a last row and a last column. */
  border(column: Float64Array, row: Float64Array, pivot: number): void {
    if (this.size === this.stride) {
      const wider = this.copy(this.size + 16 + (this.size >> 2));
      [this.stride, this.values] = [wider.stride, wider.values];
    }
    const { size, stride, values } = this;
    for (let i = 0; i < size; i++) {
      const factor = column[i] / pivot;
      if (Math.abs(factor) > 1e-14) for (let j = 0, at = i * stride; j < size; j++) values[at + j] -= factor * row[j];
      values[i * stride + size] = factor;
      values[size * stride + i] = -row[i] / pivot;
    }
    values[size * stride + size] = 1 / pivot;
    this.size++;
  }

  /** Puts the last row and column in the places of these. */
  remove(row: number, column: number): void {
    const { stride, values } = this;
    const last = --this.size;
    values.copyWithin(row * stride, last * stride, last * stride + last + 1);
    for (let i = 0; i < last; i++) values[i * stride + column] = values[i * stride + last];
  }
}
