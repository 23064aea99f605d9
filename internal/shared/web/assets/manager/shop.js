// What every part of the page knows of the kiosk, and times on its clock.
/** @import { Status } from "../shared/types.js" */
import { shopTime } from "../shared/words.js";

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
 * Names the zone in the hour that the clocks repeat, where a later time may read as earlier.
 * @param {string} time
 * @param {"short" | "exact"} style
 */
export function logTime(time, style = "short") {
  const { site } = status();
  const words = shopTime(time, site, style);
  const repeated = [-hourMs, hourMs].some((shift) => shopTime(new Date(Date.parse(time) + shift).toISOString(), site, style) === words);
  return repeated ? `${words} ${shopTime(time, site, "full").split(" ").at(-1)}` : words;
}
