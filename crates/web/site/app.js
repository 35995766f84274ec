/** Starts the page, and keeps its picture up to date. */

import { call, element, notify, setText } from "./common.js";
import { resize, startComposer } from "./composer.js";
import { startEditor } from "./editor.js";
import { startForms } from "./forms.js";
import { resetPages, refreshPages } from "./pages.js";
import { draw } from "./panel.js";

/** @import { Screen } from "./common.js" */

/** The battery demo takes a step every 100 ms. */
const POLL_MS = 60;
const RETRY_MS = 1000;

const canvas = element("panel", HTMLCanvasElement);
const live = element("live", HTMLInputElement);
/** @type {Screen | undefined} */
let shown;

/**
 * @param {"online" | "offline" | "paused"} state
 * @param {string} summary
 * @param {string} [problem]
 * @returns {void}
 */
function showConnection(state, summary, problem = "") {
  document.body.dataset.state = state;
  setText(element("link", HTMLElement), summary);
  setText(element("problem", HTMLElement), problem);
}

/**
 * @param {Screen} screen
 * @returns {void}
 */
function showScreen(screen) {
  const facts = [
    screen.source === "pins" ? "QEMU, decoded from the pins" : "Board",
    `${screen.columns}×${screen.rows}`,
    screen.demo && screen.demo !== "off" && `demo: ${screen.demo}`,
    !screen.display && "display off",
  ];
  showConnection("online", facts.filter(Boolean).join(" · "));
  if (shown && screen.restarts > shown.restarts) notify("The board restarted.");
  if (screen.columns !== shown?.columns || screen.rows !== shown.rows) resize(screen.columns, screen.rows);
  if (screen.blink || JSON.stringify(screen) !== JSON.stringify(shown)) draw(canvas, screen);
  shown = screen;
}

/**
 * A hidden page sends no requests, which leaves the serial port to others.
 * @returns {Promise<void>}
 */
async function poll() {
  let pause = POLL_MS;
  if (!live.checked) {
    showConnection("paused", "Paused");
  } else if (!document.hidden) {
    /** @type {{reply: Screen} | {problem: string}} */
    const result = await call("screen");
    if ("reply" in result) {
      showScreen(result.reply);
      await refreshPages();
    } else {
      showConnection("offline", "Reconnecting…", `Not connected: ${result.problem}.`);
      resetPages();
      pause = RETRY_MS;
    }
  }
  setTimeout(poll, pause);
}

// The token has become a cookie by now, and should not stay in the address bar.
history.replaceState(null, "", "/");
document.body.classList.add("scripted");
addEventListener("resize", () => shown && draw(canvas, shown));
// The panel is sticky, so a focused control must not scroll under it.
new ResizeObserver(([{ target }]) => {
  document.documentElement.style.scrollPaddingTop = `${target.clientHeight}px`;
}).observe(element("display", HTMLElement));
startForms();
startComposer();
startEditor();
void poll();
