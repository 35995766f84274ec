/** Helpers for finding, making and updating elements. */

const TOAST_MS = 5000;
let toastTimer = 0;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return found;
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
export function byId(id) {
  return element(id, HTMLElement);
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Partial<HTMLElementTagNameMap[K]>} properties
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[K]}
 */
export function make(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * @param {string} text
 * @param {() => unknown} onclick
 * @param {string} [ariaLabel]
 * @returns {HTMLButtonElement}
 */
export function smallButton(text, onclick, ariaLabel = text) {
  return make("button", { type: "button", className: "small", onclick, ariaLabel }, text);
}

/**
 * Sets the text only if it differs, since screen readers announce every assignment.
 * @param {Element} target
 * @param {string} text
 * @returns {void}
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * Shows a message under the panel for a few seconds.
 * @param {string} text
 * @returns {void}
 */
export function toast(text) {
  const notice = byId("notice");
  notice.textContent = text;
  notice.classList.toggle("fresh", text !== "");
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => notice.classList.remove("fresh"), Math.max(TOAST_MS, 80 * text.length));
}

/**
 * Updates a list of named items, each with an edit button, a description and a remove button.
 * Items are reused, since a button that is replaced loses the focus, and a click in progress.
 * @param {HTMLElement} list
 * @param {{name: string, description: string, isCurrent?: boolean}[]} entries
 * @param {(name: string) => unknown} edit
 * @param {(name: string) => unknown} remove
 * @returns {void}
 */
export function showList(list, entries, edit, remove) {
  const items = new Map(Array.from(list.querySelectorAll("li"), (item) => [item.firstChild?.textContent, item]));
  for (const { name, description, isCurrent } of entries) {
    const item = items.get(name) ?? list.appendChild(make("li", {},
      smallButton(name, () => edit(name), `Edit ${name}`),
      make("span", { className: "hint" }),
      smallButton("Remove", () => remove(name), `Remove ${name}`),
    ));
    items.delete(name);
    setText(item.children[1], description);
    item.ariaCurrent = String(isCurrent ?? false);
  }
  items.forEach((gone) => gone.remove());
}

/**
 * Formats a message of the firmware as a sentence.
 * @param {string} text
 * @returns {string}
 */
export function sentence(text) {
  const capitalised = /^lcd/.test(text) ? text : text.replace(/^./, (first) => first.toUpperCase());
  return capitalised.replace(/[^.?]$/, "$&.");
}
