// Writes RGBA pixels as a PNG of 256 colours, which is a third the size of a screenshot.
import { crc32, deflateSync } from "node:zlib";

const channels = (colour) => [colour & 255, (colour >> 8) & 255, (colour >> 16) & 255];
const difference = (a, b) => (a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2;

function word(value) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([word(data.length), body, word(crc32(body))]);
}

/** Again and again, adds the colour whose pixels the palette so far serves worst. */
function choosePalette(colours) {
  const counts = new Map();
  for (const colour of colours) counts.set(colour, (counts.get(colour) ?? 0) + 1);
  const entries = new Map([...counts].map(([colour, count]) => [colour, { rgb: channels(colour), count, error: 1e6 }]));
  const all = [...entries.values()];
  const palette = [];
  while (palette.length < 256) {
    const { rgb } = all.reduce((a, b) => (b.count * b.error > a.count * a.error ? b : a));
    for (const entry of all) {
      const error = difference(entry.rgb, rgb);
      if (error < entry.error) Object.assign(entry, { error, index: palette.length });
    }
    palette.push(rgb);
  }
  return { palette, indexOf: (colour) => entries.get(colour).index };
}

export function palettePng(rgba, width) {
  const colours = new Uint32Array(Uint8Array.from(rgba).buffer);
  const height = colours.length / width;
  const { palette, indexOf } = choosePalette(colours);
  // Each row starts with a 0, for "no filter".
  const rows = Buffer.alloc((width + 1) * height);
  for (let i = 0; i < colours.length; i++) rows[i + 1 + Math.floor(i / width)] = indexOf(colours[i]);
  return Buffer.concat([
    Buffer.from("89504e470d0a1a0a", "hex"),
    chunk("IHDR", Buffer.concat([word(width), word(height), Buffer.of(8, 3, 0, 0, 0)])),
    chunk("PLTE", Buffer.from(palette.flat())),
    chunk("IDAT", deflateSync(rows, { level: 9 })),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}
