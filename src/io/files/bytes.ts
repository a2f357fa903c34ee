/** Bytes that may be in memory or on disk. */
export interface Bytes {
  readonly length: number;
  /** Stops at the end of the data. The caller does not change the result. */
  read(start: number, end: number): Uint8Array;
}

export const TAB = 9;
export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const QUOTE = 34;
export const PLUS = 43;
export const COMMA = 44;
export const MINUS = 45;
export const DOT = 46;
export const ZERO = 48;

export function bytesInMemory(data: Uint8Array): Bytes {
  // Hot loops stay monomorphic if they never see a Buffer.
  const plain = new Uint8Array(data.buffer, data.byteOffset, data.length);
  return { length: plain.length, read: (start, end) => plain.subarray(start, end) };
}

export function sliceBytes(bytes: Bytes, from: number): Bytes {
  return { length: bytes.length - from, read: (start, end) => bytes.read(from + start, from + end) };
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

export function startsWith(data: Uint8Array, prefix: readonly number[]): boolean {
  return prefix.every((byte, i) => data[i] === byte);
}

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function decodeUtf8(data: Uint8Array, start = 0, end = data.length): string {
  if (end - start > 12) return decoder.decode(data.subarray(start, end));
  // A call into the decoder costs more than building a short string by hand.
  let text = "";
  for (let i = start; i < end; i++) {
    if (data[i] > 127) return decoder.decode(data.subarray(start, end));
    text += String.fromCharCode(data[i]);
  }
  return text;
}

/** Undefined if the text is not JSON. The value's type is not checked. */
export function tryJson<T>(text: string): T | undefined {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** The line, from 1, that holds the byte at `offset`. It scans, so it is for messages only. */
export function lineAt(bytes: Bytes, offset: number): number {
  let line = 1;
  let previous = 0;
  for (let start = 0; start < offset; start += 2 ** 22) {
    const data = bytes.read(start, Math.min(offset, start + 2 ** 22));
    for (let i = 0; i < data.length; i++) {
      if (data[i] === CR || (data[i] === LF && previous !== CR)) line++;
      previous = data[i];
    }
  }
  return line;
}
