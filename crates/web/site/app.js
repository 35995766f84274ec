/** Starts the page, and passes each new state of the board to its parts. */

import { resize, startComposer } from "./composer.js";
import { showControls, startControls } from "./controls.js";
import { byId, element, setText, toast } from "./dom.js";
import { showSlots, startEditor } from "./editor.js";
import { startForms } from "./forms.js";
import { showPages, startPages } from "./pages.js";
import { BLINK_MS, draw } from "./panel.js";
import { setUptime } from "./state.js";
import { showStatus, startSettings } from "./status.js";
import { showValues } from "./values.js";
import { watch } from "./watch.js";

/** @import { State } from "./state.js" */
/** @import { Result } from "./watch.js" */

const live = element("live", HTMLInputElement);
/** @type {State | undefined} */
let shown;

/**
 * @param {"online" | "offline" | "paused"} state
 * @param {string} summary
 * @param {string} [problem]
 * @returns {void}
 */
function showConnection(state, summary, problem = "") {
  document.body.dataset.state = state;
  setText(byId("link"), summary);
  setText(byId("problem"), problem);
}

/** @returns {void} */
function drawPanel() {
  if (shown) draw(element("panel", HTMLCanvasElement), shown.screen, "The panel shows");
}

/**
 * Updates the parts that count time down.
 * @returns {void}
 */
function showTimes() {
  if (!shown || document.body.dataset.state !== "online") return;
  showControls(shown);
  showPages(shown);
  showValues(shown);
}

/**
 * @param {Result} result
 * @returns {void}
 */
function show(result) {
  if ("problem" in result) {
    if (result.status === 401) location.replace("/");
    return showConnection("offline", "Reconnecting…", `Not connected: ${result.problem}.`);
  }
  const [before, state] = [shown, result.reply];
  const { screen } = state;
  const facts = [
    screen.source === "pins" ? "QEMU, decoded from the pins" : "Board",
    `${screen.columns}×${screen.rows}`,
    screen.demo && screen.demo !== "off" && `demo: ${screen.demo}`,
    state.display.showing && `page: ${state.display.showing}`,
  ];
  showConnection("online", facts.filter(Boolean).join(" · "));
  if (before && (screen.boot !== before.screen.boot || screen.restarts > before.screen.restarts)) toast("The board restarted.");
  if (screen.columns !== before?.screen.columns || screen.rows !== before.screen.rows) resize(screen.columns, screen.rows);
  shown = state;
  setUptime(state.uptime);
  drawPanel();
  showTimes();
  showStatus(state);
  showSlots(state);
}

/**
 * A hidden page sends no requests, which leaves a serial port to other programs.
 * @returns {void}
 */
function updateWatching() {
  if (!live.checked) showConnection("paused", "Paused");
  watch(live.checked && !document.hidden, show);
}

// The token has become a cookie by now, and should not stay in the address bar.
history.replaceState(null, "", "/");
document.body.classList.add("scripted");
// The panel is sticky, so a focused control must not scroll under it.
new ResizeObserver(([{ target }]) => {
  const isAbove = target.clientWidth > innerWidth / 2;
  document.documentElement.style.scrollPaddingTop = `${isAbove ? target.clientHeight + 30 : 0}px`;
  drawPanel();
}).observe(byId("display"));
startForms();
startComposer();
startPages();
startControls();
startSettings();
startEditor();
setInterval(showTimes, 1000);
setInterval(() => shown?.screen.blink && drawPanel(), BLINK_MS);
live.onchange = document.onvisibilitychange = updateWatching;
addEventListener("unreachable", updateWatching);
updateWatching();
