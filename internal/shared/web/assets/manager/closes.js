// Closing the books, and the closes so far.
/** @import { Child } from "../shared/dom.js" */
/** @import { Close, Open } from "./types.js" */
import { button, byId, el, facts, fill, onTap, part, setText } from "../shared/dom.js";
import { dollars } from "../shared/money.js";
import { printReceipt } from "../shared/receipt.js";
import { asProblem } from "../shared/request.js";
import { shopTime } from "../shared/words.js";
import { closeBooks, exportAddress, getCloseReceipt, getCloses, getStatement, newestOnly, previewClose, printCloseAtLane } from "./api.js";
import { leftOutWords, signedDollars, standName } from "./labels.js";
import { logTime, status } from "./shop.js";

const listSize = 10;

const dialog = byId("close", HTMLDialogElement);
const load = newestOnly(show);

/** The idempotency key. It stays the same while the dialog is open, so that trying again makes no second close. */
let key = "";

/** @param {unknown} error */
const showMistake = (error) => setText(part("close-result"), asProblem(error).message);

export function wireCloses() {
  onTap(part("open-closes"), () => {
    setText(part("close-title"), "Close the books");
    setText(part("close-result"), "");
    fill(part("close-figures"), "Adding up…");
    fill(part("close-actions"));
    dialog.showModal();
    key = crypto.randomUUID();
    Promise.all([load(previewClose()), listCloses("")]).catch(showMistake);
  });
}

/** @param {string} cursor */
async function listCloses(cursor) {
  const { closes, next } = await getCloses({ limit: String(listSize), cursor });
  fill(part("closes"),
    ...closes.map((close) => el("li", {}, button({ "data-close-id": close.id ?? "" }, () => load(Promise.resolve(close)),
      el("span", {}, logTime(close.time), el("small", {}, close.id)), signedDollars(close.net)))),
    closes.length === 0 && el("li", { class: "muted" }, "None yet."),
    next && el("li", {}, button({}, () => listCloses(next).catch(showMistake), "Older closes")));
  return closes;
}

/** @type {Close | undefined} The close that a stand's statement leads back to. */
let whole;

/** @param {Close} close A whole close, or a stand's statement of one. */
function show(close) {
  const { id, stand = "" } = close;
  if (!stand) whole = close;
  const title = id ? `Close ${id}` : "Close the books";
  setText(part("close-title"), stand ? `Statement of ${id ? `close ${id}` : "the next close"}` : title);
  setText(part("close-result"), id || stand ? "" : "This cannot be undone. Sales go on meanwhile.");
  fill(part("close-figures"), ...figures(close));
  part("close-body").scrollTop = 0;
  fill(part("close-actions"),
    stand && button({ id: "all-stands" }, () => whole && load(Promise.resolve(whole)), "All stands"),
    id && el("a", { class: "button", href: exportAddress("movements", { close: id, ...(stand && { stand }) }), download: "" }, "Export CSV"),
    id && button({ id: "print-close", class: "primary" }, () => printClose(id, stand).catch(showMistake), "Print"),
    !id && !stand && button({ id: "close-confirm", class: "primary" }, () => confirm(close), "Close now"));
}

/** @param {Close} preview */
async function confirm(preview) {
  const control = byId("close-confirm", HTMLButtonElement);
  control.disabled = true;
  try {
    await load(closeBooks(preview, key));
    setText(part("close-result"), "Closed.");
    await listCloses("");
  } catch (error) {
    showMistake(error);
    if (asProblem(error).code === "closed_meanwhile") await askAgain().catch(showMistake);
  } finally {
    control.disabled = false;
  }
}

/** Names the close that came first, and shows what is left to close after it. */
async function askAgain() {
  const [last] = await listCloses("");
  await load(previewClose());
  const other = last ? `${last.by} closed ${signedDollars(last.net)} at ${logTime(last.time)}` : "the books were closed meanwhile";
  setText(part("close-result"), `Nothing was done, because ${other}. These figures are what has moved since. Close again?`);
}

/**
 * The figures of a close on the screen. internal/shared/books/receipt_close.go describes the printout.
 * @param {Close} close
 * @returns {Child[]}
 */
function figures(close) {
  const { site } = status();
  /** @type {(name: string, open: Open) => [string, string]} */
  const open = (name, { sales, amount }) => [`${name} (${sales})`, dollars(amount)];
  return [
    el("dl", {}, ...facts([
      ["Stand", close.stand],
      ["From", close.since ? shopTime(close.since, site, "full") : "The first sale"],
      ["To", close.id ? shopTime(close.time, site, "full") : "Now"],
      ["Closed by", close.by],
      [`Captured (${close.captures})`, dollars(close.captured)],
      [`Refunded (${close.refunds})`, dollars(close.refunded)],
    ])),
    el("dl", { class: "owed" }, ...facts([["Net", signedDollars(close.net)]])),
    !!close.left_out && el("p", { class: "mistake" }, leftOutWords(close)),
    close.unheard && el("h3", {}, "Not heard from"),
    close.unheard && el("p", { class: "mistake" }, "What these lanes send later is in the next close."),
    close.unheard && el("dl", { class: "cashiers" }, ...facts(close.unheard.map(({ lane, last_contact }) => [`Lane ${lane}`, logTime(last_contact)]))),
    el("h3", {}, "Still open"),
    el("dl", {}, ...facts([open("Pending", close.pending), open("In review", close.review), open("Lost", close.lost), open("Refunds owed", close.refunds_owed)])),
    close.cashiers.length > 0 && el("h3", {}, close.by_stand ? "By stand; tap one for its statement" : "By cashier"),
    ...(close.by_stand?.map((row) => standFigures(close, row)) ?? [cashierFigures(close.cashiers)]),
  ];
}

/**
 * @param {Close} close
 * @param {NonNullable<Close["by_stand"]>[number]} row
 */
function standFigures(close, { stand, net, cashiers }) {
  const heading = [el("span", {}, standName(stand)), el("span", {}, signedDollars(net))];
  return el("div", { class: "stand-totals" },
    stand ? button({ "data-statement": stand }, () => load(getStatement(close, stand)).catch(showMistake), ...heading) : el("p", {}, ...heading),
    cashierFigures(cashiers));
}

/** @param {Close["cashiers"]} cashiers */
const cashierFigures = (cashiers) =>
  cashiers.length > 0 && el("dl", { class: "cashiers" }, ...facts(cashiers.flatMap(({ cashier, net, captured, refunded, refunds }) => [
    /** @type {[string, Child]} */ ([cashier || "No cashier", signedDollars(net)]),
    /** @type {[string, Child]} */ (["", refunds > 0 && `${dollars(captured)} in, ${dollars(refunded)} out`]),
  ])));

/**
 * @param {string} id
 * @param {string} stand
 */
async function printClose(id, stand) {
  setText(part("close-result"), "");
  const { lines } = await getCloseReceipt(id, stand);
  await printReceipt(status(), lines, () => printCloseAtLane(id));
}
