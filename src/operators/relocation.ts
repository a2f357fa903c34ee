import FlatQueue from "flatqueue";
import type { IndexSet } from "../state/index-set.js";
import type { OpenClose } from "./open-close.js";

/** Dissolving a cluster is tried again if that last cost up to this many times what a new one has saved. */
const OPTIMISM = 1.2;

/**
 * Moves clusters from where they are least missed to where one saves most, however far that is. Their number stays. The
 * two ends hardly affect each other, so each is tried alone, and n trials stand for n² pairs.
 */
export class Relocation {
  /** Clusters by what it cost to dissolve them. An entry is out of date unless it agrees with `losses`. */
  private readonly cheapest = new FlatQueue<number>();
  private readonly losses = new Map<number, number>();

  constructor(
    private readonly trials: OpenClose,
    private readonly open: IndexSet,
  ) {}

  /** Learns how much a cluster would be missed. */
  appraise(cluster: number): void {
    this.trials.attempt(cluster, 0, () => {
      this.dissolve(cluster, 0);
      return false;
    });
  }

  /** Opens a cluster within this one, if that saves more than another is missed. */
  tryFounding(parent: number, tolerance: number): boolean {
    const { trials, cheapest, losses } = this;
    const isCurrent = (cluster: number): boolean =>
      losses.get(cluster) === cheapest.values[0] && this.open.has(cluster);
    while (cheapest.length > 0 && !isCurrent(cheapest.ids[0])) cheapest.pop();
    if (cheapest.length === 0) return false;
    const idlest = cheapest.ids[0];
    const isKept = trials.attempt(parent, tolerance, () => {
      if (!trials.create(parent)) return false;
      const saving = trials.settle();
      return cheapest.values[0] < OPTIMISM * saving && this.dissolve(idlest, saving);
    });
    if (isKept) losses.delete(idlest);
    return isKept;
  }

  private dissolve(cluster: number, savedBefore: number): boolean {
    this.losses.delete(cluster);
    if (!this.trials.dissolve(cluster)) return false;
    const loss = savedBefore - this.trials.settle();
    this.losses.set(cluster, loss);
    this.cheapest.push(cluster, loss);
    return true;
  }
}
