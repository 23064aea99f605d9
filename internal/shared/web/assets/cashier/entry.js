// The sale being entered: its amount, order id and cashier.
import { byId, onTap, part, setText } from "../shared/dom.js";
import { drawKeypad } from "../shared/keypad.js";
import { say } from "../shared/language.js";
import { recall, remember } from "../shared/memory.js";
import { dollars, readAmount } from "../shared/money.js";

/** Longer than any amount, so that too many digits are refused and not cut to a valid one. */
const longestAmount = 16;

const order = byId("order", HTMLInputElement);
const cashier = byId("cashier", HTMLInputElement);
const chargeButton = byId("charge", HTMLButtonElement);

let typed = "";
let open = false;
/** @type {boolean | undefined} */
let centsFirst;
let onEdit = () => {};

/** @param {{ edited: () => void, charge: () => void }} handlers */
export function wireEntry({ edited, charge }) {
  onEdit = edited;
  cashier.value = recall("cashier");
  cashier.addEventListener("input", () => remember("cashier", cashier.value));
  order.addEventListener("input", edited);
  onTap(part("clear"), () => setAmount(""));
  chargeButton.addEventListener("click", charge);
  setCentsFirst(false);
  openEntry(false);
}

/** @param {boolean} wanted */
export function setCentsFirst(wanted) {
  if (centsFirst === wanted) return;
  centsFirst = wanted;
  typed = ""; // the same digits mean another amount in the other mode
  drawKeypad(part("keypad"), wanted ? "00" : ".", (key) => {
    if (key === "Backspace") erase();
    else if (key === ".") setAmount(typed.includes(".") ? typed : `${typed || "0"}.`);
    else if (!/\.\d\d$/.test(typed)) append(key);
  });
}

/** What was typed, in dollars. The cents-first mode applies only to bare digits. Text with a decimal point is always dollars. */
function inDollars() {
  if (!centsFirst || !/^\d+$/.test(typed)) return typed;
  return typed.replace(/^0+/, "").padStart(3, "0").replace(/\d\d$/, ".$&");
}

/** @param {string} id */
export function setOrder(id) {
  order.value = id;
}

export const entered = () => ({ amount: inDollars(), order_id: order.value.trim(), cashier: cashier.value.trim() });

/**
 * Appends any character, even an invalid one. Dropping the "e" of 1e3 would charge 13 dollars.
 * @param {string} text
 */
export const append = (text) => setAmount((typed + text).trimStart());

export const erase = () => setAmount(typed.slice(0, -1));

/** @param {string} text */
export function setAmount(text) {
  if (!open) return;
  typed = text.slice(0, longestAmount);
  showMistake("");
  show();
  onEdit();
}

/** Clears the amount and the order id for the next sale. */
export function resetEntry() {
  typed = "";
  order.value = "";
  showMistake("");
  show();
}

/** @param {boolean} isOpen Whether a new sale can be made now. */
export function openEntry(isOpen) {
  open = isOpen;
  for (const key of part("keypad").querySelectorAll("button")) key.disabled = !open;
  show();
}

/** @param {string} message */
export const showMistake = (message) => setText(part("mistake"), message);

function show() {
  const amount = readAmount(inDollars());
  setText(part("amount"), `$${inDollars().replace(/^\$/, "") || "0.00"}`);
  part("amount").className = typed === "" ? "empty" : typed.length > 9 ? "long" : "";
  part("clear").hidden = typed === "";
  setText(chargeButton, amount && typed.length <= 11 ? say("entry.charge_amount", { amount: dollars(amount) }) : say("entry.charge"));
  chargeButton.disabled = !open || typed === "";
}
