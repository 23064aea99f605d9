// Chooses the texts for each state of the lane. Nothing here touches the page.
/** @import { Amount, Customer, Lane, LaneSale, Reason, LaneStatus } from "../shared/types.js" */
/** @import { Problem } from "../shared/request.js" */
/** @import { Words } from "../shared/stage.js" */
import { say, sayReason, sentences } from "../shared/language.js";
import { dollars, isZero } from "../shared/money.js";
import { isPartial } from "../shared/words.js";

/**
 * @typedef {"whole" | "dismiss" | "withdraw" | "next" | "slip" | "rest" | "forget" | "again" | "back" | "anyway" | "take"} Action
 * @typedef {Words & { actions: Action[], sum?: string }} Scene Esc takes the first action. sum is what one of them would charge.
 */

/** @returns {Scene} */
export const workingScene = () => ({ name: "working", icon: "spinner", title: say("scene.working"), advice: say("scene.working_advice"), actions: [] });

/**
 * @param {boolean} saleInDoubt
 * @returns {Scene}
 */
export function lostScene(saleInDoubt) {
  return { name: "lost", icon: "plug", title: say("scene.lost"), advice: say(saleInDoubt ? "scene.lost_in_doubt" : "scene.lost_advice"), actions: [] };
}

/** @param {Lane} lane */
const noticeWords = ({ notice }) => (notice ? sayReason(notice) : undefined);

/**
 * The lane when it has no sale to show.
 * @param {Lane} lane
 * @param {LaneSale | null} owed
 * @returns {Scene}
 */
export function idleScene(lane, owed) {
  const { customer, paid, status } = lane;
  const notice = noticeWords(lane);
  if (customer && owed && !(customer.balance && isZero(customer.balance))) {
    const sum = dollars(owed.remaining);
    const scene = customerScene(customer, status);
    const advice = customer.balance ? "" : scene.advice;
    return { ...scene, advice, aside: notice ?? say("scene.last_order_owed", { amount: sum }), actions: ["dismiss", "forget", "rest"], sum };
  }
  if (customer) return { ...customerScene(customer, status), aside: notice };
  if (owed) return saleScene(owed, lane, owed); // before the notice, so that a stray barcode cannot hide what is owed
  if (paid) {
    const advice = sentences(say("scene.not_charged_again"), balanceLeft(paid.balance));
    return { name: "paid", icon: "approved", title: say("scene.already_paid"), figure: dollars(paid.amount), advice, aside: notice, actions: ["dismiss", "again"] };
  }
  if (notice) return { name: "notice", icon: "alert", title: say("scene.not_accepted"), advice: notice, actions: ["dismiss"] };
  return { name: "ready", icon: "scan", title: say("scene.ready"), advice: say("scene.ready_advice"), actions: [] };
}

/**
 * @param {Customer} customer
 * @param {LaneStatus} status
 * @returns {Scene}
 */
function customerScene({ checking, balance, hint }, { offline }) {
  if (checking) return { ...workingScene(), title: say("scene.code_read"), advice: say("scene.checking"), actions: ["dismiss"] };
  if (balance !== null) {
    const scene = /** @type {const} */ ({ name: "balance", icon: "wallet", title: say("scene.balance"), figure: dollars(balance) });
    return isZero(balance)
      ? { ...scene, advice: say("scene.balance_empty"), actions: ["dismiss"] }
      : { ...scene, advice: say("scene.balance_advice"), actions: ["dismiss", "whole"] };
  }
  // The balance in the code is not signed and could be forged. So it is not shown large, and there is no button to use all of it.
  const advice = offline.accepting && hint
    ? say("scene.unconfirmed_hint", { hint: dollars(hint), limit: dollars(offline.max_sale) })
    : say("scene.unconfirmed_closed");
  return { name: "unconfirmed", icon: "offline", title: say("scene.unconfirmed"), advice, actions: ["dismiss"] };
}

/** @param {Amount | undefined} balance */
const balanceLeft = (balance) => balance && say("scene.balance_left", { amount: dollars(balance) });

/**
 * A refund makes the balance after the sale out of date.
 * @param {LaneSale} sale
 */
const balanceAfter = (sale) => !sale.refunds && balanceLeft(sale.balance_after);

/** @param {Reason | Problem | undefined} reason */
export const isQuestion = (reason) => !!reason && say(`question.${reason.code}`) !== "";

/**
 * @param {Reason | Problem} reason
 * @param {Amount} amount
 * @returns {Scene}
 */
export function questionScene(reason, amount) {
  const sum = dollars(amount);
  return { name: "question", icon: "alert", title: say(`question.${reason.code}`), figure: sum, advice: sayReason(reason), actions: ["back", "anyway"], sum };
}

/**
 * Names the till that rang a sale up. It is empty for the screen's own sales.
 * @param {LaneSale} sale
 */
