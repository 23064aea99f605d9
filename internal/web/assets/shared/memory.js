// What a screen keeps across a reload. A browser may refuse storage, and the
// screens then only forget.

/** @typedef {"cashier" | "manager" | "muted" | "seen"} Item */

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
    // See above.
  }
}
