// How a sale's states and concerns look, in the log and in its details alike.
/** @import { Concern, Sale } from "../shared/types.js" */
import { el } from "../shared/dom.js";
import { dollars } from "../shared/money.js";
import { outcomeWords, settlementWords } from "../shared/words.js";

/** @type {Record<Concern["kind"], string>} */
const concernWords = {
  restored: "Restored from a backup",
  capture_unknown: "Payment in doubt",
  stranded_hold: "Stranded hold",
  uncollected: "Not collected",
  refund_unknown: "Refund in doubt",
  refund_refused: "Refund refused",
  capture_id_missing: "Capture id missing",
  blocked: "Blocked by the set-up",
};

/** @param {Sale} sale */
export const outcomeLabel = ({ outcome }) => el("span", { class: "label", "data-state": outcome }, outcomeWords[outcome]);

/** @param {Sale} sale */
export const settlementLabel = ({ settlement }) => el("span", { class: "label", "data-state": settlement }, settlementWords[settlement]);

/** @param {Sale} sale */
export const concerns = (sale) =>
  (sale.attention ?? []).map((concern) =>
    el("p", { class: "concern" },
      el("strong", {}, `${concernWords[concern.kind]}: ${dollars(concern.amount)}. `),
      concern.advice,
      concern.reference && el("small", {}, `Reference ${concern.reference}`)));
