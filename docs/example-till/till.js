// A whole till in one page; ../api.md says how to run it. Open it in one tab at a time.
/** @import { components } from "../../internal/shared/web/assets/shared/lane-api.js" */
/** @typedef {components["schemas"]["Sale"]} Sale */
/** @typedef {components["responses"]["Problem"]["content"]["application/problem+json"]} Problem */
/** @typedef {{key: string, path: string, body: object}} Job A sale, refund or cancellation that has no answer yet. */

// These defaults are the demo's. A real till keeps its address and token in its own settings.
const LANE = localStorage.getItem("lane") ?? "http://127.0.0.1:8470";
const TOKEN = localStorage.getItem("token") ?? "demo-web-token";
const [SELL, CANCEL] = ["/v1/sales?wait=2s", "/v1/sales/cancel"];

const element = (/** @type {string} */ id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const say = (/** @type {string} */ text) => { element("message").textContent = text; }; // never innerHTML
const pause = () => new Promise((resolve) => setTimeout(resolve, 500));

/** @type {Job | null} */
let job = JSON.parse(localStorage.getItem("job") ?? "null");
/** @type {Map<string, Sale>} */
const books = new Map();

/** Stores the job before it is sent, so that a reload sends the same key and body. @param {Job | null} next */
function keep(next) {
  localStorage.setItem("job", JSON.stringify(next));
  job = next;
  element("charge").disabled = job !== null;
  element("give-up").disabled = job?.path !== SELL;
}

/**
 * Status 0 means that no whole answer came.
 * @template T
 * @param {string} path
 * @param {Job} [post]
 * @returns {Promise<{status: number, value?: T, problem?: Problem, replayed?: boolean}>}
 */
async function call(path, post) {
  const headers = { Authorization: `Bearer ${TOKEN}`, ...(post && { "Content-Type": "application/json", "Idempotency-Key": post.key }) };
  try {
    const reply = await fetch(LANE + path, { method: post ? "POST" : "GET", headers, body: JSON.stringify(post?.body), signal: AbortSignal.timeout(40_000) });
    const [status, json] = [reply.status, await reply.json()];
    return reply.ok ? { status, value: json, replayed: reply.headers.has("Idempotent-Replayed") } : { status, problem: json };
  } catch {
    return { status: 0 };
  }
}

/** @param {Sale} sale */
function describeSale(sale) {
  if (sale.outcome !== "approved" && sale.outcome !== "accepted_offline") return `Not paid. ${sale.reason?.message ?? "The sale is cancelled."}`;
  return `Paid $${sale.approved}.` + (sale.remaining === "0.00" ? "" : ` Ask for $${sale.remaining} another way.`);
}

const REFUND_ADVICE = {
  paid: "The customer has it.",
  deducted: "That much less will be collected.",
  pending: "The lane will send it. Do not pay it another way.",
  refused: "The customer is still owed it. Call the manager.",
  unknown: "It may have been paid. Do not refund it again. Call the manager.",
};

/** @param {Sale} sale @param {string} key */
function describeRefund(sale, key) {
  const parts = sale.refunds?.filter((refund) => refund.key === key) ?? [];
  return parts.map(({ amount, state }) => `Refund of $${amount}: ${state}. ${REFUND_ADVICE[state]}`).join(" ");
}

/**
 * Sends a job once, and decides by the table "What a till may conclude".
 * @param {Job} sent
 * @param {boolean} resending An earlier attempt may have arrived.
 * @returns {Promise<{done: boolean, text: string}>}
 */
async function attempt(sent, resending) {
  const done = (/** @type {string} */ text) => ({ done: true, text });
  const again = (/** @type {string} */ text) => ({ done: false, text });
  const { status, value: sale, problem, replayed } = await /** @type {typeof call<Sale>} */ (call)(sent.path, sent);
  if (sale && replayed && !resending) return done("This key was used before, so nothing happened now. This customer has not paid.");
  if (sale?.outcome === "waiting") return again("Ask the customer to show their phone.");
  if (sale) return done(sent.path.endsWith("/refunds") ? describeRefund(sale, sent.key) : describeSale(sale));
  if (problem?.code === "journal_damaged") return done(`Call the manager: this may have gone through. Its key is ${sent.key}.`);
  if (problem?.code === "journal_failed" && sent.path === SELL) return done(`Not paid. ${problem.detail}`);
  if (problem?.code === "lane_busy") return again("Wait: another till is using the lane.");
  if (problem?.code === "idempotency_key_reused") {
    const { value: earlier } = await /** @type {typeof call<Sale>} */ (call)(`/v1/sales/${problem.sale_id}`);
    if (!earlier || earlier.outcome === "waiting") return again("This key was used before. Looking at its sale.");
    return done(`Nothing happened now: this key belongs to sale ${earlier.id}. That sale: ${describeSale(earlier)}`);
  }
  if (!problem || status >= 500) return again("No answer yet. Trying again.");
  // These refusals are about the caller and not the request, so an earlier attempt may have gone through.
  if (resending && [401, 403, 429].includes(status)) return again(`${problem.detail} Trying again.`);
  return done(problem.detail);
}

/** Sends a job until it has an answer, or a cancellation has taken its place. @param {Job} sent @param {boolean} resending */
async function run(sent, resending) {
  keep(sent);
  say("Sending.");
  for (; job === sent; resending = true) {
    const { done, text } = await attempt(sent, resending);
    if (job !== sent) return;
    say(text);
    if (done) return keep(null);
    await pause();
  }
}

/** @param {string} path @param {object} body */
function start(path, body) {
  if (!job) void run({ key: crypto.randomUUID(), path, body }, false);
}

function showBooks() {
  const rows = [...books.values()].reverse().map((sale) => {
    const row = document.createElement("tr");
    const refunds = sale.refunds?.map((refund) => `$${refund.amount} ${refund.state}`).join(", ") ?? "";
    for (const text of [sale.order_id ?? "", sale.outcome, sale.settlement, `$${sale.captured}`, refunds]) row.insertCell().textContent = text;
    const button = row.insertCell().appendChild(document.createElement("button"));
    button.textContent = "Refund";
    button.disabled = sale.refundable === "0.00";
    button.onclick = () => start(`/v1/sales/${sale.id}/refunds`, { amount: element("amount").value });
    return row;
  });
  element("sales").replaceChildren(...rows);
  const cents = (/** @type {"captured" | "refunded"} */ field) => [...books.values()].reduce((sum, sale) => sum + Number(sale[field].replace(".", "")), 0);
  element("totals").textContent = `Captured $${(cents("captured") / 100).toFixed(2)}, refunded $${(cents("refunded") / 100).toFixed(2)}`;
}

/** Keeps the lane's books. A till with a database would store the cursor with the sales, and start there. */
async function follow() {
  for (let cursor = ""; ;) {
    const { value: page } = await /** @type {typeof call<{sales: Sale[], cursor: string}>} */ (call)(`/v1/changes?wait=30s&after=${encodeURIComponent(cursor)}`);
    if (!page) await pause();
    for (const sale of page?.sales ?? []) books.set(sale.id, sale); // a sale comes again whenever it changes
    cursor = page?.cursor ?? cursor;
    if (page?.sales.length) showBooks();
  }
}

element("charge").onclick = () => {
  // An empty code makes the sale wait for the next phone at the lane's camera.
  start(SELL, { amount: element("amount").value, order_id: element("order").value, code: element("code").value });
  element("code").value = "";
};
element("give-up").onclick = () => job && run({ key: job.key, path: CANCEL, body: {} }, true);
if (job) void run(job, true);
void follow();
