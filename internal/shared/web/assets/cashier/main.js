// The cashier's screen. The daemon's event stream gives the lane's state. This module
// decides which part of that state to show, and sends the cashier's actions to the daemon.
/** @import { Lane } from "../shared/types.js" */
/** @import { Problem } from "../shared/request.js" */
/** @import { Action, Scene } from "./scenes.js" */
import { showBar } from "../shared/bar.js";
import { byId, onTap, part, setText, wireCloseButtons } from "../shared/dom.js";
import { follow } from "../shared/feed.js";
import { drawIcons } from "../shared/icons.js";
import { keepFocusOff } from "../shared/keypad.js";
import { say, sayReason } from "../shared/language.js";
import { isZero, readAmount } from "../shared/money.js";
import { asProblem, request } from "../shared/request.js";
import { showStage } from "../shared/stage.js";
import { offerTouchKeys } from "../shared/touchkeys.js";
import { isPartial, shopTime } from "../shared/words.js";
import { showActions, showLapse } from "./actions.js";
import { showBanners } from "./banners.js";
import { cancelSale } from "./cancel.js";
import { showDemo, wireDemo } from "./demo.js";
import { entered, openEntry, resetEntry, setAmount, setCentsFirst, setOrder, showMistake, wireEntry } from "./entry.js";
import { wireKeys } from "./keys.js";
import { printSale, showLastSale } from "./lastsale.js";
import { showOutcome, forgetSeen, markSeen, outcomeKey, shownOutcome } from "./outcome.js";
import { markDealtWith, owedOn } from "./owed.js";
import { offerLanguages, wirePicker } from "./picker.js";
import { idleScene, isQuestion, lostScene, questionScene, saleScene, workingScene } from "./scenes.js";
import { play, wireSound } from "./sounds.js";

/** @typedef {{ amount: string, order_id: string, confirmed?: boolean, up_to_cap?: boolean }} Order */

const signIn = byId("sign-in", HTMLDialogElement);

/** @type {Lane | null} The newest state that the daemon sent. */
let lane = null;
let connected = false;
/** True from the tap on Charge until the stream shows the sale, or the request fails. */
let charging = false;
/** A charge got no answer, and the stream has sent no event since. */
let unanswered = false;
/** @type {{ problem: Problem, order: Order } | null} What the daemon asked before it would make a sale. */
let question = null;
/** Identifies the state for which the last sound was played, so that it plays once. */
let lastSoundKey = "";

const isWaiting = () => charging || lane?.sale?.outcome === "waiting";
const outcome = () => (charging || question ? null : shownOutcome(lane));
const shownCustomer = () => (isWaiting() || outcome() ? null : (lane?.customer ?? null));

/** @returns {Scene} */
function currentScene() {
  if (!lane || (!connected && !outcome())) return lostScene(isWaiting() || unanswered);
  if (charging) return workingScene();
  if (question) return questionScene(question.problem, readAmount(question.order.amount) ?? question.order.amount);
  const sale = isWaiting() ? lane.sale : outcome();
  return sale ? saleScene(sale, lane, owedOn(lane)) : idleScene(lane, owedOn(lane));
}

/** @param {{ silently?: boolean }} how */
function render({ silently = false } = {}) {
  const scene = currentScene();
  const status = lane && connected ? lane.status : null;
  showStage(scene, status?.camera);
  showActions(scene, actions);
  showLapse(shownCustomer());
  openEntry(connected && !isWaiting());
  showBar(status);
  showBanners(status);

  const soundKey = outcomeKey(outcome()) || `${scene.name} ${(lane?.customer ?? lane?.paid) && !lane.notice ? lane.sequence : ""}`;
  if (soundKey !== lastSoundKey && !silently) play(scene.name);
  lastSoundKey = soundKey;

  if (!lane) return;
  setText(part("clock"), status ? shopTime(status.time, status.site, "clock") : "");
  part("attention").hidden = lane.status.needs_attention === 0;
  setText(part("attention"), String(lane.status.needs_attention));
  showLastSale(lane, showOutcomeAgain);
  showDemo(lane.demo);
}

