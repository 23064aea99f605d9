// How a sale's states and concerns look, in the log and in its details alike; and other words that views share.
/** @import { Concern, Sale } from "../shared/types.js" */
/** @import { Signed } from "./types.js" */
import { daemon } from "../shared/daemon.js";
import { el } from "../shared/dom.js";
import { dollars } from "../shared/money.js";
import { counted, outcomeWords, settlementWords } from "../shared/words.js";

/** @type {Record<Concern["kind"], string>} */
const concernWords = {
  restored: "Restored from a backup",
  capture_unknown: "Payment in doubt",
  stranded_hold: "Stranded hold",
  uncollected: "Not collected",
  refund_unknown: "Refund in doubt",
  refund_refused: "Refund refused",
  refunds_crossed: "Refunded twice",
  refund_clash: "Two refunds, one key",
  capture_id_missing: "Capture id missing",
  blocked: "Cannot settle yet",
};

/** @param {Sale} sale */
export const outcomeLabel = ({ outcome }) => el("span", { class: "label", "data-state": outcome }, outcomeWords[outcome]);

/** @param {Sale} sale */
export const settlementLabel = ({ settlement }) => el("span", { class: "label", "data-state": settlement }, settlementWords[settlement]);

/**
 * @param {Sale} sale
 * @param {{ withEvidence?: boolean }} how
 */
export const concerns = (sale, { withEvidence = false } = {}) =>
  (sale.attention ?? []).map((concern) =>
    el("div", { class: "concern" },
      el("p", {}, el("strong", {}, `${concernWords[concern.kind]}: ${dollars(concern.amount)}. `), concern.advice),
      withEvidence && evidence(concern)));

/** @param {Concern} concern */
export const evidence = (concern) =>
  el("ul", { class: "evidence" }, ...concern.evidence.map((line) => el("li", {}, line)), concern.reference && el("li", {}, `Reference ${concern.reference}`));

/** @param {Signed} amount */
export const signedDollars = (amount) => (amount.startsWith("-") ? `−${dollars(amount.slice(1))}` : dollars(amount));

/** @param {{ left_out?: number }} reply */
export const leftOutWords = ({ left_out }) =>
  left_out ? `This leaves out ${counted(left_out, "damaged record")}. Ask a technician to run fancash-${daemon.noun} doctor.` : "";

/**
 * Names the lane. Empty on a lane's own page, where every sale is from that lane.
 * @param {{ lane?: string }} made
 */
export const laneWords = ({ lane }) => (daemon.noun === "hub" ? `Lane ${lane}` : "");

/** @param {string} stand */
export const standName = (stand) => stand || "No stand";

/**
 * Names the lane that took a return, unless it also made the sale.
 * @param {string | undefined} returnLane
 * @param {string} saleLane
 */
export const returnWords = (returnLane, saleLane) => (returnLane && returnLane !== saleLane ? `Returned at lane ${returnLane}` : "");
