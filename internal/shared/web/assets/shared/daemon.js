/** What the page calls the program that serves it. At a hub, the manager's page changes it before it shows anything. */
export const daemon = { noun: /** @type {"kiosk" | "hub"} */ ("kiosk") };