export function tillWords({ from_till, till }) {
  if (!from_till) return "";
  return till ? say("last.named_till", { till }) : say("last.till");
}

/**
 * @param {LaneSale} sale
 * @param {Lane} lane
 * @param {LaneSale | null} owed
 * @returns {Scene}
 */
export function saleScene(sale, lane, owed) {
  if (isPartial(sale)) return partialScene(sale, lane, owed);
  const title = say(`outcome.${sale.outcome}`);
  const paid = { title, figure: dollars(sale.approved), aside: laterEvents(sale) };
  switch (sale.outcome) {
    case "waiting":
      return waitingScene(sale, lane);
    case "approved":
      return { ...paid, name: "approved", icon: "approved", advice: sentences(say("scene.paid_in_full"), balanceAfter(sale)), actions: ["next"] };
    case "accepted_offline":
      return { ...paid, name: "offline", icon: "queued", advice: sentences(offlineAdvice(sale), balanceAfter(sale)), actions: ["next"] };
    case "declined":
      return declinedScene(sale, owed);
    case "cancelled": {
      const figure = dollars(isZero(sale.approved) ? sale.requested : sale.gives_back);
      return { name: "cancelled", icon: "undo", title, figure, advice: cancelledAdvice(sale), actions: ["next"] };
    }
  }
}

/**
 * @param {LaneSale} sale
 * @param {Lane} lane
 * @returns {Scene}
 */
function waitingScene(sale, lane) {
  const figure = dollars(sale.requested);
  if (lane.slow) return { name: "slow", icon: "spinner", title: say("scene.slow"), figure, advice: say("scene.slow_advice"), actions: ["withdraw"] };
  if (sale.scanned) return { ...workingScene(), figure, actions: ["withdraw"] };
  const aside = noticeWords(lane);
  return { name: "scan", icon: "phone", title: say("scene.to_pay", { amount: figure }), advice: aside ? "" : say("scene.ask_for_code"), aside, actions: ["withdraw"] };
}

/**
 * @param {LaneSale} sale
 * @param {Lane} lane
 * @param {LaneSale | null} owed
 * @returns {Scene}
 */
function partialScene(sale, lane, owed) {
  const amounts = { paid: dollars(sale.approved), requested: dollars(sale.requested) };
  const part = say(sale.outcome === "approved" ? "scene.part_approved" : "scene.part_offline", amounts);
  const restHere = owed ? "scene.rest_or_second_phone" : "scene.rest_another_way";
  const advice = sentences(part, balanceAfter(sale), say(sale.from_till ? "scene.rest_at_till" : restHere));
  const aside = noticeWords(lane) ?? (lane.paid ? say("scene.part_paid") : laterEvents(sale));
  const sum = dollars(sale.remaining);
  return { name: "partial", icon: "partial", title: say("scene.still_owed"), figure: sum, advice, aside, actions: owed ? ["next", "rest"] : ["next"], sum };
}

/**
 * @param {LaneSale} sale
 * @param {LaneSale | null} owed
 * @returns {Scene}
 */
function declinedScene(sale, owed) {
  if (sale.reason && isQuestion(sale.reason)) return questionScene(sale.reason, sale.requested);
  const requested = dollars(sale.requested);
  if (sale.cap_offer) {
    const sum = dollars(sale.cap_offer);
    const advice = say("scene.over_limit_advice", { offer: sum, requested });
    return { name: "declined", icon: "declined", title: say("scene.over_limit"), advice, aside: say("scene.nothing_paid"), actions: ["next", "take"], sum };
  }
  return {
    name: "declined", icon: "declined", title: say("outcome.declined"), advice: sale.reason ? sayReason(sale.reason) : "",
    aside: say("scene.not_paid", { amount: requested }), actions: owed ? ["next", "rest"] : ["next", "slip"], sum: requested,
  };
}

/**
 * Describes anything unusual that happened to a sale after it was paid.
 * @param {LaneSale} sale
 */
function laterEvents(sale) {
  if (sale.settlement === "uncollected") return say("scene.uncollected");
  if (sale.settlement === "review") return say("scene.in_review");
  return isZero(sale.refunded) ? undefined : say("scene.refunded", { amount: dollars(sale.refunded) });
}

/** @param {LaneSale} sale */
function offlineAdvice({ settlement }) {
  if (settlement === "pending") return say("scene.offline_pending");
  return settlement === "captured" ? say("scene.offline_collected") : "";
}

/** @param {LaneSale} sale */
function cancelledAdvice(sale) {
  switch (sale.settlement) {
    case "none":
    case "voided":
      return say("scene.not_charged");
    case "refunded":
      return say("scene.given_back", { amount: dollars(sale.gives_back) });
    case "pending":
      return say("scene.on_its_way_back");
    default:
      return say("scene.maybe_not_back");
  }
}
