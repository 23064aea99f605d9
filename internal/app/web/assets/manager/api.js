// The manager's routes, with the type of each reply.
/** @import { Page, Report, Sale, Session, Status } from "../shared/types.js" */
import { asProblem, request } from "../shared/request.js";

const root = "/manager/api";

/** Dispatches "ended" when the daemon no longer knows the session. */
export const sessionEvents = new EventTarget();

/** @type {typeof request} */
async function call(method, path, body, headers) {
  try {
    return await request(method, root + path, body, headers);
  } catch (error) {
    if (asProblem(error).code === "unauthorized") sessionEvents.dispatchEvent(new Event("ended"));
    throw error;
  }
}

export const getSession = () => /** @type {Promise<Session>} */ (call("GET", "/session"));
/** @param {{ name: string, pin: string }} who */
export const signIn = (who) => /** @type {Promise<Session>} */ (call("POST", "/session", who));
export const signOut = () => call("DELETE", "/session");

export const getStatus = () => /** @type {Promise<Status>} */ (call("GET", "/status"));
export const sync = () => /** @type {Promise<Status>} */ (call("POST", "/sync"));
/** @param {string} date */
export const getReport = (date) => /** @type {Promise<Report>} */ (call("GET", `/report?${new URLSearchParams({ date })}`));
/** @param {Record<string, string>} filter */
export const getSales = (filter) => /** @type {Promise<Page>} */ (call("GET", `/sales?${new URLSearchParams(filter)}`));
/** @param {Record<string, string>} filter */
export const exportAddress = (filter) => `${root}/export.csv?${new URLSearchParams(filter)}`;
/** @param {string} id */
export const getSale = (id) => /** @type {Promise<Sale>} */ (call("GET", `/sales/${encodeURIComponent(id)}`));

/**
 * @param {string} id
 * @param {"refunds" | "resolve" | "cancel"} what
 * @param {Record<string, string>} body
 * @param {string} key
 */
export const amendSale = (id, what, body, key) =>
  /** @type {Promise<Sale>} */ (call("POST", `/sales/${encodeURIComponent(id)}/${what}`, body, { "Idempotency-Key": key }));

/**
 * Makes a loader whose replies count only while no newer one has been shown,
 * so that a slow reply cannot put an old filter's rows back.
 * @template T
 * @param {(reply: T) => void} show
 * @returns {(reply: Promise<T>) => Promise<void>}
 */
export function newestOnly(show) {
  let asked = 0;
  let shown = 0;
  return async (reply) => {
    const turn = ++asked;
    const value = await reply;
    if (turn < shown) return;
    shown = turn;
    show(value);
  };
}
