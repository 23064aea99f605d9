/** @import { LaneStatus } from "../shared/types.js" */
/** @import { IconName } from "../shared/icons.js" */
import { el, part, redraw } from "../shared/dom.js";
import { icon } from "../shared/icons.js";
import { say, sayCount, sayReason, translateMessage } from "../shared/language.js";
import { dollars } from "../shared/money.js";

/** @typedef {{ code: string, severity: string, icon: IconName, lead?: string, message: string }} Banner */

/** @param {LaneStatus | null} status Null while the daemon does not answer. */
export function showBanners(status) {
  /** @type {Banner[]} */
  const banners = status
    ? bannersFor(status)
    : [{ code: "daemon_lost", severity: "critical", icon: "plug", lead: say("banner.lost_lead"), message: say("banner.lost") }];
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
  const queued = `${sayCount("queued", queue.queued)}${queue.queued > 0 ? ` (${dollars(queue.queued_amount)})` : ""}.`;
  const whyClosed = offline.reason ? sayReason(offline.reason) : say("banner.used_up");
  const limits = offline.accepting
    ? say("banner.room", { room: dollars(offline.room), limit: dollars(offline.max_sale), time: timeLeft(offline.seconds_left) })
    : whyClosed;
  /** @type {Banner[]} */
  const banners = warnings.map(({ code, severity, message }) => {
    // In an outage the cashier needs the queue and the limits. The cause is on the manager's page.
    if (code === "link_down") return { code, severity, icon: "offline", lead: say("banner.offline_lead"), message: `${queued} ${limits}` };
    // A warning with a lead declares a short text for the cashier, in place of its message.
    const lead = say(`warning_lead.${code}`);
    return { code, severity, icon: "alert", lead, message: lead ? say(`warning.${code}`) : translateMessage(message, `warning.${code}`) };
  });
  if (link.state === "up" && queue.queued > 0) {
    banners.push({ code: "draining", severity: "notice", icon: "sync", lead: say("banner.collecting_lead"), message: queued });
  }
  return banners;
}

/** @param {number} seconds */
function timeLeft(seconds) {
  const minutes = Math.ceil(seconds / 60);
  return minutes < 120 ? sayCount("minutes", minutes) : say("count.about_hours", { count: Math.round(minutes / 60) });
}
