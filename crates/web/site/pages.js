/** The list of the pages that rotate on the panel. */

import { call, element, setText } from "./common.js";

/**
 * An entry of GET /api/pages.
 * @typedef {object} Page
 * @property {string} name
 * @property {number} for
 * @property {number | null} expires_in
 * @property {boolean} showing
 */

const REFRESH_MS = 500;

const list = element("pages", HTMLUListElement);
let due = 0;

/**
 * @param {string} name
 * @returns {HTMLLIElement}
 */
function newItem(name) {
  const [item, title, times] = [document.createElement("li"), document.createElement("b"), document.createElement("span")];
  const remove = Object.assign(document.createElement("button"), { name: "name", value: name, textContent: "Remove" });
  remove.setAttribute("form", "unpage");
  remove.setAttribute("aria-label", `Remove ${name}`);
  item.dataset.name = title.textContent = name;
  times.className = "hint";
  item.append(title, times, remove);
  return item;
}

/**
 * Items are reused, since a button that is replaced loses the focus, and a click in progress.
 * @param {Page[]} pages
 * @returns {void}
 */
function show(pages) {
  const items = new Map(Array.from(list.querySelectorAll("li"), (item) => [item.dataset.name, item]));
  for (const page of pages) {
    const item = items.get(page.name) ?? list.appendChild(newItem(page.name));
    items.delete(page.name);
    const expiry = page.expires_in === null ? "" : `, expires in ${Math.ceil(page.expires_in)} s`;
    setText(item.children[1], `${page.for} s${expiry}`);
    item.setAttribute("aria-current", String(page.showing));
  }
  items.forEach((gone) => gone.remove());
}

/** @returns {Promise<void>} */
export async function refreshPages() {
  if (performance.now() < due) return;
  /** @type {{reply: {pages: Page[]}} | {problem: string, status?: number}} */
  const result = await call("pages");
  // Firmware from before pages refuses the command, and counts each time as an error.
  due = "status" in result && result.status === 422 ? Infinity : performance.now() + REFRESH_MS;
  if ("reply" in result) show(result.reply.pages);
}

/** @returns {void} */
export function resetPages() {
  due = 0;
  show([]);
}
