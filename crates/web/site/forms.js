/** Sends the plain forms through the API, so that the page stays as it is. */

import { command, element } from "./common.js";

/**
 * @param {HTMLFormElement} form Names its command in `data-command`.
 * @param {HTMLElement | null} button
 * @returns {Promise<boolean>}
 */
function send(form, button) {
  const fields = [...new FormData(form, button)].filter(([name, value]) => value !== "" || name === "text");
  return command(form.dataset.command ?? "", Object.fromEntries(fields));
}

/** @returns {void} */
export function startForms() {
  addEventListener("submit", (event) => {
    if (!(event.target instanceof HTMLFormElement && event.target.dataset.command)) return;
    event.preventDefault();
    void send(event.target, event.submitter);
  });

  /** @type {Record<string, [string, object]>} */
  const buttons = { clear: ["clear", {}], off: ["display", { on: false }], on: ["display", { on: true }] };
  for (const [id, [name, fields]] of Object.entries(buttons)) {
    element(id, HTMLButtonElement).addEventListener("click", (event) => {
      event.preventDefault();
      void command(name, fields);
    });
  }

  for (const [id, unit] of Object.entries({ level: "%", colour: "" })) {
    const input = element(id, HTMLInputElement);
    input.addEventListener("change", () => void command("backlight", { light: input.value + unit }));
  }
}
