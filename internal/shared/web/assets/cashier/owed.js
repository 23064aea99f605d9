// The rest of an order that FanCash paid in part, which a second phone may pay.
/** @import { Lane, LaneSale } from "../shared/types.js" */
import { recall, remember } from "../shared/memory.js";
import { isPartial } from "../shared/words.js";

/** The id of the sale whose remaining amount the cashier has taken another way. */
let dealtWith = recall("owed");

/**
 * The partly paid sale whose remaining amount is still owed. A failed try to charge that amount keeps it owed. Any other sale ends it.
 * A till collects the rest of its own sales.
 * @param {Lane | null} lane
 * @returns {LaneSale | null}
 */
export function owedOn(lane) {
  const paid = lane?.last_paid;
  if (!paid || !lane.sale || paid.from_till || !isPartial(paid) || paid.id === dealtWith) return null;
  return lane.sale.id === paid.id || (lane.sale.requested === paid.remaining && lane.sale.order_id === paid.order_id) ? paid : null;
}

/** @param {string} saleID An empty id makes the remaining amount owed again. */
export function markDealtWith(saleID) {
  dealtWith = saleID;
  remember("owed", saleID);
}
