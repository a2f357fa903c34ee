import { sumOf } from "../../arrays.js";
import type { Task } from "../../parallel/steps.js";
import { LEAST_GAIN } from "../../solver/polish/exchange.js";
import { Kicks, type Workshop } from "../../solver/polish/kicks.js";
import type { Patch } from "../../solver/polish/patches.js";
import { type Polishing, setUpWorkshop } from "../../solver/polish/polish.js";
import type { Round } from "../minimise.js";
import { Relocation } from "../relocation.js";

type Search = Polishing & Pick<Round, "tolerance">;

/** One round of local search on the total distance, within one patch: the polish's moves, with bolder trials. */
export const meanTask: Task<Search, Patch, void> = { name: "mean", run: searchPatch };

/** The shares of the trials that create a cluster, that dissolve one, and that do both. The rest shift a center. */
const CREATING = 0.3;
const DISSOLVING = 0.2;
const RELOCATING = 0.3;
/** The search ends after this many fruitless trials for each cluster. */
const PATIENCE = 40;

function searchPatch(search: Search, patch: Patch): void {
  const shop = setUpWorkshop(search, patch);
  const { space, roster, links, descent, random } = shop;
  const stopAt = space.work + search.plan.effort * sumOf(roster.size);
  const hasWork = (): boolean => space.work < stopAt;
  const kicks = new Kicks(shop);
  const relocation = new Relocation(kicks);

  for (let cluster = 0; cluster < roster.count; cluster++) descent.enqueue(cluster);
  descent.settle(stopAt);
  kicks.splitLarge(stopAt);
  for (let fruitless = 0; fruitless < PATIENCE && hasWork(); fruitless++) {
    links.refresh();
    for (let trial = roster.count; trial > 0 && hasWork(); trial--) {
      const cluster = random.below(roster.count);
      space.work += 8;
      if (!kicks.isOpen(cluster)) continue;
      const isKept = tryAny(shop, kicks, relocation, cluster, search.tolerance * random.fraction());
      if (isKept && roster.saving > LEAST_GAIN * roster.peak[cluster]) fruitless = 0;
    }
  }
  roster.writeTo(search.centerOf);
  roster.retire();
}

function tryAny(shop: Workshop, kicks: Kicks, relocation: Relocation, cluster: number, tolerance: number): boolean {
  const { roster, siting, random } = shop;
  const mayChange = (by: number): boolean => siting.allows(roster.openCount, roster.openCount + by);
  const kind = random.fraction();
  if (kind < CREATING) {
    const other = random.below(roster.count);
    const parent = roster.totalCost(other) > roster.totalCost(cluster) ? other : cluster;
    if (!mayChange(1)) return relocation.tryFounding(parent, tolerance);
    return kicks.attempt(parent, tolerance, () => kicks.create(parent));
  }
  if (kind < CREATING + DISSOLVING) {
    if (mayChange(1)) return mayChange(-1) && kicks.attempt(cluster, tolerance, () => kicks.dissolve(cluster));
    relocation.appraise(cluster);
    return false;
  }
  const isRelocating = kind < CREATING + DISSOLVING + RELOCATING;
  return kicks.attempt(cluster, tolerance, () => (isRelocating ? kicks.relocate(cluster) : kicks.shift(cluster)));
}
