import { inflateSync } from "node:zlib";

/** Runs in the browser. A list of numbers would take far longer to hand back than this text. */
async function decode(base64) {
  const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]));
  const { width, height } = image;
  const context = new OffscreenCanvas(width, height).getContext("2d");
  context.drawImage(image, 0, 0);
  const stream = new Blob([context.getImageData(0, 0, width, height).data]).stream();
  const bytes = await new Response(stream.pipeThrough(new CompressionStream("deflate"))).bytes();
  return { width, height, packed: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) };
}

/**
 * Decodes a PNG in the page. `find` tells how many pixels of a part have about a colour, and the box around them. The
 * part is left, top, right and bottom, as shares of the picture.
 */
export async function pixelsOf(page, png) {
  const { width, height, packed } = await page.evaluate(decode, png.toString("base64"));
  const data = inflateSync(Buffer.from(packed, "base64"));
  function find(colour, part = [0, 0, 1, 1]) {
    const [red, green, blue] = Buffer.from(colour.slice(1), "hex");
    const [left, top, right, bottom] = part.map((share, i) => Math.round(share * (i % 2 ? height : width)));
    let [count, box] = [0, [Infinity, Infinity, -Infinity, -Infinity]];
    for (let y = top; y < bottom; y++) {
      for (let x = left, at = 4 * (y * width + left); x < right; x++, at += 4) {
        if (Math.abs(data[at] - red) + Math.abs(data[at + 1] - green) + Math.abs(data[at + 2] - blue) > 24) continue;
        count++;
        box = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
      }
    }
    return { count, box, share: count / ((right - left) * (bottom - top)) };
  }
  return { width, height, find };
}
