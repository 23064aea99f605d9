/** @import { ReasonCode } from "./codes.js" */
/** @import { Reason } from "./types.js" */
import { daemon } from "./daemon.js";
import { say } from "./language.js";

/** Longer than any wait that the screens ask of the daemon. */
const timeoutMs = 40_000;

/** A refusal by the daemon. The code "unreachable" means that no answer came. */
export class Problem extends Error {
  /**
   * @param {ReasonCode | "unreachable"} code
   * @param {string} message
   * @param {Reason["figures"]} [figures]
   */
  constructor(code, message, figures) {
    super(message);
    this.code = code;
    this.figures = figures;
  }
}

/**
 * Calls the daemon, and throws nothing but a Problem.
 * @param {"GET" | "POST" | "DELETE"} method
 * @param {string} path
 * @param {object} [body]
 * @param {Record<string, string>} [headers]
 * @param {AbortSignal} [signal] Lets the caller give up, in place of the usual time limit.
 * @returns {Promise<unknown>}
 */
export async function request(method, path, body, headers, signal = AbortSignal.timeout(timeoutMs)) {
  let response, reply;
  try {
    response = await fetch(path, {
      method,
      headers: { "Content-Type": "application/json", ...headers },
      body: body && JSON.stringify(body),
      signal,
    });
    reply = response.status === 204 ? null : await response.json();
  } catch {
    throw new Problem("unreachable", say(`request.${daemon.noun}_silent`));
  }
  if (!response.ok) throw new Problem(reply.code, reply.detail, reply.figures);
  return reply;
}

/**
 * Narrows what a catch clause got. Anything else is a bug, and is thrown again.
 * @param {unknown} error
 */
export function asProblem(error) {
  if (error instanceof Problem) return error;
  throw error;
}
