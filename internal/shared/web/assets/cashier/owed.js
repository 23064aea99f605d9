// The rest of an order that FanCash paid in part, which a second phone may pay.
/** @import { Lane, LaneSale } from "../shared/types.js" */
import { recall, remember } from "../shared/memory.js";
import { isPartial } from "../shared/words.js";

/** The sale whose rest the cashier has taken another way. */
let dealtWith = recall("owed");

/**
 * The sale whose rest is open. It outlasts tries at that rest which fail, but no other sale.
 * @param {Lane | null} lane
 * @returns {LaneSale | null}
 */
export function owedOn(lane) {
  const paid = lane?.last_paid;
  if (!paid || !lane.sale || !isPartial(paid) || paid.id === dealtWith) return null;
  return lane.sale.id === paid.id || (lane.sale.requested === paid.remaining && lane.sale.order_id === paid.order_id) ? paid : null;
}

/** @param {string} saleID Empty to have the rest open again. */
export function markDealtWith(saleID) {
  dealtWith = saleID;
  remember("owed", saleID);
}
