// Receipts, for a page that links receipt.css. While the page holds one, it is all that the browser prints.
/** @import { ReceiptLine, Status } from "./types.js" */
import { el, fill } from "./dom.js";
import { say } from "./language.js";
import { Problem } from "./request.js";

/** The two margins of receipt.css, and some slack, because text may wrap differently on paper. */
const extraMm = 8 + 6;
const mmPerPixel = 25.4 / 96;

/** The command "fancash-kiosk screen" says this if the computer has no printer. The browser would then save a file, and tell nobody. */
const browserHasNoPrinter = navigator.userAgent.includes("(no printer)");

/**
 * Draws the lines that the daemon gives. internal/shared/books/receipt.go decides what they say.
 * @param {ReceiptLine[]} lines
 */
export const drawReceipt = (lines) => lines.map(drawLine);

/** @param {ReceiptLine} line */
function drawLine({ kind, label = "", text }) {
  switch (kind) {
    case "heading":
      return el("h2", {}, text);
    case "text":
      return el("p", {}, text);
    case "rule":
      return el("hr");
    case "field":
    case "total":
      return el("dl", { class: kind }, el("dt", {}, label), el("dd", {}, text));
    case "outcome":
      return el("h3", {}, text);
    case "qr_code":
      return el("img", { src: `/assets/receipt-code.svg?sale=${encodeURIComponent(text)}`, alt: "QR code of the sale's id" });
  }
}

/**
 * Prints on the lane's printer if it has one, and otherwise through the browser. It throws nothing but a Problem.
 * @param {Pick<Status, "printer">} status
 * @param {ReceiptLine[]} lines
 * @param {() => Promise<unknown>} printAtLane Asks the daemon to print the same receipt.
 */
export async function printReceipt({ printer }, lines, printAtLane) {
  if (printer && printer.state !== "off") await printAtLane();
  else if (browserHasNoPrinter) throw new Problem("no_printer", say("printing.no_printer"));
  else await printInBrowser(lines);
}

/**
 * Prints on an 80 mm roll. A page without a #receipt element gets a temporary one.
 * @param {ReceiptLine[]} lines
 */
async function printInBrowser(lines) {
  let paper = document.getElementById("receipt");
  if (!paper) {
    const temporary = el("article", { id: "receipt" });
    document.body.append(temporary);
    addEventListener("afterprint", () => temporary.remove(), { once: true });
    paper = temporary;
  }
  fill(paper, ...drawReceipt(lines));
  // If the daemon is gone, the receipt prints without its QR code.
  await Promise.all([...paper.querySelectorAll("img")].map((code) => code.decode().catch(() => code.remove())));
  fitPageToReceipt();
  print();
}

const pageSize = new CSSStyleSheet();
document.adoptedStyleSheets = [...document.adoptedStyleSheets, pageSize];

/** A printer cuts the roll at the end of the page, and CSS alone cannot fit a page to its content. */
function fitPageToReceipt() {
  const paper = document.getElementById("receipt");
  if (!paper) return;
  paper.classList.add("measured");
  const heightMm = Math.ceil(paper.offsetHeight * mmPerPixel + extraMm);
  paper.classList.remove("measured");
  // Chromium turns a page that is wider than it is high on its side.
  pageSize.replaceSync(`@page receipt { size: 80mm ${Math.max(heightMm, 81)}mm; }`);
}

addEventListener("beforeprint", fitPageToReceipt); // for the browser's own Print command
