// What a screen keeps across a reload.

/** @typedef {"cashier" | "language" | "manager" | "muted" | "owed" | "seen"} Item */

/** @param {Item} item */
export function recall(item) {
  try {
    return localStorage.getItem(item) ?? "";
  } catch {
    return "";
  }
}

/**
 * @param {Item} item
 * @param {string} value
 */
export function remember(item, value) {
  try {
    localStorage.setItem(item, value);
  } catch {
    // A browser may refuse storage, and the value is then lost on a reload.
  }
}
