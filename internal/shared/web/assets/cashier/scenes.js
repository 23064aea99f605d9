// Gives the text for each state of the lane. Nothing here touches the page.
/** @import { Amount, Customer, Lane, LaneSale, Reason, LaneStatus } from "../shared/types.js" */
/** @import { Problem } from "../shared/request.js" */
/** @import { Words } from "../shared/stage.js" */
import { reasonQuestions } from "../shared/declared.js";
import { dollars, isZero } from "../shared/money.js";
import { isPartial } from "../shared/words.js";

/**
 * @typedef {"whole" | "dismiss" | "withdraw" | "next" | "slip" | "rest" | "forget" | "again" | "back" | "anyway" | "take"} Action
 * @typedef {Words & { actions: Action[], sum?: string }} Scene Esc takes the first action. sum is what one of them would charge.
 */

/** @type {Scene} */
export const working = { name: "working", icon: "spinner", title: "Working", advice: "Waiting for Fanatics.", actions: [] };

/**
 * @param {boolean} saleInDoubt
 * @returns {Scene}
 */
export function lostScene(saleInDoubt) {
  const advice = saleInDoubt
    ? "The result of this sale is not known yet. Do not charge again: it shows here once the kiosk is back."
    : "FanCash cannot be taken until the kiosk is back. Ask for another way to pay.";
  return { name: "lost", icon: "plug", title: "Reconnecting", advice, actions: [] };
}

/**
 * The lane when it has no sale to show.
 * @param {Lane} lane
 * @param {LaneSale | null} owed
 * @returns {Scene}
 */
export function idleScene(lane, owed) {
  const { customer, paid, notice, status } = lane;
  if (customer && owed && !(customer.balance && isZero(customer.balance))) {
    const sum = dollars(owed.remaining);
    const scene = customerScene(customer, status);
    const advice = customer.balance ? "" : scene.advice;
    return { ...scene, advice, aside: notice?.message ?? `${sum} of the last order is still owed.`, actions: ["dismiss", "forget", "rest"], sum };
  }
  if (customer) return { ...customerScene(customer, status), aside: notice?.message };
  if (owed) return saleScene(owed, lane, owed); // before the notice, so that a stray barcode cannot hide what is owed
  if (paid) {
    const advice = `This customer was not charged again.${balanceLeft(paid.balance)}`;
    return { name: "paid", icon: "approved", title: "Already paid", figure: dollars(paid.amount), advice, aside: notice?.message, actions: ["dismiss", "again"] };
  }
  if (notice) return { name: "notice", icon: "alert", title: "Not accepted", advice: notice.message, actions: ["dismiss"] };
  return { name: "ready", icon: "scan", title: "Ready", advice: "Scan the customer's FanCash code, or enter the amount.", actions: [] };
}

/**
 * @param {Customer} customer
 * @param {LaneStatus} status
 * @returns {Scene}
 */
function customerScene({ checking, balance, hint }, { offline }) {
  if (checking) return { ...working, title: "Code read", advice: "Checking the balance. You can enter the amount now.", actions: ["dismiss"] };
  if (balance !== null) {
    const scene = /** @type {const} */ ({ name: "balance", icon: "wallet", title: "FanCash balance", figure: dollars(balance) });
    return isZero(balance)
      ? { ...scene, advice: "There is nothing to spend. Ask for another way to pay.", actions: ["dismiss"] }
      : { ...scene, advice: "Enter the amount to charge.", actions: ["dismiss", "whole"] };
  }
  // The balance in the code is not signed and could be forged. So it is not shown large, and there is no button to use all of it.
  let advice = "Fanatics is out of reach, and this sale cannot be taken offline. Ask for another way to pay.";
  if (offline.accepting && hint) {
    advice = `The code says ${dollars(hint)}, which cannot be checked offline. Enter an amount of up to ${dollars(offline.max_sale)}.`;
  }
  return { name: "unconfirmed", icon: "offline", title: "Balance unknown", advice, actions: ["dismiss"] };
}

/** @param {Amount | undefined} balance */
const balanceLeft = (balance) => (balance ? ` Balance left: ${dollars(balance)}.` : "");

/** @param {Reason | Problem | undefined} reason */
export const isQuestion = (reason) => !!reason && reason.code in reasonQuestions;

/**
 * @param {Reason | Problem} reason
 * @param {Amount} amount
 * @returns {Scene}
 */
