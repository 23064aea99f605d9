// The dialog in which a manager refunds, resolves, retries or cancels a sale.
/** @import { Finding, Refund, Sale } from "../shared/types.js" */
import { byId, el, fill, part, setText } from "../shared/dom.js";
import { dollars, isZero, readAmount } from "../shared/money.js";
import { asProblem } from "../shared/request.js";
import { amendSale } from "./api.js";
import { evidence } from "./labels.js";

/**
 * @typedef {object} Amendment
 * @property {"refunds" | "resolve" | "cancel" | "retry"} route
 * @property {string} name
 * @property {string} words
 * @property {boolean} [risky] Its button is red.
 * @property {() => HTMLElement[]} fields Each is named after its field in the request.
 * @property {(values: Record<string, string>) => string} confirm
 * @property {(changed: Sale) => string} result
 */

/** @type {Record<Refund["state"], string>} */
const refundResults = {
  paid: "is paid.",
  pending: "is queued, and goes out once Fanatics answers.",
  refused: "was refused by Fanatics.",
  unknown: "may or may not be paid. Ask Fanatics support.",
  deducted: "is taken off what the kiosk will collect.",
};

/** @type {Record<Finding, string>} */
const findingWords = {
  captured: "The money was captured",
  not_captured: "The money was not captured",
  refunded: "The refund was paid",
  not_refunded: "The refund was not paid",
  uncollectable: "Give up: it cannot be collected",
};

/**
 * @param {string} label
 * @param {Record<string, string>} attributes
 */
const textField = (label, attributes) =>
  el("label", { class: "field" }, el("span", {}, label), el("input", { type: "text", autocomplete: "off", ...attributes }));

/**
 * @param {Sale} sale
 * @returns {Amendment}
 */
export const refund = (sale) => ({
  route: "refunds",
  name: "Refund",
  words: refundExplanation(sale),
  fields: () => [
    textField("Amount", { name: "amount", value: sale.refundable, inputmode: "decimal", maxlength: "16" }),
    textField("Reason", { name: "reason", placeholder: "optional", maxlength: "500" }),
  ],
  confirm(values) {
    const amount = readAmount(values.amount ?? "");
    return amount ? `Refund ${dollars(amount)}` : "Refund";
  },
  result({ refunds }) {
    const last = refunds?.at(-1);
    if (last?.unverified) return `The refund of ${dollars(last.amount)} waits for the hub to check it. It is a request, not a promise.`;
    return last ? `The refund of ${dollars(last.amount)} ${refundResults[last.state]}` : "";
  },
});

/** @param {Sale} sale */
function refundExplanation({ reason, deductible, refundable }) {
  if (reason?.code === "hub_away") return "The hub is away, so go by the receipt. The refund is written down here as a request, not a promise. It is paid only if the hub accepts it once it is back.";
  if (isZero(deductible)) return `Up to ${dollars(refundable)} can go back to the customer's FanCash. A refund cannot be undone.`;
  return `Nothing has been collected yet. Up to ${dollars(deductible)} can be taken off, and the customer pays the rest. A refund cannot be undone.`;
}

/**
 * @param {Sale} sale
 * @param {boolean} takesCaptureID
 * @returns {Amendment}
 */
export const resolution = (sale, takesCaptureID) => ({
  route: "resolve",
  name: sale.needs_attention || sale.findings ? "Resolve" : "Enter capture id",
  words: "Your name and your note go into the sale's history.",
  fields: () => [
    ...(sale.findings ? [findingField(sale.findings)] : []),
    ...(takesCaptureID ? [textField("Capture id from Fanatics support, which a refund needs", { name: "capture_id", placeholder: "optional", maxlength: "200" })] : []),
    textField("Note: what was done or found", { name: "note", maxlength: "500" }),
  ],
  confirm: () => "Resolve",
  result: (changed) => (changed.needs_attention ? "Recorded. The sale still needs attention." : "Resolved."),
});

/** @param {Finding[]} findings */
const findingField = (findings) =>
  el("label", { class: "field" }, el("span", {}, "What Fanatics support found"),
    el("select", { name: "finding" },
      el("option", { value: "" }, findings.includes("uncollectable") ? "Nothing yet" : "No answer: close it with the doubt left"),
      ...findings.map((finding) => el("option", { value: finding }, findingWords[finding]))));

/**
 * @param {Sale} sale
 * @returns {Amendment}
 */
export const cancellation = (sale) => ({
  route: "cancel",
  name: "Cancel sale",
  words: `The sale of ${dollars(sale.requested)} is withdrawn. ${givenBack(sale)} This cannot be undone.`,
  risky: true,
  fields: () => [],
  confirm: () => "Cancel the sale",
  result: () => "Cancelled.",
});

