/** @import { LaneStatus } from "../shared/types.js" */
/** @import { IconName } from "../shared/icons.js" */
import { warningBanners } from "../shared/declared.js";
import { el, part, redraw } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { dollars } from "../shared/money.js";
import { counted } from "../shared/words.js";

/** @typedef {{ code: string, severity: string, icon: IconName, lead?: string, message: string }} Banner */

/** @param {LaneStatus | null} status Null while the daemon does not answer. */
export function showBanners(status) {
  /** @type {Banner[]} */
  const banners = status
    ? bannersFor(status)
    : [{ code: "daemon_lost", severity: "critical", icon: "plug", lead: "The kiosk is not answering.", message: "If this lasts, tell the manager." }];
  redraw(part("banners"), banners, () =>
    banners.map((banner) =>
      el("p", { class: banner.severity, "data-code": banner.code },
        icon(banner.icon), el("span", {}, banner.lead && el("strong", {}, `${banner.lead} `), banner.message))));
}

/**
 * @param {LaneStatus} status
 * @returns {Banner[]}
 */
function bannersFor({ warnings, link, queue, offline }) {
  const queued = `${counted(queue.queued, "sale")} queued${queue.queued > 0 ? ` (${dollars(queue.queued_amount)})` : ""}.`;
  const limits = offline.accepting
    ? `Room for ${dollars(offline.room)} more, up to ${dollars(offline.max_sale)} a sale, for ${timeLeft(offline.seconds_left)}.`
    : (offline.reason?.message ?? "The offline limit is used up. Ask for another way to pay.");
  /** @type {Partial<Banner>} In an outage the cashier needs the queue and the limits. The cause is on the manager's page. */
  const outage = { icon: "offline", lead: "Offline.", message: `${queued} ${limits}` };
  /** @type {Banner[]} */
  const banners = warnings.map((warning) => ({ ...warning, icon: "alert", ...(warning.code === "link_down" ? outage : warningBanners[warning.code]) }));
  if (link.state === "up" && queue.queued > 0) {
    banners.push({ code: "draining", severity: "notice", icon: "sync", lead: "Collecting.", message: queued });
  }
  return banners;
}

/** @param {number} seconds */
function timeLeft(seconds) {
  const minutes = Math.ceil(seconds / 60);
  return minutes < 120 ? counted(minutes, "minute") : `about ${counted(Math.round(minutes / 60), "hour")}`;
}
