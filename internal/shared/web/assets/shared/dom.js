// Builds pages from nodes and never from markup, so that users' text stays text.

/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {Child[]} children
 */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} parent
 * @param {Child[]} children Those that are empty or false are left out.
 */
export function fill(parent, ...children) {
  parent.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/** @type {WeakMap<Element, string>} */
const drawnFrom = new WeakMap();

/**
 * Fills an element anew only if its data has changed. A needless redraw would
 * lose the focus or a tap, and make a screen reader repeat itself.
 * @param {Element} parent
 * @param {unknown} data
 * @param {() => Child[]} draw
 */
export function redraw(parent, data, draw) {
  const text = JSON.stringify(data);
  if (drawnFrom.get(parent) === text) return;
  drawnFrom.set(parent, text);
  fill(parent, ...draw());
}

/**
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 */
export function byId(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} with the id ${id}`);
  return element;
}

/** @param {string} id */
export const part = (id) => byId(id, HTMLElement);

/**
 * Ignores the second half of a double tap, which would otherwise land on
 * whatever the first tap opened.
 * @param {HTMLElement} element
 * @param {() => void} act
 */
export function onTap(element, act) {
  element.addEventListener("click", (event) => {
    if (event.detail <= 1) act();
  });
}

/**
 * @param {Record<string, string>} attributes
 * @param {() => void} act
 * @param {Child[]} children
 */
export function button(attributes, act, ...children) {
  const element = el("button", { type: "button", ...attributes }, ...children);
  onTap(element, act);
  return element;
}

/**
 * The terms and values of a description list, without the rows that have no value.
 * @param {[string, Child][]} rows
 */
export function facts(rows) {
  return rows.flatMap(([term, value]) => (value ? [el("div", {}, el("dt", {}, term), el("dd", {}, value))] : []));
}

/** Makes each button with data-close shut its dialog. */
export function wireCloseButtons() {
  for (const closer of document.querySelectorAll("[data-close]")) {
    if (closer instanceof HTMLElement) onTap(closer, () => closer.closest("dialog")?.close());
  }
}
