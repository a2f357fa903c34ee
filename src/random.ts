/** A seeded stream of pseudo-random numbers, the same on every machine: a Weyl sequence through an integer hash. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = scramble(seed | 0);
  }

  /** Uniform in [0, 1). */
  fraction(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    return (scramble(this.state) >>> 0) / 2 ** 32;
  }

  /** One of a list; −1 if it is empty. */
  among(list: ArrayLike<number>): number {
    return list.length > 0 ? list[this.below(list.length)] : -1;
  }

  /** Uniform among the integers in [0, count). */
  below(count: number): number {
    return Math.floor(this.fraction() * count);
  }
}

/** Spreads the bits of a 32-bit integer. */
export function scramble(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x21f0aaad);
  bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
  return bits ^ (bits >>> 15);
}
