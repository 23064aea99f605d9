// The cashier's screen. The daemon's stream says what is true; this decides
// which part of it to show, and sends what the cashier does.
/** @import { Lane } from "../shared/types.js" */
/** @import { Action, Scene } from "./scenes.js" */
import { showBar } from "../shared/bar.js";
import { byId, onTap, part, setText, wireCloseButtons } from "../shared/dom.js";
import { drawIcons } from "../shared/icons.js";
import { keepFocusOff } from "../shared/keypad.js";
import { recall, remember } from "../shared/memory.js";
import { isZero } from "../shared/money.js";
import { asProblem, request } from "../shared/request.js";
import { offerTouchKeys } from "../shared/touchkeys.js";
import { isPartial, shopTime } from "../shared/words.js";
import { showBanners } from "./banners.js";
import { showDemo, wireDemo } from "./demo.js";
import { entered, openEntry, resetEntry, setAmount, showMistake, wireEntry } from "./entry.js";
import { followLane } from "./feed.js";
import { wireKeys } from "./keys.js";
import { cancelSale, showLastSale } from "./lastsale.js";
import { idleScene, lostScene, saleScene, working } from "./scenes.js";
import { play, wireSound } from "./sounds.js";
import { showScene } from "./stage.js";

/** After this an outcome makes way, so that it cannot pass for the next customer's. */
const outcomeLifetimeMs = 120_000;

const signIn = byId("sign-in", HTMLDialogElement);

/** @type {Lane | null} The newest that the daemon sent. */
let lane = null;
let connected = false;
/** From the tap on Charge until the stream shows the sale, or the request fails. */
let charging = false;
/** A charge got no answer, and the stream has not spoken since. */
let unanswered = false;
/** The outcome that the cashier is done with. */
let seen = recall("seen");
/** What the last sound was for. */
let sounded = "";
let outcomeTimer = 0;

/** @param {Lane | null} of */
const outcomeOf = (of) => (of?.sale ? `${of.sale.id} ${of.sale.outcome}` : "");
const isWaiting = () => charging || lane?.sale?.outcome === "waiting";
const showsOutcome = () => !isWaiting() && !!lane?.sale && outcomeOf(lane) !== seen;

/** @returns {Scene} */
function currentScene() {
  if (!lane || (!connected && !showsOutcome())) return lostScene(isWaiting() || unanswered);
  if (charging) return working;
  if (lane.sale && (isWaiting() || showsOutcome())) return saleScene(lane.sale, lane.notice);
  return idleScene(lane);
}

/** @param {{ silently?: boolean }} how */
function render({ silently = false } = {}) {
  const scene = currentScene();
  showScene(scene, lane, actions);
  openEntry(connected && !isWaiting());
  const status = lane && connected ? lane.status : null;
  showBar(status);
  showBanners(status);

  const occasion = showsOutcome() ? outcomeOf(lane) : `${scene.name} ${lane?.customer && !lane.notice ? lane.sequence : ""}`;
  if (occasion !== sounded && !silently) play(scene.name);
  sounded = occasion;

  if (!lane) return;
  setText(part("clock"), status ? shopTime(status.time, status.site, "clock") : "");
  part("attention").hidden = lane.status.needs_attention === 0;
  setText(part("attention"), String(lane.status.needs_attention));
  showLastSale(lane.sale, lane.status.site, showOutcomeAgain);
  showDemo(lane.demo);
}

/** @param {Lane} next */
function onLane(next) {
  const before = lane;
  if (before && before.status.version !== next.status.version) return location.reload();
  lane = next;
  const scanned = !!(next.customer ?? next.notice) && next.sequence !== before?.sequence;
  if (before && before.sale?.id !== next.sale?.id) {
    // Whoever made this sale, what was typed here before it must not become another.
    charging = false;
    resetEntry();
  }
  if (outcomeOf(before) !== outcomeOf(next)) {
    timeOutcome();
    if (before) signIn.close();
    else if (next.customer) markSeen();
  } else if (scanned && (next.customer || !next.sale || !isPartial(next.sale))) {
    markSeen(); // but a stray barcode must not hide what is still owed
  }
  if (scanned && next.customer) signIn.close();
  connected = true;
  unanswered = false;
  const refused = scanned && !!next.notice && !!before;
  render({ silently: !before || refused });
  if (refused) play("notice");
}

function onLost() {
  connected = false;
  showMistake("");
  render({ silently: !lane });
}

function markSeen(outcome = outcomeOf(lane)) {
  seen = outcome;
  remember("seen", seen);
}

function leaveOutcome() {
  if (!showsOutcome()) return;
  markSeen();
  render();
}

function showOutcomeAgain() {
  markSeen("");
  timeOutcome();
  render({ silently: true });
}

/** What is still owed stays until someone has dealt with it. */
function timeOutcome() {
  clearTimeout(outcomeTimer);
  if (lane?.sale && !isPartial(lane.sale)) outcomeTimer = setTimeout(leaveOutcome, outcomeLifetimeMs);
}

async function charge() {
  if (!lane || !connected || isWaiting() || entered().amount === "") return;
  const after = lane.sale?.id ?? "";
  charging = true;
  showMistake("");
  render({ silently: true });
  try {
    await request("POST", "/cashier/sales", { after, ...entered() });
  } catch (error) {
    const problem = asProblem(error);
    // The stream may have shown the sale already, and then only the reply was lost.
    if (!charging && problem.code === "unreachable") return;
    charging = false;
    unanswered = problem.code === "unreachable";
    render({ silently: true });
    if (connected) showMistake(problem.message);
    play("notice");
  }
}

/** @param {Promise<unknown>} call */
const report = (call) => void call.catch((error) => showMistake(asProblem(error).message));

/** @param {string} code */
function scanned(code) {
  request("POST", "/cashier/scans", { code }).catch((error) => {
    // The stream brings every other refusal, as the lane's notice.
    if (["unreachable", "stopping"].includes(asProblem(error).code)) showMistake("The kiosk did not get that scan. Scan it again.");
  });
}

/** @type {Record<Action, () => void>} */
const actions = {
  next: leaveOutcome,
  dismiss: () => report(request("POST", "/cashier/dismiss")),
  withdraw: () => lane?.sale && report(cancelSale(lane.sale.id)),
  whole() {
    const balance = lane?.customer?.balance;
    if (balance && !isZero(balance)) setAmount(balance);
  },
};

function escape() {
  const offered = currentScene().actions[0];
  if (entered().amount !== "") setAmount("");
  else if (offered) actions[offered]();
}

drawIcons();
wireCloseButtons();
wireEntry({ edited: leaveOutcome, charge });
wireKeys({ scanned, enter: charge, escape, whole: actions.whole });
wireSound();
wireDemo((path, body) => report(request("POST", path, body)));
offerTouchKeys();
keepFocusOff(document.body);
onTap(part("show-sign-in"), () => signIn.showModal());
followLane(onLane, onLost);