/**
 * @param {Sale} sale
 * @returns {Amendment}
 */
export const retry = (sale) => ({
  route: "retry",
  name: "Retry",
  words: `The kiosk tries again to collect ${dollars(isZero(sale.unproven) ? sale.uncollected : sale.unproven)} of FanCash. ` +
    "Do not do this if the customer has paid another way.",
  fields: () => [],
  confirm: () => "Try to collect",
  result(changed) {
    if (!isZero(changed.captured)) return `${dollars(changed.captured)} is collected.`;
    return isZero(changed.pending) ? "It is still not collected." : "It is queued again.";
  },
});

/**
 * What a retry does for a sale with refunds in doubt.
 * @param {Sale} sale
 * @returns {Amendment}
 */
export function resend(sale) {
  const doubts = (sale.attention ?? []).filter(({ kind }) => kind === "refund_unknown");
  const amounts = doubts.map(({ amount }) => dollars(amount)).join(" and ");
  return {
    route: "retry",
    name: "Send refund again",
    words: `This sends the ${doubts.length > 1 ? "refunds" : "refund"} of ${amounts} again. If the first try was paid, the customer is paid twice. ` +
      "Do it only if Fanatics support says that it was not paid.",
    risky: true,
    fields: () => doubts.map(evidence),
    confirm: () => `Send ${amounts} again`,
    result: (changed) => (changed.refunds ?? []).filter((r) => doubts.some(({ reference }) => reference === r.reference))
      .map((r) => `The refund of ${dollars(r.amount)} ${refundResults[r.state]}`).join(" "),
  };
}

/** @param {Sale} sale */
function givenBack({ captured, refundable }) {
  if (isZero(captured)) return "The customer pays nothing for it.";
  if (isZero(refundable)) return "Whatever has not been refunded yet goes back to the customer as soon as it can.";
  return `The customer gets ${dollars(refundable)} back${refundable === captured ? "" : ", on top of earlier refunds"}.`;
}

const dialog = byId("amend", HTMLDialogElement);
const form = byId("amend-form", HTMLFormElement);
const confirm = byId("amend-confirm", HTMLButtonElement);

/**
 * @typedef {object} Sequel
 * @property {(changed?: Sale) => void} done Also called, without a sale, after a failure: the change may still have been made.
 * @property {() => Promise<void>} outdated Called if the daemon did nothing, because the sale is no longer as the dialog showed it.
 */

/**
 * Asks the manager, and makes the change only if the sale is still as it was shown.
 * @param {Sale} sale
 * @param {Amendment} amendment
 * @param {Sequel} sequel
 * @param {string} [news] What has changed, if the open dialog is asking again.
 */
export function amend(sale, amendment, { done, outdated }, news = "") {
  // One key for as long as the question stands, so that trying again pays nothing twice.
  const key = crypto.randomUUID();
  const values = () => Object.fromEntries([...new FormData(form)].map(([name, value]) => [name, String(value).trim()]));
  const label = () => setText(confirm, amendment.confirm(values()));
  const typed = news ? values() : {};

  setText(part("amend-title"), amendment.name);
  setText(part("amend-words"), amendment.words);
  setText(part("amend-mistake"), news);
  fill(part("amend-fields"), ...amendment.fields());
  for (const input of form.querySelectorAll("input")) input.value = typed[input.name] ?? input.value;
  confirm.className = amendment.risky ? "danger" : "primary";
  confirm.onclick = (event) => event.detail <= 1; // the tap that opened the dialog may have been a double one
  form.oninput = label;
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (confirm.disabled) return;
    setBusy(true);
    setText(part("amend-mistake"), "");
    try {
      const changed = await amendSale(sale.id, amendment.route, { ...values(), revision: sale.revision }, key);
      dialog.close();
      done(changed);
    } catch (error) {
      const { code, message } = asProblem(error);
      setText(part("amend-mistake"), code === "idempotency_key_reused" ? "Your earlier try went through. Go back and check the sale's refunds." : message);
      // If the sale cannot be loaded, the daemon's message stays, and the next try is refused too.
      if (code === "sale_changed") await outdated().catch(asProblem);
      done();
    } finally {
      setBusy(false);
    }
  };
  label();
  dialog.showModal();
  form.querySelector("input")?.select();
}

export const closeAmendment = () => dialog.close();

/**
 * Keeps the dialog open until its reply comes. Otherwise a late reply could close the next dialog.
 * @param {boolean} busy
 */
function setBusy(busy) {
  for (const control of form.querySelectorAll("button")) control.disabled = busy;
  dialog.oncancel = () => !busy;
}
