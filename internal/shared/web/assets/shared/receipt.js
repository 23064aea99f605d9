// Receipts, for a page that links receipt.css. While the page holds one, it is all that prints.
/** @import { Child } from "./dom.js" */
/** @import { ReceiptLine } from "./types.js" */
import { el, facts, fill } from "./dom.js";

/**
 * Draws the lines that the daemon gives. internal/shared/books/receipt.go decides what they say.
 * @param {ReceiptLine[]} lines
 * @returns {Child[]}
 */
export function drawReceipt(lines) {
  /** @type {HTMLElement[]} */
  const drawn = [];
  /** @type {HTMLElement | null} */
  let list = null; // the fields since the last rule
  for (const { kind, label = "", text } of lines) {
    if (kind === "field" || kind === "total") {
      if (!list) {
        list = el("dl", kind === "total" ? { class: "owed" } : {});
        drawn.push(list);
      }
      list.append(...facts([[label, text]]));
      continue;
    }
    // A rule only ends the list. receipt.css draws it, above the next list or outcome.
    list = null;
    if (kind === "heading") drawn.push(el("h2", {}, text));
    if (kind === "outcome") drawn.push(el("h3", {}, text));
    if (kind === "text") drawn.push(el("p", {}, text));
    if (kind === "qr_code") drawn.push(el("img", { src: `/assets/receipt-code.svg?sale=${encodeURIComponent(text)}`, alt: "QR code of the sale's id" }));
  }
  return drawn;
}

/**
 * Prints on an 80 mm roll. A page without a #receipt element gets a temporary one.
 * @param {Child[]} content
 */
export async function printReceipt(content) {
  let paper = document.getElementById("receipt");
  if (!paper) {
    const temporary = el("article", { id: "receipt" });
    document.body.append(temporary);
    addEventListener("afterprint", () => temporary.remove(), { once: true });
    paper = temporary;
  }
  fill(paper, ...content);
  // If the daemon is gone, the receipt prints without its QR code.
  await Promise.all([...paper.querySelectorAll("img")].map((code) => code.decode().catch(() => code.remove())));
  print();
}
