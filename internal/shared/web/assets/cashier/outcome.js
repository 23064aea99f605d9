// Which sale's outcome is on show, and for how long.
/** @import { Lane, LaneSale } from "../shared/types.js" */
import { recall, remember } from "../shared/memory.js";
import { isPartial } from "../shared/words.js";

/** After this an outcome makes way, so that it cannot pass for the next customer's. */
const lifetimeMs = 120_000;

/** The newest sale's outcome, once the cashier is done with it. */
let seen = recall("seen");
/** Whether the last paid sale is on show, though it is not the newest. */
let lookingBack = false;
let timer = 0;

/** @param {LaneSale | null | undefined} sale */
export const outcomeOf = (sale) => (sale ? `${sale.id} ${sale.outcome}` : "");

/** @param {Lane | null} lane */
export function outcomeOnShow(lane) {
  if (!lane?.sale || lane.sale.outcome === "waiting") return null;
  if (lookingBack) return lane.last_paid;
  return outcomeOf(lane.sale) === seen ? null : lane.sale;
}

/** @param {Lane | null} lane */
export function markSeen(lane) {
  lookingBack = false;
  seen = outcomeOf(lane?.sale);
  remember("seen", seen);
}

/**
 * Puts an outcome on show. What is still owed stays until someone has dealt with it.
 * @param {Lane} lane
 * @param {LaneSale} sale The newest, or the last that was paid.
 * @param {() => void} onExpiry
 */
export function bringUp(lane, sale, onExpiry) {
  lookingBack = sale.id !== lane.sale?.id;
  clearTimeout(timer);
  if (!isPartial(sale)) timer = setTimeout(onExpiry, lifetimeMs);
}

export function forgetSeen() {
  seen = "";
  remember("seen", seen);
}
