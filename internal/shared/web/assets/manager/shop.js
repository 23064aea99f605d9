// The daemon's latest status, which every part of the page reads, and times in the shop's zone.
/** @import { Status } from "../shared/types.js" */
import { shopTime, zoneName } from "../shared/words.js";

const hourMs = 3_600_000;

/** @type {Status | undefined} */
let latest;

/** @param {Status} status */
export function setStatus(status) {
  latest = status;
}

export function status() {
  if (!latest) throw new Error("the books are shown only after a status has come");
  return latest;
}

/**
 * Formats a time. In the hour that repeats when daylight saving ends it adds the zone, because a later time could look earlier.
 * @param {string} time
 * @param {"short" | "exact"} style
 */
export function logTime(time, style = "short") {
  const { site } = status();
  const words = shopTime(time, site, style);
  const repeated = [-hourMs, hourMs].some((shift) => shopTime(new Date(Date.parse(time) + shift).toISOString(), site, style) === words);
  return repeated ? `${words} ${zoneName(time, site)}` : words;
}
