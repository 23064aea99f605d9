// The button with which the cashier picks one of the shop's languages.
import { onTap, part, setText } from "../shared/dom.js";
import { mainLanguage, sayIn, showLanguages } from "../shared/language.js";
import { recall, remember } from "../shared/memory.js";

/** @type {string[]} The shop's languages, as the daemon last gave them. */
let offered = [];
/** Empty until the cashier picks one. The screen is then in the shop's first language. */
let picked = recall("language");

const following = () => offered[(offered.indexOf(mainLanguage()) + 1) % offered.length] ?? mainLanguage();

/** @param {() => void} changed */
export function wirePicker(changed) {
  showLanguages([picked || mainLanguage()]);
  onTap(part("language"), () => {
    picked = following();
    remember("language", picked);
    offerLanguages(offered);
    changed();
  });
}

/** @param {string[]} languages */
export function offerLanguages(languages) {
  offered = languages;
  const wanted = offered.includes(picked) ? picked : offered[0];
  if (wanted && wanted !== mainLanguage()) showLanguages([wanted]);
  // The button names the next language in that language, for a cashier who cannot read the present one.
  const button = part("language");
  button.hidden = offered.length < 2;
  button.lang = following();
  setText(button, sayIn(following(), "language.name"));
}
