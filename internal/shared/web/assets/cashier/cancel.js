// The dialog that cancels a paid sale, with a manager's PIN if the shop wants one.
/** @import { Lane, LaneSale } from "../shared/types.js" */
import { byId, part, setText } from "../shared/dom.js";
import { drawKeypad } from "../shared/keypad.js";
import { say, sayReason, sentences } from "../shared/language.js";
import { dollars } from "../shared/money.js";
import { asProblem, request } from "../shared/request.js";
import { shopTime } from "../shared/words.js";
import { entered } from "./entry.js";

const dialog = byId("cancel", HTMLDialogElement);
const name = byId("cancel-name", HTMLInputElement);
const pin = byId("cancel-pin", HTMLInputElement);
const confirm = byId("cancel-confirm", HTMLButtonElement);
/** @type {LaneSale | null} The sale as the cashier was asked about it. */
let asked = null;
/** @type {LaneSale | null} The same sale as it is now. */
let latest = null;

/**
 * @param {string} id
 * @param {{ revision?: string, manager?: { name: string, pin: string } }} [dialogFields]
 */
export const cancelSale = (id, dialogFields) => request("POST", `/cashier/sales/${encodeURIComponent(id)}/cancel`, { by: entered().cashier, ...dialogFields });

/**
 * @param {LaneSale} sale
 * @param {Lane} lane
 */
export function askToCancel(sale, { sale: newest, status, cancel_needs_manager }) {
  const isEarlier = sale.id !== newest?.id;
  dialog.classList.toggle("with-manager", cancel_needs_manager);
  setText(part("cancel-title"), say(isEarlier ? "cancel.title_earlier" : "cancel.title", { amount: dollars(sale.approved) }));
  const time = shopTime(sale.created_at, status.site, "clock");
  const which = sale.order_id ? say("cancel.with_order", { time, order: sale.order_id }) : say("cancel.without_order", { time });
  setText(part("cancel-which"), sentences(which, isEarlier && say("cancel.not_latest")));
  ask(sale, "");
  dialog.showModal();
}

/**
 * @param {LaneSale} sale
 * @param {string} caution
 */
function ask(sale, caution) {
  asked = sale;
  latest = sale;
  const earlier = sale.gives_back !== sale.approved && say("cancel.rest_refunded", { amount: dollars(sale.approved) });
  setText(part("cancel-words"), sentences(say("cancel.gives_back", { amount: dollars(sale.gives_back) }), earlier, say("cancel.final")));
  setText(part("cancel-mistake"), caution);
}

/**
 * Notes the sale's present state. Closes the dialog if the sale is cancelled or is no longer the last one.
 * @param {LaneSale | null} sale
 */
export function followSale(sale) {
  latest = sale;
  if (sale?.id !== asked?.id || sale?.outcome === "cancelled") dialog.close();
}

drawKeypad(part("cancel-pad"), "Clear", (key) => {
  if (key === "Clear") pin.value = "";
  else if (key === "Backspace") pin.value = pin.value.slice(0, -1);
  else pin.value = (pin.value + key).slice(0, pin.maxLength);
});

dialog.addEventListener("close", () => {
  name.value = "";
  pin.value = "";
});

part("cancel-form").addEventListener("submit", async (event) => {
  event.preventDefault();
  if (!asked) return;
  const needsManager = dialog.classList.contains("with-manager");
  if (needsManager && document.activeElement === name && name.value && !pin.value) return pin.focus();
  const manager = needsManager ? { name: name.value, pin: pin.value } : undefined;
  pin.value = "";
  confirm.disabled = true;
  try {
    await cancelSale(asked.id, { revision: asked.revision, manager });
    dialog.close();
  } catch (error) {
    const problem = asProblem(error);
    if (problem.code === "sale_changed" && latest?.id === asked.id) ask(latest, say("cancel.changed"));
    else setText(part("cancel-mistake"), sayReason(problem));
  } finally {
    confirm.disabled = false;
  }
});
