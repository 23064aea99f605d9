const ring = "M12 2.5a9.5 9.5 0 1 0 0 19 9.5 9.5 0 0 0 0-19z";
const speaker = "M4 9.5v5h3.5L12 19V5L7.5 9.5z";
const cloud = "M7 18.5a4.5 4.5 0 0 1-.6-9A6 6 0 0 1 18 10.6a4 4 0 0 1-.5 7.9z";

/** Strokes on a 24 by 24 grid. */
const paths = {
  scan: "M3 8V5a2 2 0 0 1 2-2h3M16 3h3a2 2 0 0 1 2 2v3M21 16v3a2 2 0 0 1-2 2h-3M8 21H5a2 2 0 0 1-2-2v-3M7 12h10",
  phone: "M8 2.5h8a2 2 0 0 1 2 2v15a2 2 0 0 1-2 2H8a2 2 0 0 1-2-2v-15a2 2 0 0 1 2-2zM11 18h2",
  wallet: "M18 8V4.5H5.5A2 2 0 0 0 3.5 6.5v11a2 2 0 0 0 2 2h15V8.5h-15a2 2 0 0 1-2-2M16.5 14h.01",
  spinner: "M12 2.5a9.5 9.5 0 1 0 9.5 9.5",
  approved: `${ring}M7.5 12.5l3 3 6-7`,
  partial: `${ring}M12 7v6M12 16.7v.01`,
  queued: `${cloud}M9.5 13.5l2 2 3.5-4`,
  offline: `${cloud}M4 4l16 17`,
  declined: `${ring}M8.5 8.5l7 7M15.5 8.5l-7 7`,
  undo: "M8 4L3.5 8.5 8 13M3.5 8.5H14a6 6 0 0 1 0 12h-4",
  alert: "M12 3.5l9.5 16.5h-19zM12 10v4.5M12 17.2v.01",
  plug: "M9 3v5M15 3v5M6 8h12v3a6 6 0 0 1-12 0zM12 17v4",
  print: "M7 8V3h10v5M7 17H3.5V8h17v9H17M7 13.5h10V21H7z",
  erase: "M9 5h12v14H9l-6.5-7zM12 9.5l5 5M17 9.5l-5 5",
  sound: `${speaker}M15.5 9a4.5 4.5 0 0 1 0 6M18.2 6.2a8.5 8.5 0 0 1 0 11.6`,
  muted: `${speaker}M16 9.5l5 5M21 9.5l-5 5`,
  lock: "M5 10.5h14V21H5zM8 10.5V7a4 4 0 0 1 8 0v3.5M12 14.5v2.5",
  sync: "M20 4v5h-5M4 20v-5h5M19.5 9A8 8 0 0 0 5 8M4.5 15A8 8 0 0 0 19 16",
  download: "M12 3.5V15M7.5 10.5L12 15l4.5-4.5M4 16.5v4h16v-4",
  left: "M14.5 5.5L8 12l6.5 6.5",
  right: "M9.5 5.5L16 12l-6.5 6.5",
  close: "M6 6l12 12M18 6L6 18",
};

/** @typedef {keyof typeof paths} IconName */

/**
 * An icon never stands without words, so it is hidden from screen readers.
 * @param {IconName} name
 */
export function icon(name) {
  const namespace = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(namespace, "svg");
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("class", `icon icon-${name}`);
  svg.setAttribute("aria-hidden", "true");
  svg.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", paths[name]);
  return svg;
}

/** Puts its icon at the start of each element with data-icon. */
export function drawIcons() {
  for (const element of document.querySelectorAll("[data-icon]")) {
    element.prepend(icon(/** @type {IconName} */ (element.getAttribute("data-icon"))));
  }
}
