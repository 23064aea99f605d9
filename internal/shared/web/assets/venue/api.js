// The hub's own routes, with the type of each reply.
/** @import { Selection } from "../manager/types.js" */
/** @import { Lane, LaneTotals, Panel, Retirement } from "./types.js" */
import { call, list } from "../manager/api.js";

export const getLanes = () => /** @type {Promise<{ lanes: Lane[] }>} */ (call("GET", "/lanes"));
/** @type {(selection: Selection, signal: AbortSignal) => Promise<{ lanes: LaneTotals[] }>} */
export const getLaneReport = (selection, signal) => /** @type {Promise<{ lanes: LaneTotals[] }>} */ (list("/report/lanes", selection, signal));
/** @param {string} lane */
export const previewRetirement = (lane) => /** @type {Promise<Retirement>} */ (list("/lanes/retire", { lane }));
/** @param {string} lane */
export const retire = (lane) => call("POST", "/lanes/retire", { lane });
/** @param {string} lane */
export const revoke = (lane) => call("POST", "/lanes/revoke", { lane });
export const resume = () => call("POST", "/resume", {});
/** @param {Panel} [wanted] */
export const panel = (wanted) => /** @type {Promise<Panel>} */ (call(wanted ? "POST" : "GET", "/demo", wanted));
