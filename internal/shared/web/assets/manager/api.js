// The manager's routes, with the type of each reply.
/** @import { Receipts, Sale, Status } from "../shared/types.js" */
/** @import { Close, Closes, Movements, Page, Report, Selection, Session } from "./types.js" */
import { asProblem, request } from "../shared/request.js";

const root = "/manager/api";

/** Dispatches "ended" when the daemon no longer knows the session. */
export const sessionEvents = new EventTarget();

/** @type {typeof request} */
export async function call(method, path, body, headers, signal) {
  try {
    return await request(method, root + path, body, headers, signal);
  } catch (error) {
    if (asProblem(error).code === "unauthorized") sessionEvents.dispatchEvent(new Event("ended"));
    throw error;
  }
}

export const getSession = () => /** @type {Promise<Session>} */ (call("GET", "/session"));
/** @param {{ name: string, pin: string }} who */
export const signIn = (who) => /** @type {Promise<Session>} */ (call("POST", "/session", who));
export const signOut = () => call("DELETE", "/session");
/** The browser finishes this request even after the page has closed. */
export const signOutOnUnload = () =>
  fetch(`${root}/session`, { method: "DELETE", headers: { "Content-Type": "application/json" }, keepalive: true }).catch(() => {});

export const getStatus = () => /** @type {Promise<Status>} */ (call("GET", "/status"));
export const sync = () => /** @type {Promise<Status>} */ (call("POST", "/sync"));

/** @type {(path: string, params: Selection, signal?: AbortSignal) => Promise<unknown>} */
export const list = (path, params, signal) => call("GET", `${path}?${new URLSearchParams(params)}`, undefined, undefined, signal);

/** @type {(selection: Selection, signal?: AbortSignal) => Promise<Report>} */
export const getReport = (selection, signal) => /** @type {Promise<Report>} */ (list("/report", selection, signal));
/** @type {(selection: Selection, signal?: AbortSignal) => Promise<Page>} */
export const getSales = (selection, signal) => /** @type {Promise<Page>} */ (list("/sales", selection, signal));
/** @type {(selection: Selection, signal?: AbortSignal) => Promise<Movements>} */
export const getMovements = (selection, signal) => /** @type {Promise<Movements>} */ (list("/movements", selection, signal));
/** @type {(what: "sales" | "movements", selection: Selection) => string} */
export const exportAddress = (what, selection) => `${root}/${what === "sales" ? "export" : what}.csv?${new URLSearchParams(selection)}`;

/** @param {string} code If it is empty, a lane takes the code that it has just read. */
export const identifyCustomer = (code) => /** @type {Promise<{ customer: string }>} */ (call("POST", "/customers/identify", { code }));

/** @param {string} id */
export const getReceipts = (id) => /** @type {Promise<Receipts>} */ (call("GET", `/sales/${encodeURIComponent(id)}/receipt`));

/** @type {(id: string, refund?: number) => Promise<unknown>} */
export const printSaleAtLane = (id, refund) => call("POST", `/sales/${encodeURIComponent(id)}/print`, { refund });
/** @type {(id: string, stand: string) => Promise<Receipts>} An empty stand gives the whole close. */
export const getCloseReceipt = (id, stand) => /** @type {Promise<Receipts>} */ (list(`/closes/${encodeURIComponent(id)}/receipt`, { stand }));
/** @type {(close: Close, stand: string) => Promise<Close>} */
export const getStatement = ({ id }, stand) => /** @type {Promise<Close>} */ (list(`/closes/${encodeURIComponent(id ?? "next")}`, { stand }));
/** @param {string} id */
export const printCloseAtLane = (id) => call("POST", `/closes/${encodeURIComponent(id)}/print`);

/** @param {{ limit: string, cursor: string }} page */
export const getCloses = (page) => /** @type {Promise<Closes>} */ (list("/closes", page));
export const previewClose = () => /** @type {Promise<Close>} */ (call("GET", "/closes/next"));
/** @type {(preview: Close, key: string) => Promise<Close>} */
export const closeBooks = ({ revision }, key) => /** @type {Promise<Close>} */ (call("POST", "/closes", { revision }, { "Idempotency-Key": key }));

/**
 * Reports each receipt that is shown to the lane's camera or serial scanner from now on.
 * @param {(saleID: string) => void} shown
 */
export function watchReceipts(shown) {
  const stream = new EventSource(`${root}/receipts`);
  /** @type {number | undefined} */
  let seen;
  stream.addEventListener("receipt", ({ data }) => {
    const receipt = /** @type {{ sale_id: string, showing: number }} */ (JSON.parse(data));
    if (seen !== undefined && receipt.showing !== seen && receipt.sale_id) shown(receipt.sale_id);
    seen = receipt.showing;
  });
}

/** @param {string} id */
export const getSale = (id) => /** @type {Promise<Sale>} */ (call("GET", `/sales/${encodeURIComponent(id)}`));

/**
 * @param {string} id
 * @param {"refunds" | "resolve" | "cancel" | "retry"} what
 * @param {Record<string, string>} body
 * @param {string} key
 */
export const amendSale = (id, what, body, key) =>
  /** @type {Promise<Sale>} */ (call("POST", `/sales/${encodeURIComponent(id)}/${what}`, body, { "Idempotency-Key": key }));

/**
 * Makes a loader whose replies count only while no newer one has been shown,
 * so that a slow reply cannot put an older state back.
 * @template T
 * @param {(reply: T) => void} show
 * @returns {(reply: Promise<T>) => Promise<void>}
 */
export function newestOnly(show) {
  let asked = 0;
  let shown = 0;
  return async (reply) => {
    asked++;
    const turn = asked;
    const value = await reply;
    if (turn < shown) return;
    shown = turn;
    show(value);
  };
}
