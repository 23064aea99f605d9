// The dialog that cancels a paid sale, with a manager's PIN if the shop wants one.
/** @import { LaneSale } from "../shared/types.js" */
import { byId, part, setText } from "../shared/dom.js";
import { drawKeypad } from "../shared/keypad.js";
import { dollars } from "../shared/money.js";
import { asProblem, request } from "../shared/request.js";
import { entered } from "./entry.js";

const dialog = byId("cancel", HTMLDialogElement);
const name = byId("cancel-name", HTMLInputElement);
const pin = byId("cancel-pin", HTMLInputElement);
const confirm = byId("cancel-confirm", HTMLButtonElement);
let saleToCancel = "";

/**
 * @param {string} id
 * @param {{ name: string, pin: string }} [manager]
 */
export const cancelSale = (id, manager) => request("POST", `/cashier/sales/${encodeURIComponent(id)}/cancel`, { by: entered().cashier, manager });

/**
 * @param {LaneSale} sale
 * @param {boolean} needsManager
 */
export function askToCancel(sale, needsManager) {
  saleToCancel = sale.id;
  dialog.classList.toggle("with-manager", needsManager);
  setText(part("cancel-mistake"), "");
  followSale(sale);
  dialog.showModal();
}

/**
 * Updates the open dialog when the sale changes. Closes it if the sale is cancelled or is no longer the last one.
 * @param {LaneSale | null} sale
 */
export function followSale(sale) {
  if (sale?.id !== saleToCancel || sale.outcome === "cancelled") return dialog.close();
  const earlier = sale.gives_back === sale.approved ? "" : ` The rest of the ${dollars(sale.approved)} was refunded earlier.`;
  setText(part("cancel-words"), `The customer gets ${dollars(sale.gives_back)} of FanCash back.${earlier} This cannot be undone.`);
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
  const needsManager = dialog.classList.contains("with-manager");
  if (needsManager && document.activeElement === name && name.value && !pin.value) return pin.focus();
  const manager = needsManager ? { name: name.value, pin: pin.value } : undefined;
  pin.value = "";
  confirm.disabled = true;
  try {
    await cancelSale(saleToCancel, manager);
    dialog.close();
  } catch (error) {
    setText(part("cancel-mistake"), asProblem(error).message);
  } finally {
    confirm.disabled = false;
  }
});
