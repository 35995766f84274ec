/** The list of the values that live pages show. */

import { command } from "./api.js";
import { byId, element, showList } from "./dom.js";
import { fill } from "./forms.js";
import { parseEntry, secondsLeft, timeLeft } from "./state.js";

/** @import { Entry, State } from "./state.js" */

/** @type {Entry[]} */
let values = [];

/**
 * @param {string} name
 * @returns {void}
 */
function edit(name) {
  const value = values.find((value) => value.name === name);
  if (!value) return;
  fill(element("value", HTMLFormElement), { name, text: value.text, expire: secondsLeft(value) });
  byId("value-text").focus();
}

/**
 * @param {State} state
 * @returns {void}
 */
export function showValues(state) {
  values = state.values.map((line) => parseEntry(line));
  const entries = values.map((value) => ({ name: value.name, description: value.text + timeLeft(value, ", expires in") }));
  showList(byId("values"), entries, edit, (name) => command("value", { name, text: "" }));
}
