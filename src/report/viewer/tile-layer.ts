/** A street map from a server, in the square tiles of Mercator's projection. */
import { RADIANS } from "../../space/degrees.js";
import { screenX, screenY, type View, visibleBox } from "../map/view.js";
import { tileAddress } from "../tiles.js";

const TILE_PIXELS = 256;
const DEEPEST = 19;
const MOST_KEPT = 1000;
const PATIENCE_MS = 10_000;

/** `x` counts on past the date line, since the map repeats. */
interface Tile {
  z: number;
  x: number;
  y: number;
}

function loadImage(address: string, isShared: boolean): Promise<HTMLImageElement | undefined> {
  return new Promise((resolve) => {
    const image = new Image();
    if (isShared) image.crossOrigin = "anonymous";
    image.onload = () => resolve(image);
    image.onerror = () => resolve(undefined);
    image.src = address;
  });
}

export class TileLayer {
  /** Whether the server lets a page read its tiles, which a PNG of them needs. Undefined until one has come. */
  isShared?: boolean;
  private readonly kept = new Map<string, { request: Promise<void>; image?: HTMLImageElement }>();

  /** `meridian` is the longitude at x = 0 of the plane. */
  constructor(
    readonly template: string,
    readonly meridian: number,
    private readonly onArrival: () => void,
  ) {}

  /** Also fetches a few coarse tiles around the view, which stand in while the map moves and on a printed page. */
  async load(view: View): Promise<void> {
    const z = this.depthOf(view);
    const around = this.cover(view, Math.max(0, z - 2), Math.max(view.width, view.height) / 3);
    const all = Promise.all([...this.cover(view, z), ...around].map((tile) => this.request(tile)));
    await Promise.race([all, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);
  }

  /** Draws the tiles that have come, and for each of the others a part of a coarser one. */
  paint(context: CanvasRenderingContext2D, view: View): void {
    for (const tile of this.cover(view, this.depthOf(view))) {
      const side = (2 * Math.PI) / 2 ** tile.z;
      const [left, right] = [0, 1].map((step) => Math.round(screenX(view, this.west() + (tile.x + step) * side)));
      const [top, bottom] = [0, 1].map((step) => Math.round(screenY(view, Math.PI - (tile.y + step) * side)));
      for (let z = tile.z; z >= 0; z--) {
        const share = 2 ** (z - tile.z);
        const [x, y] = [Math.floor(tile.x * share), Math.floor(tile.y * share)];
        const image = this.kept.get(this.addressOf({ z, x, y }))?.image;
        if (!image) continue;
        const size = image.naturalWidth;
        const [fromX, fromY] = [(tile.x * share - x) * size, (tile.y * share - y) * size];
        context.drawImage(image, fromX, fromY, share * size, share * size, left, top, right - left, bottom - top);
        break;
      }
    }
  }

  private west(): number {
    return -Math.PI - this.meridian * RADIANS;
  }

  private depthOf({ scaleX }: View): number {
    return Math.max(0, Math.min(DEEPEST, Math.round(Math.log2((2 * Math.PI * scaleX) / TILE_PIXELS))));
  }

  private cover(view: View, z: number, margin = 0): Tile[] {
    const [left, bottom, right, top] = visibleBox(view, margin);
    const side = (2 * Math.PI) / 2 ** z;
    const tiles = [];
    for (
      let y = Math.max(0, Math.floor((Math.PI - top) / side));
      y < Math.min(2 ** z, (Math.PI - bottom) / side);
      y++
    ) {
      for (let x = Math.floor((left - this.west()) / side); x < (right - this.west()) / side; x++)
        tiles.push({ z, x, y });
    }
    return tiles;
  }

  private addressOf({ z, x, y }: Tile): string {
    return tileAddress(this.template, z, ((x % 2 ** z) + 2 ** z) % 2 ** z, y);
  }

  private request(tile: Tile): Promise<void> {
    const address = this.addressOf(tile);
    const entry = this.kept.get(address) ?? { request: this.fetch(address) };
    // A map keeps its keys in order, so the first is the one that was wanted longest ago.
    this.kept.delete(address);
    this.kept.set(address, entry);
    if (this.kept.size > MOST_KEPT) this.kept.delete(this.kept.keys().next().value as string);
    return entry.request;
  }

  private async fetch(address: string): Promise<void> {
    for (const isShared of this.isShared === undefined ? [true, false] : [this.isShared]) {
      const image = await loadImage(address, isShared);
      const entry = this.kept.get(address);
      if (!image || !entry) continue;
      entry.image = image;
      // One tile that may not be read is enough to lock a canvas.
      this.isShared = isShared && this.isShared !== false;
      return this.onArrival();
    }
  }
}