export function questionScene({ code, message }, amount) {
  const sum = dollars(amount);
  const question = code === "unreachable" ? undefined : reasonQuestions[code];
  return { name: "question", icon: "alert", title: question ?? "", figure: sum, advice: message, actions: ["back", "anyway"], sum };
}

/**
 * Names the till that rang a sale up. It is empty for the screen's own sales.
 * @param {LaneSale} sale
 */
export function tillWords({ from_till, till }) {
  if (!from_till) return "";
  return till ? `Till: ${till}` : "From the till";
}

/**
 * @param {LaneSale} sale
 * @param {Lane} lane
 * @param {LaneSale | null} owed
 * @returns {Scene}
 */
export function saleScene(sale, { notice, slow, paid: paidAlready }, owed) {
  const left = balanceLeft(sale.refunds ? undefined : sale.balance_after);
  const requested = dollars(sale.requested);
  const paid = dollars(sale.approved);
  if (isPartial(sale)) {
    const how = sale.outcome === "approved" ? "approved" : "accepted offline";
    const rest = sale.from_till ? "at the till" : `another way${owed ? ", or from a second phone" : ""}`;
    const advice = `FanCash ${how} for ${paid} of ${requested}.${left} Take the rest ${rest}.`;
    const aside = notice?.message ?? (paidAlready ? "That phone has paid its part." : laterEvents(sale));
    const sum = dollars(sale.remaining);
    return { name: "partial", icon: "partial", title: "Still owed", figure: sum, advice, aside, actions: owed ? ["next", "rest"] : ["next"], sum };
  }
  switch (sale.outcome) {
    case "waiting":
      if (slow) {
        const advice = "Keep waiting, or cancel and ask for another way to pay.";
        return { name: "slow", icon: "spinner", title: "Fanatics is slow", figure: requested, advice, actions: ["withdraw"] };
      }
      if (sale.scanned) return { ...working, figure: requested, actions: ["withdraw"] };
      return {
        name: "scan", icon: "phone", title: `${requested} to pay`,
        advice: notice ? "" : "Ask the customer to show their FanCash code.", aside: notice?.message, actions: ["withdraw"],
      };
    case "approved":
      return { name: "approved", icon: "approved", title: "Approved", figure: paid, advice: `Paid in full with FanCash.${left}`, aside: laterEvents(sale), actions: ["next"] };
    case "accepted_offline":
      return { name: "offline", icon: "queued", title: "Accepted offline", figure: paid, advice: offlineAdvice(sale) + left, aside: laterEvents(sale), actions: ["next"] };
    case "declined":
      if (sale.reason && isQuestion(sale.reason)) return questionScene(sale.reason, sale.requested);
      if (sale.cap_offer) {
        const sum = dollars(sale.cap_offer);
        const advice = `Offline, FanCash can pay only ${sum} of ${requested}. Take that from this customer, with no new scan, and the rest another way.`;
        return { name: "declined", icon: "declined", title: "Over the limit", advice, aside: "Nothing is paid yet.", actions: ["next", "take"], sum };
      }
      return {
        name: "declined", icon: "declined", title: "Declined", advice: sale.reason?.message ?? "", aside: `${requested} is not paid.`,
        actions: owed ? ["next", "rest"] : ["next", "slip"], sum: requested,
      };
    case "cancelled":
      return { name: "cancelled", icon: "undo", title: "Cancelled", figure: isZero(sale.approved) ? requested : dollars(sale.gives_back), advice: cancelledAdvice(sale), actions: ["next"] };
  }
}

/**
 * Describes anything unusual that happened to a sale after it was paid.
 * @param {LaneSale} sale
 */
function laterEvents(sale) {
  if (sale.settlement === "uncollected") return "The shop could not collect all of it. Tell the manager.";
  if (sale.settlement === "review") return "The manager needs to check this sale. Do not charge it again.";
  return isZero(sale.refunded) ? undefined : `${dollars(sale.refunded)} has been refunded.`;
}

/** @param {LaneSale} sale */
function offlineAdvice({ settlement }) {
  if (settlement === "pending") return "Hand over the goods. The money is collected once Fanatics is back.";
  return settlement === "captured" ? "The money has now been collected." : "";
}

/** @param {LaneSale} sale */
function cancelledAdvice(sale) {
  switch (sale.settlement) {
    case "none":
    case "voided":
      return "The customer is not charged.";
    case "refunded":
      return `${dollars(sale.gives_back)} is back in the customer's FanCash.`;
    case "pending":
      return "Anything that was taken is on its way back to the customer.";
    default:
      return "The money may not be back with the customer. Tell the manager.";
  }
}
