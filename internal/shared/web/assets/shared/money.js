// Amounts are strings from the daemon, and whole cents in a bigint for comparing.
/** @import { Amount } from "./types.js" */

/** @param {Amount} amount */
export const cents = (amount) => BigInt(amount.replace(".", ""));

/** @param {Amount} amount */
export const isZero = (amount) => cents(amount) === 0n;

/** @param {Amount} amount */
export const dollars = (amount) => "$" + amount.replace(/\B(?=(\d{3})+\.)/g, ",");

/**
 * Reads an amount as the daemon will, to label a button with it. What is sent
 * is always the text as typed, and the daemon explains any mistake.
 * @param {string} typed
 * @returns {Amount | null}
 */
export function readAmount(typed) {
  const match = /^\$? *(\d*|[1-9]\d{0,2}(?:,\d{3})+)(?:\.(\d{1,2}))?$/.exec(typed.trim());
  if (!match) return null;
  const [, whole = "", fraction = ""] = match;
  const amount = `${BigInt(whole.replaceAll(",", ""))}.${fraction.padEnd(2, "0")}`;
  return isZero(amount) ? null : amount;
}
