/** The list of pages, and the editor with its preview. */

import { call, command } from "./api.js";
import { byId, element, sentence, setText, showList, smallButton } from "./dom.js";
import { fieldsOf, fill, onSubmit, showError, submit } from "./forms.js";
import { draw } from "./panel.js";
import { parseEntry, secondsLeft, timeLeft } from "./state.js";

/** @import { Failure } from "./api.js" */
/** @import { Entry, Screen, State } from "./state.js" */

const PREVIEW_DELAY_MS = 200;
const DEFAULT_DISPLAY_SECONDS = 5;
/** The starting points. A panel shows as many of their rows as it has. */
const TEMPLATES = {
  Clock: ["{fill}{time:%H:%M:%S}{fill}", "{fill}{time:%a %d %b %Y}{fill}"],
  Server: ["{name}{fill}{time:%H:%M}", "CPU {cpu:bar 8}{cpu:>3.0}%", "RAM {ram:bar 8}{ram:>3.0}%", "{ip}"],
  Weather: ["{sky}{fill}{temp:.1}°C", "Humidity{fill}{humidity:.0}%", "Wind{fill}{wind:.0} km/h", "{time:%a %d %b}{fill}{time:%H:%M}"],
};

const form = element("page", HTMLFormElement);
const text = element("page-text", HTMLTextAreaElement);
/** @type {State | undefined} */
let state;
/** @type {Entry[]} */
let pages = [];
let previewTimer = 0;

/**
 * Has the board draw the editor's text, without showing it on the panel.
 * @returns {Promise<void>}
 */
async function preview() {
  const [box, timer, body] = [byId("previewed"), previewTimer, fieldsOf(form)];
  for (const name of ["name", "for", "expire"]) delete body[name];
  /** @type {{reply: Pick<Screen, "text" | "pixels">} | Failure | undefined} */
  const result = text.value ? await call("preview", { body: { ...body, hex: true } }) : undefined;
  if (timer !== previewTimer) return;
  if (result && "problem" in result) return showError(text, result.status === 422 ? sentence(result.problem) : "");
  box.hidden = !result;
  if (!result || !state) return;
  showError(text, "");
  draw(element("preview", HTMLCanvasElement), { ...state.screen, ...result.reply, blink: null, light: "#FFFFFF" }, "Preview");
  const lacksValue = body.live && result.reply.text.some((row) => row.includes("--"));
  byId("set-time").hidden = !(lacksValue && text.value.includes("{time") && result.reply.text.some((row) => row.includes("--:--")));
  setText(box.children[1], lacksValue ? "Preview. Dashes stand for a value or a time that is not set." : "Preview");
}

/** @returns {void} */
function schedulePreview() {
  clearTimeout(previewTimer);
  previewTimer = setTimeout(preview, PREVIEW_DELAY_MS);
}

/**
 * Loads a page into the editor, if there is one of that name.
 * @param {string} name
 * @param {object} [typed] Fields that the user has filled in, which stay.
 * @returns {void}
 */
function load(name, typed) {
  const page = pages.find((page) => page.name === name);
  if (!page) return;
  const align = ["center", "right"].find((word) => word in page.options);
  const codes = page.codes ? "" : undefined;
  fill(form, { ...page.options, name, align, text: page.text, codes, expire: secondsLeft(page), ...typed });
}

/**
 * @param {string} name
 * @returns {void}
 */
function edit(name) {
  load(name);
  text.focus();
}

/**
 * Typing an existing page's name fills the empty fields from that page, so that they are not lost.
 * @returns {void}
 */
function completeFromName() {
  const typed = fieldsOf(form);
  const times = Object.fromEntries(Object.entries(typed).filter(([name]) => ["for", "expire"].includes(name)));
  const looks = { live: undefined, wrap: undefined, scroll: undefined, big: undefined, codes: undefined };
  load(String(typed.name), typed.text ? { ...looks, ...typed } : times);
}

/**
 * @param {State} next
 * @returns {void}
 */
export function showPages(next) {
  const hasNewValues = String(next.values) !== String(state?.values);
  if (text.value && (hasNewValues || next.screen.columns !== state?.screen.columns)) schedulePreview();
  state = next;
  pages = next.pages.map((line) => parseEntry(line, true));
  const entries = pages.map((page) => ({
    name: page.name,
    description: `${Number(page.options.for ?? DEFAULT_DISPLAY_SECONDS)} s${timeLeft(page, ", expires in")}`,
    isCurrent: page.name === next.display.showing,
  }));
  byId("remove-pages").hidden = pages.length === 0;
  showList(byId("pages"), entries, edit, (name) => command("unpage", { name }));
}

/** @returns {void} */
export function startPages() {
  for (const [title, rows] of Object.entries(TEMPLATES)) {
    const start = () => fill(form, { name: title.toLowerCase(), live: "", text: rows.slice(0, state?.screen.rows).join("\n") });
    byId("templates").append(smallButton(title, start));
  }
  // The editor is emptied, so that the next page inherits nothing.
  onSubmit(form, async () => (await submit(form, "page", fieldsOf(form))) && form.reset());
  byId("page-name").onchange = completeFromName;
  byId("set-time").onclick = () => command("time", { time: new Date().toISOString() }, "The time is set.").then(schedulePreview);
  form.addEventListener("input", schedulePreview);
  form.addEventListener("reset", schedulePreview);
}
