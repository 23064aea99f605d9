// The manager's page: signing in and out, and refreshing what it shows.
/** @import { Status } from "../shared/types.js" */
/** @import { Session } from "./types.js" */
import { showBar } from "../shared/bar.js";
import { daemon } from "../shared/daemon.js";
import { onTap, part, setText, wireCloseButtons } from "../shared/dom.js";
import { drawIcons } from "../shared/icons.js";
import { asProblem } from "../shared/request.js";
import { offerTouchKeys } from "../shared/touchkeys.js";
import { listenForScanner } from "../shared/wedge.js";
import { counted } from "../shared/words.js";
import { getSession, getStatus, sessionEvents, signOut, signOutOnUnload, sync, watchReceipts } from "./api.js";
import { loadAttention } from "./attention.js";
import { wireCloses } from "./closes.js";
import { findCustomer, wireCustomerSearch } from "./customer.js";
import { log, wireLog } from "./log.js";
import { loadSale, openSaleByID, wireSale } from "./sale.js";
import { selectionEvents, wireSelection } from "./selection.js";
import { setStatus } from "./shop.js";
import { askForPIN } from "./signin.js";
import { toast } from "./toast.js";
import { totals } from "./totals.js";

const refreshMs = 3000;

/** @type {typeof import("../venue/venue.js") | undefined} Only at a hub. */
let venue;

/** @param {unknown} error */
function showTrouble(error) {
  const problem = asProblem(error);
  const lost = problem.code === "unreachable";
  if (lost) showBar(null);
  setText(part("trouble"), lost ? `The ${daemon.noun} is not answering, so this page may be out of date. Trying again.` : problem.message);
}

/**
 * Loads a new page, so that no data from the books stays in the browser.
 * @param {string} address
 */
function replacePage(address) {
  hideBooks();
  location.replace(address);
}

function hideBooks() {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  part("books").hidden = true;
}

/** @param {string} saleID */
function showReceipt(saleID) {
  if (part("books").hidden) toast("Sign in, and then show the receipt again.");
  else void openSaleByID(saleID);
}

/** @param {Session} session */
function open(session) {
  const endsAt = performance.now() + session.seconds_left * 1000;

  /** @param {boolean} changed Whether the manager has just changed something. */
  async function refresh(changed) {
    try {
      const status = await getStatus();
      showBar(status);
      setStatus(status);
      const views = Promise.all([totals.refresh(changed), log.refresh(changed)]);
      // Only the first refresh waits for the totals and the log, so that the page appears complete. Later, a slow search delays nothing else.
      await Promise.all([loadSale(), loadAttention(status), venue?.refresh(status, changed), part("books").hidden && views]);
      for (const element of document.querySelectorAll("[data-signed-in]")) element.removeAttribute("hidden");
      const minutes = Math.max(1, Math.ceil((endsAt - performance.now()) / 60_000));
      setText(part("signed-in"), `Signed in as ${session.name} for another ${counted(minutes, "minute")} · fancash-${daemon.noun} ${status.version}`);
      setText(part("trouble"), "");
    } catch (error) {
      showTrouble(error);
    }
  }

  async function keepFresh() {
    await refresh(false);
    setTimeout(keepFresh, refreshMs);
  }

  /** @param {string} address */
  const signOutTo = (address) => signOut().then(() => replacePage(address), showTrouble);

  wireSelection();
  wireCustomerSearch(!venue);
  wireLog();
  wireCloses();
  wireSale(session, () => refresh(true));
  selectionEvents.addEventListener("change", () => Promise.all([log.restart(), totals.restart()]));
  if (venue) venue.start(session, () => refresh(true));
  else watchReceipts(showReceipt);
  onTap(part("sync"), () => syncNow().then(() => refresh(true)));
  onTap(part("sign-out"), () => signOutTo("/manager"));
  // The lane's screen is shared, so leaving the page in any way signs out. The hub's page is on a manager's own device.
  addEventListener("pagehide", () => {
    hideBooks();
    if (!venue) void signOutOnUnload();
  });
  part("to-cashier").addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    void signOutTo("/");
  });
  sessionEvents.addEventListener("ended", () => replacePage("/manager#ended"), { once: true });
  setTimeout(() => sessionEvents.dispatchEvent(new Event("ended")), session.seconds_left * 1000);
  void keepFresh();
}

async function syncNow() {
  if (part("sync").ariaBusy === "true") return;
  part("sync").ariaBusy = "true";
  toast(await sync().then(syncResult, (error) => asProblem(error).message));
  part("sync").ariaBusy = "false";
}

/** @param {Status} status */
function syncResult({ link, queue }) {
  if (link.state === "down") return `Fanatics is still out of reach: ${link.cause}.`;
  return queue.unsettled > 0 ? `${counted(queue.unsettled, "sale")} could not be settled yet. The ${daemon.noun} keeps trying.` : "Synced. Nothing is left in the queue.";
}

async function start() {
  try {
    const session = await getSession();
    if (session.hub) venue = await import("../venue/venue.js");
    setText(part("trouble"), "");
    if (!session.has_pin) part("shut").hidden = false;
    else if (session.hub && session.name) open(session);
    else askForPIN(session, open);
  } catch (error) {
    showTrouble(error);
    setTimeout(start, refreshMs);
  }
}

if (location.hash === "#ended") {
  setText(part("sign-in-mistake"), "The session has ended. Sign in again.");
  history.replaceState(null, "", "/manager");
}
// Reload when only the fragment changes, which a browser does not do by itself. Also reload a page
// that comes back from the browser's history, because its session may have ended.
addEventListener("hashchange", () => location.reload());
addEventListener("pageshow", (event) => {
  if (event.persisted) location.reload();
});

drawIcons();
wireCloseButtons();
offerTouchKeys();
// A customer's code must not land in a filter or a note.
listenForScanner({ scanned: (code) => void findCustomer(code), receipt: showReceipt });
void start();
