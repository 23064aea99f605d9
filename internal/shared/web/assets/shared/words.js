// The words and the times that the screens use.
/** @import { Outcome, SaleFacts, Settlement, Site } from "./types.js" */
import { say, sayIn } from "./language.js";
import { isZero } from "./money.js";

/** @type {Record<Outcome, string>} For the manager's page, which is always in English. */
export const outcomeWords = {
  waiting: sayIn("en", "outcome.waiting"),
  approved: sayIn("en", "outcome.approved"),
  accepted_offline: sayIn("en", "outcome.accepted_offline"),
  declined: sayIn("en", "outcome.declined"),
  cancelled: sayIn("en", "outcome.cancelled"),
};

/** @type {Record<Settlement, string>} */
export const settlementWords = {
  none: "No charge",
  pending: "Pending",
  captured: "Captured",
  voided: "Voided",
  refunded: "Refunded",
  uncollected: "Uncollected",
  review: "In review",
};

/** @param {SaleFacts} sale */
export const isPaid = (sale) => sale.outcome === "approved" || sale.outcome === "accepted_offline";

/** @param {SaleFacts} sale */
export const isPartial = (sale) => isPaid(sale) && !isZero(sale.remaining);

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {Site} site */
export const siteName = (site) => site.name || site.id;

/** @satisfies {Record<string, Intl.DateTimeFormatOptions>} */
const timeStyles = {
  clock: { hour: "numeric", minute: "2-digit" },
  short: { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" },
  exact: { month: "short", day: "numeric", hour: "numeric", minute: "2-digit", second: "2-digit" },
  full: { year: "numeric", month: "short", day: "numeric", hour: "numeric", minute: "2-digit", timeZoneName: "short" },
};

/**
 * A time on the shop's clock, wherever the browser is.
 * @param {string} time
 * @param {Site} site
 * @param {keyof typeof timeStyles} style
 */
export function shopTime(time, site, style) {
  try {
    return new Date(time).toLocaleString(say("language.locale"), { ...timeStyles[style], timeZone: site.time_zone });
  } catch {
    // The browser does not know the zone, so the time says which one it is in.
    return new Date(time).toLocaleString(say("language.locale"), { ...timeStyles[style], timeZoneName: "short" });
  }
}

/**
 * The short name of the zone in which shopTime gives this time, such as "EST".
 * @param {string} time
 * @param {Site} site
 */
export function zoneName(time, site) {
  /** @param {string} [timeZone] */
  const nameIn = (timeZone) =>
    new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "short" }).formatToParts(new Date(time)).find(({ type }) => type === "timeZoneName")?.value;
  try {
    return nameIn(site.time_zone);
  } catch {
    return nameIn(); // the browser does not know the shop's zone
  }
}
