/** Sends forms through the API, and shows each error at its field. */

import { command } from "./api.js";
import { byId, make, sentence } from "./dom.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement} Field */

/**
 * @param {HTMLFormElement} form
 * @returns {Field[]}
 */
function textFields(form) {
  return [.../** @type {NodeListOf<Field>} */ (form.querySelectorAll(".fields input, .fields textarea"))];
}

/**
 * @param {Element} field
 * @param {string} message Empty removes the error.
 * @returns {void}
 */
export function showError(field, message) {
  field.parentElement?.querySelector(":scope > .error")?.remove();
  field.ariaInvalid = message ? "true" : null;
  if (message) field.after(make("span", { className: "error", role: "alert" }, message));
}

/**
 * Finds the field that an error of the firmware is about, and shows the error there.
 * @param {HTMLFormElement} form
 * @param {string} problem
 * @returns {boolean} Whether there is such a field.
 */
function showAtField(form, problem) {
  const fields = textFields(form);
  const named = (/** @type {string | undefined} */ name) => fields.find((field) => field.name === name);
  const [, label, value, advice] = /^(.+?) cannot be "?(.*?)"?; (.*)/s.exec(problem) ?? [];
  const [, key, reason] = /^lcd\.(\w+)(?:=\S*: (.*))?/s.exec(problem) ?? [];
  const field = label
    ? (named(label.replaceAll("`", "").toLowerCase()) ?? fields.find((field) => field.value === value))
    : (named(key) ?? named("text"));
  if (!field) return false;
  showError(field, sentence(advice ?? reason ?? problem));
  field.focus();
  return true;
}

/**
 * @param {HTMLFormElement} form
 * @returns {boolean} Whether every field is valid. If not, their errors are shown.
 */
export function validate(form) {
  const fields = textFields(form);
  for (const field of fields) {
    showError(field, field.validity.valid ? "" : field.title || field.validationMessage);
  }
  const invalid = fields.find((field) => !field.validity.valid);
  invalid?.focus();
  return !invalid;
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} [button]
 * @returns {Record<string, FormDataEntryValue>} Its fields, without optional ones that are empty.
 */
export function fieldsOf(form, button) {
  return Object.fromEntries([...new FormData(form, button)].filter(([name, value]) => value !== "" || name === "text"));
}

/**
 * @param {HTMLFormElement} form
 * @param {string} path
 * @param {object} body
 * @param {string} [done]
 * @returns {Promise<boolean>} Whether it was carried out.
 */
export async function submit(form, path, body, done) {
  return validate(form) && command(path, body, done, (problem) => showAtField(form, problem));
}

/**
 * Sets a form's fields. A checkbox is ticked if it has any value but undefined.
 * @param {HTMLFormElement} form
 * @param {Record<string, string | number | undefined>} values
 * @returns {void}
 */
export function fill(form, values) {
  form.reset();
  for (const [name, value] of Object.entries(values)) {
    const field = /** @type {HTMLInputElement | null} */ (form.elements.namedItem(name));
    if (!field || value === undefined) continue;
    if (field.type === "checkbox") field.checked = true;
    else field.value = String(value);
  }
}

/**
 * @param {HTMLFormElement} form
 * @param {(event: SubmitEvent) => unknown} handler
 * @returns {void}
 */
export function onSubmit(form, handler) {
  form.onsubmit = (event) => {
    event.preventDefault();
    handler(event);
  };
}

/**
 * Sends each form to the API route of the same name. Other modules replace some of these handlers.
 * @returns {void}
 */
export function startForms() {
  for (const form of /** @type {NodeListOf<HTMLFormElement>} */ (document.querySelectorAll("main form"))) {
    const path = form.getAttribute("action")?.slice(1) || "text";
    form.noValidate = true;
    onSubmit(form, ({ submitter }) => submit(form, path, fieldsOf(form, submitter)));
    form.addEventListener("input", ({ target }) => showError(/** @type {Element} */ (target), ""));
    form.addEventListener("reset", () => textFields(form).forEach((field) => showError(field, "")));
    form.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      form.requestSubmit();
    });
  }
  onSubmit(/** @type {HTMLFormElement} */ (byId("commands")), ({ submitter }) =>
    submitter?.id === "clear"
      ? command("clear", {}, "The message is cleared. Pages and notices stay.")
      : command("display", { on: submitter?.id !== "off" }),
  );
}
