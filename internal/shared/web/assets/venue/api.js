// The hub's own routes, with the type of each reply.
/** @import { Selection } from "../manager/types.js" */
/** @import { Lane, Panel, Retirement, Switches, Takings } from "./types.js" */
import { call, list } from "../manager/api.js";

export const getLanes = () => /** @type {Promise<{ lanes: Lane[] }>} */ (call("GET", "/lanes"));
/** @type {(selection: Selection, signal: AbortSignal) => Promise<Takings>} */
export const getTakings = (selection, signal) => /** @type {Promise<Takings>} */ (list("/report/lanes", selection, signal));
// These take a machine's id, since several machines may have one name.
/** @param {string} id */
export const previewRetirement = (id) => /** @type {Promise<Retirement>} */ (list("/lanes/retire", { lane: id }));
/** @param {string} id */
export const retire = (id) => call("POST", "/lanes/retire", { lane: id });
/** @param {string} id */
export const revoke = (id) => call("POST", "/lanes/revoke", { lane: id });
/** @type {(id: string, stand: string) => Promise<unknown>} */
export const assign = (id, stand) => call("POST", "/lanes/assign", { lane: id, stand });

export const resume = () => call("POST", "/resume", {});
/** @param {Switches} [wanted] */
export const panel = (wanted) => /** @type {Promise<Panel>} */ (call(wanted ? "POST" : "GET", "/demo", wanted));
