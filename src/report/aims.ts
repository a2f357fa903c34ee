import { sumOf } from "../arrays.js";
import { counted } from "../io/wording.js";
import { formatExact, formatGap } from "../wording/numbers.js";
import { countClaim, outcomeOf, rivals } from "./claims.js";
import { formatBound, formatLength, shorten } from "./format.js";
import type { Settings, SolvedRun, Subject } from "./model.js";
import { type Minimised, minimised, unitOf, withArticle } from "./objective.js";
/** What a report leads with: what was asked, and how well each aim was met. */

export function planTitle({ result }: SolvedRun): string {
  return `${counted(result.labels.length - result.unassigned, "row")} in ${counted(result.sizes.length, "cluster")}`;
}

function countAsked({ clusters, maxClusters }: Settings): string {
  const most = maxClusters === undefined ? "" : `at most ${counted(maxClusters, "cluster")}`;
  if (typeof clusters === "number") return counted(clusters, "cluster");
  return clusters ? `the ${clusters} clusters${most && `, and ${most}`}` : most;
}

function sizeAsked({ minSize, maxSize }: Settings, measure: string): string {
  const [least, most] = [minSize, maxSize].map((size) => size !== undefined && formatExact(size));
  if (least && most) return `${least === most ? least : `${least} to ${most}`} ${measure} each`;
  return least || most ? `at ${least ? "least" : "most"} ${least || most} ${measure} each` : "";
}

/** The request in one sentence. */
export function asked({ weightName, sites, unit, groupColumns }: Subject, settings: Settings): string {
  const { balance, maxRadius, outliers, siteMinSizes, siteMaxSizes, requiredSites, quotas = [] } = settings;
  const measure = shorten(weightName ?? "rows", 40);
  const ownLimits = [siteMinSizes && "minimum", siteMaxSizes && "capacity"].filter(Boolean).join(" and ");
  const parts = [
    countAsked(settings),
    sizeAsked(settings, measure),
    balance === 0 && `equal in ${measure}`,
    balance && `${measure} within ${formatExact(100 * balance)}% of the average`,
    sites && `centers among ${counted(sites.names.length, "site")}`,
    requiredSites && `${counted(requiredSites, "site")} that must open`,
    ownLimits && `each site's own ${ownLimits}`,
    settings.centers === "free" && "centers anywhere",
    maxRadius !== undefined && `no member over ${formatLength(maxRadius, unit)} from its center`,
    settings.isConnected && "every cluster in one piece",
    groupColumns && `no mixing of ${groupColumns.join(" or ")}`,
    ...quotas.map(({ min, name }) => `at least ${formatExact(min)} with ${name} in each`),
    outliers && `up to ${counted(outliers, "row")} left out`,
  ];
  return `Asked for ${parts.filter(Boolean).join("; ")}.`;
}

export interface Aim {
  /** Such as "Minimised: radius". */
  title: string;
  value: string;
  isProved: boolean;
  /** In a few words, how near to the best it is known to be. */
  standing: string;
  /** The same in full. */
  claim: string;
}

const PROVED = "Proved best";
const UNPROVED = "Not proved best";

export function standingOf({ value, bound, isProved }: Minimised): string {
  if (isProved) return PROVED;
  return bound === undefined ? UNPROVED : `Within ${formatGap(value / bound - 1)} of the best`;
}

/** A bound that the value meets is rounded as the value is, and any other down. */
export function boundText({ bound, isProved }: Pick<Minimised, "bound" | "isProved">, unit = ""): string {
  return bound === undefined ? "none" : (isProved ? formatLength : formatBound)(bound, unit);
}

function objectiveAim(subject: Subject, { result, settings }: SolvedRun): Aim {
  const figure = minimised(result, settings);
  const { name, isProved, bound } = figure;
  const unit = unitOf(figure, subject.unit);
  const which = rivals(settings, outcomeOf(result), "as many rows");
  const rival = which === "" ? "valid clustering" : `clustering${which}`;
  const doubt =
    bound === undefined
      ? `No bound on the ${name} is proved, so a smaller one may be possible.`
      : `No ${rival} has ${withArticle(figure)} below ${boundText(figure, unit)}.`;
  return {
    title: `Minimised: ${name}`,
    value: formatLength(figure.value, unit),
    isProved,
    standing: standingOf(figure),
    claim: isProved ? `No ${rival} has a smaller ${name}: that is proved.` : doubt,
  };
}

function countAim({ result, settings }: SolvedRun): Aim | undefined {
  const { countBound = 0, sizes } = result;
  const claim = countClaim(settings, outcomeOf(result));
  if (!claim) return undefined;
  const [isMost, isProved] = [settings.clusters === "most", countBound === sizes.length];
  return {
    title: `${isMost ? "Maximised" : "Minimised"}: number of clusters`,
    value: formatExact(sizes.length),
    isProved,
    standing: isProved ? PROVED : `The best is at ${isMost ? "most" : "least"} ${formatExact(countBound)}`,
    claim,
  };
}

function serviceAim({ weights, weightName = "" }: Subject, { result, settings }: SolvedRun): Aim | undefined {
  const { served, unassigned, labels, sizes, optimal } = result;
  if (!served || settings.clusters === "fewest") return undefined;
  const byWeight = served === "weight" && weights;
  const [part, whole] = byWeight ? [sumOf(sizes), sumOf(weights)] : [labels.length - unassigned, labels.length];
  const [measure, isProved] = [byWeight ? shorten(weightName, 40) : "rows", optimal || unassigned === 0];
  return {
    title: `Maximised: ${measure} served`,
    value: `${unassigned === 0 || whole === 0 ? 100 : Math.floor((1000 * part) / whole) / 10}%`,
    isProved,
    standing: isProved ? PROVED : UNPROVED,
    claim: isProved ? `No clustering serves more ${measure}.` : `Another clustering might serve more ${measure}.`,
  };
}

/** In their order of rank. There are none if no cluster was formed. */
export function aimsOf(subject: Subject, run: SolvedRun): Aim[] {
  if (run.result.sizes.length === 0) return [];
  return [countAim(run), serviceAim(subject, run), objectiveAim(subject, run)].filter((aim) => aim !== undefined);
}
