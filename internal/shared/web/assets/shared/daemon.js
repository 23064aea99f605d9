/** What the page calls the program that serves it. The manager's page learns of a hub before it shows anything. */
export const daemon = { noun: /** @type {"kiosk" | "hub"} */ ("kiosk") };
