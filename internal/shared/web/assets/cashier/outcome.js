// Which sale's outcome is on the screen, and for how long.
/** @import { Lane, LaneSale } from "../shared/types.js" */
import { recall, remember } from "../shared/memory.js";
import { isPartial } from "../shared/words.js";

/** An outcome is cleared after this time, so that nobody mistakes it for the next customer's. */
const lifetimeMs = 120_000;

/** The newest sale's outcome, once the cashier is done with it. */
let seen = recall("seen");
/** Whether the last paid sale is on the screen, though it is not the newest. */
let lookingBack = false;
let timer = 0;

/** @param {LaneSale | null | undefined} sale */
export const outcomeKey = (sale) => (sale ? `${sale.id} ${sale.outcome}` : "");

/** @param {Lane | null} lane */
export function shownOutcome(lane) {
  if (!lane?.sale || lane.sale.outcome === "waiting") return null;
  if (lookingBack) return lane.last_paid;
  return outcomeKey(lane.sale) === seen ? null : lane.sale;
}

/** @param {Lane | null} lane */
export function markSeen(lane) {
  lookingBack = false;
  seen = outcomeKey(lane?.sale);
  remember("seen", seen);
}

/**
 * Shows an outcome until its time is over. A partial approval has no time limit, because money is still owed.
 * @param {Lane} lane
 * @param {LaneSale} sale The newest, or the last that was paid.
 * @param {() => void} onExpiry
 */
export function showOutcome(lane, sale, onExpiry) {
  lookingBack = sale.id !== lane.sale?.id;
  clearTimeout(timer);
  if (!isPartial(sale)) timer = setTimeout(onExpiry, lifetimeMs);
}

export function forgetSeen() {
  seen = "";
  remember("seen", seen);
}