/** @param {Lane} next */
function onLane(next) {
  const before = lane;
  if (before && before.status.version !== next.status.version) return location.reload();
  lane = next;
  offerLanguages(next.status.site.languages ?? []);
  setCentsFirst(next.cents_first);
  const scanned = !!(next.customer ?? next.paid ?? next.notice) && next.sequence !== before?.sequence;
  // A question no longer applies once the customer or the last sale has changed.
  if (before?.customer?.scan_id !== next.customer?.scan_id || before?.sale?.id !== next.sale?.id) question = null;
  if (before && before.sale?.id !== next.sale?.id) {
    // A new sale has begun, here or at a till. Clear what was typed, so that it cannot become a second sale.
    charging = false;
    resetEntry();
  }
  if (next.sale && outcomeKey(before?.sale) !== outcomeKey(next.sale)) {
    showOutcome(next, next.sale, dismissOutcome);
    if (before) signIn.close();
    else if (next.customer ?? next.paid) markSeen(next);
  } else if (next.last_paid && before?.last_paid?.id === next.last_paid.id && before.last_paid.outcome !== next.last_paid.outcome) {
    showOutcome(next, next.last_paid, dismissOutcome);
  } else if (scanned) {
    markSeen(next);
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
  question = null;
  showMistake("");
  render({ silently: !lane });
}

function dismissOutcome() {
  if (!outcome()) return;
  markSeen(lane);
  // A failure is harmless, because the customer's display clears an outcome by itself after a few seconds.
  request("POST", "/cashier/next", { sequence: lane?.sequence }).catch(asProblem);
  render({ silently: !!owedOn(lane) });
}

function showOutcomeAgain() {
  const sale = lane?.last_paid ?? lane?.sale;
  if (!lane || !sale) return;
  question = null;
  forgetSeen();
  markDealtWith("");
  showOutcome(lane, sale, dismissOutcome);
  render({ silently: true });
}

function chargeWhatWasEntered() {
  const { amount, order_id } = entered();
  const owed = owedOn(lane);
  if (owed && readAmount(amount) === owed.remaining && order_id === "") actions.rest();
  else if (amount !== "") void charge({ amount, order_id });
}

/** @param {Order} order */
async function charge(order) {
  if (!lane || !connected || isWaiting()) return;
  // Only the customer on the screen may pay. If the screen shows none, only a later scan may pay.
  const shown = shownCustomer();
  const payer = shown ? { scan_id: shown.scan_id } : { fresh_scan: !!lane.customer };
  charging = true;
  question = null;
  showMistake("");
  render({ silently: true });
  try {
    await request("POST", "/cashier/sales", { after: lane.sale?.id ?? "", cashier: entered().cashier, ...order, ...payer });
  } catch (error) {
    const problem = asProblem(error);
    // The stream may have shown the sale already, and then only the reply was lost.
    if (!charging && problem.code === "unreachable") return;
    charging = false;
    unanswered = problem.code === "unreachable";
    if (isQuestion(problem)) question = { problem, order };
    render({ silently: true });
    if (connected && !question) showMistake(sayReason(problem));
    play(question ? "question" : "notice");
  }
}

/** @param {Promise<unknown>} call */
const showFailure = (call) => void call.catch((error) => showMistake(sayReason(asProblem(error))));

/** @param {string} code */
function scanned(code) {
  request("POST", "/cashier/scans", { code }).catch((error) => {
    // The stream brings every other refusal, as the lane's notice.
    const problem = asProblem(error);
    if (problem.code === "unreachable" || problem.code === "stopping") showMistake(say("request.scan_lost"));
  });
}

/** @type {Record<Action, () => void>} */
const actions = {
  next() {
    const shown = outcome();
    if (!shown || isPartial(shown)) actions.forget();
    dismissOutcome();
  },
  forget() {
    markDealtWith(lane?.last_paid?.id ?? "");
    render();
  },
  dismiss: () => showFailure(request("POST", "/cashier/dismiss")),
  again: () => showFailure(request("POST", "/cashier/again", { scan_id: lane?.paid?.scan_id })),
  withdraw: () => lane?.sale && showFailure(cancelSale(lane.sale.id)),
  slip: () => lane?.sale && printSale(lane.sale, lane),
  whole() {
    const balance = lane?.customer?.balance;
    if (balance && !isZero(balance)) setAmount(balance);
  },
  rest() {
    const owed = owedOn(lane);
    if (owed) void charge({ amount: owed.remaining, order_id: owed.order_id ?? "", confirmed: true });
  },
  take() {
    const declined = outcome();
    if (declined?.cap_offer) void charge({ amount: declined.requested, order_id: declined.order_id ?? "", confirmed: true, up_to_cap: true });
  },
  // If the customer was already known, the question came before any sale was made. Otherwise it is the outcome of a declined sale.
  back() {
    if (!question) setOrder(lane?.sale?.order_id ?? "");
    setAmount("");
    dismissOutcome();
  },
  anyway() {
    const order = question?.order ?? (lane?.sale && { amount: lane.sale.requested, order_id: lane.sale.order_id ?? "" });
    if (order) void charge({ ...order, confirmed: true });
  },
};

function edited() {
  if (question) {
    question = null;
    markSeen(lane);
    render({ silently: true });
  }
  if (entered().amount !== "") dismissOutcome();
}

function escape() {
  const offered = currentScene().actions[0];
  if (entered().amount !== "") setAmount("");
  else if (offered) actions[offered]();
}

function languagePicked() {
  showMistake("");
  render({ silently: true });
}

wirePicker(languagePicked);
drawIcons();
wireCloseButtons();
wireEntry({ edited, charge: chargeWhatWasEntered });
wireKeys({ scanned, enter: chargeWhatWasEntered, escape, whole: actions.whole });
wireSound();
wireDemo((path, body) => showFailure(request("POST", path, body)));
offerTouchKeys();
keepFocusOff(document.body);
onTap(part("show-sign-in"), () => signIn.showModal());
follow("/cashier/events", onLane, onLost);
