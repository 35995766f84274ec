/** The board's problems, and the form for its settings. */

import { byId, element, make, toast } from "./dom.js";
import { onSubmit, submit } from "./forms.js";

/** @import { State } from "./state.js" */

/**
 * The keys that people change most come first, with an example.
 * @type {Record<string, string | undefined>}
 */
const EXAMPLES = { tz: "Europe/Berlin", night: "22:00-07:00,10%", idle: "60", name: "hall", size: "20x4" };

const form = element("settings", HTMLFormElement);
/** @type {Map<string, HTMLInputElement>} */
const inputs = new Map();
let shownProblems = "";

/**
 * @param {State} state
 * @returns {void}
 */
export function showStatus({ problems, settings, display }) {
  byId("attention").hidden = problems.length === 0;
  if (JSON.stringify(problems) !== shownProblems) {
    const items = problems.map(([problem, fix]) => make("li", {}, make("b", {}, problem), fix));
    byId("problems").replaceChildren(...(items.length > 0 ? items : [make("li", {}, "No problems.")]));
    shownProblems = JSON.stringify(problems);
  }

  const keys = display.keys?.split(" ") ?? [];
  for (const name of new Set([...Object.keys(EXAMPLES).filter((name) => keys.includes(name)), ...keys])) {
    let input = inputs.get(name);
    if (!input) {
      input = make("input", { name, placeholder: name in EXAMPLES ? `e.g. ${EXAMPLES[name]}` : "", autocapitalize: "off", autocomplete: "off", spellcheck: false });
      inputs.set(name, input);
      byId("keys").append(make("label", {}, `lcd.${name}`, input));
    }
    // The default value is the board's, and a field that the user has edited keeps its text.
    const isEdited = input.value !== input.defaultValue;
    input.defaultValue = settings[`lcd.${name}`] ?? "";
    if (!isEdited && input.value !== input.defaultValue) input.value = input.defaultValue;
  }
}

/** @returns {string[]} A `KEY=VALUE` for each field that the user has edited. */
function editedSettings() {
  const edited = [...inputs.values()].filter((input) => input.value !== input.defaultValue);
  return edited.map(({ name, value }) => (value.trim() ? `${name}=${value.trim().replaceAll(" ", "\\s")}` : `unset=${name}`));
}

/** @returns {Promise<boolean>} Whether the board has accepted every edit. */
async function apply() {
  const settings = editedSettings();
  const isApplied = settings.length === 0 || (await submit(form, "settings/set", { settings }));
  if (isApplied) form.reset();
  return isApplied;
}

/** @returns {void} */
export function startSettings() {
  onSubmit(form, () => (editedSettings().length > 0 ? apply() : toast("No setting has been changed.")));
  const save = element("saving", HTMLFormElement);
  onSubmit(save, async () => (await apply()) && submit(save, "settings/save", {}, "Saved."));
}
