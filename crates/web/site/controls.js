/** The controls of the display, the backlight and the demos, and the banners under the panel. */

import { command } from "./api.js";
import { byId, element, setText } from "./dom.js";
import { channels } from "./panel.js";
import { parseEntry, timeLeft } from "./state.js";

/** @import { State } from "./state.js" */

const level = element("level", HTMLInputElement);
const colour = element("colour", HTMLInputElement);
/** The control that the user is changing, which must not be set meanwhile. */
let editing = /** @type {HTMLInputElement | undefined} */ (undefined);
let shownDemo = "";

/**
 * @param {string} onId
 * @param {string} offId
 * @param {boolean} isOn
 * @returns {void}
 */
function showSwitch(onId, offId, isOn) {
  byId(onId).ariaPressed = String(isOn);
  byId(offId).ariaPressed = String(!isOn);
}

/**
 * @param {State} state
 * @returns {void}
 */
function showLight({ display, screen }) {
  const [power, percent = "100", hue = "#ffffff", kind = ""] = display.light?.split(/%? /) ?? [];
  showSwitch("light-on", "light-off", power === "on");
  if (editing !== level) level.value = percent;
  if (editing !== colour) colour.value = hue;
  byId("backlight").hidden = !power;
  /** @type {HTMLElement} */ (level.parentElement).hidden = !["dims", "mixes"].includes(kind);
  /** @type {HTMLElement} */ (colour.parentElement).hidden = !["colours", "mixes"].includes(kind);
  const isAsleep = power === "on" && screen.light === "#000000";
  const hint = isAsleep ? "The light is off for now, because of lcd.idle or lcd.night." : "";
  setText(byId("light-hint"), power ? hint : "The backlight is not wired to a pin, so it cannot be switched.");
}

/**
 * @param {State} state
 * @returns {void}
 */
export function showControls(state) {
  const { display, screen } = state;
  const overlay = display.overlay && parseEntry(display.overlay);
  byId("overlay").hidden = !overlay;
  if (overlay) {
    const what = overlay.name === "notice" ? "A notice" : "A message from the board";
    setText(byId("overlay").children[0], `${what} covers the screen${timeLeft(overlay, " for")}.`);
  }
  byId("dark").hidden = screen.display;
  showSwitch("on", "off", screen.display);
  showLight(state);

  const demo = screen.demo?.split(" ")[0] ?? "off";
  const choices = element("demo", HTMLSelectElement);
  showSwitch("play", "stop", demo !== "off");
  // `all` stays chosen while it plays one demo after another.
  const isListed = [...choices.options].some((option) => option.value === demo);
  if (demo !== shownDemo && isListed && (shownDemo === "off" || choices.value !== "all")) choices.value = demo;
  shownDemo = demo;
}

/**
 * `backlight #RRGGBB` sets the level too, so the colour is scaled to the present level.
 * @returns {string}
 */
function scaledColour() {
  const leds = channels(colour.value);
  const scale = (2.55 * level.valueAsNumber) / Math.max(1, ...leds);
  return `#${leds.map((led) => Math.round(led * scale).toString(16).padStart(2, "0")).join("")}`;
}

/** @returns {void} */
export function startControls() {
  for (const input of [level, colour]) {
    let changes = 0;
    input.oninput = () => (editing = input);
    input.onblur = () => (editing = undefined);
    input.onchange = async () => {
      const change = ++changes;
      await command("backlight", { light: input === level ? `${level.value}%` : scaledColour() });
      if (change === changes) editing = undefined;
    };
  }
}
