/**
 * The reply to GET /api/screen.
 * @typedef {object} Screen
 * @property {number} columns
 * @property {number} rows
 * @property {string[]} text
 * @property {number[][][]} pixels By row, then column: eight rows of five bits.
 * @property {number[][]} glyphs By slot: eight rows of five bits.
 * @property {[number, number] | null} blink The row and column of a blinking cursor.
 * @property {boolean} display
 * @property {string} light The backlight, as #RRGGBB.
 * @property {number} brightness
 * @property {string | null} controller
 * @property {string | null} demo
 * @property {"pins" | "firmware"} source
 * @property {number} restarts
 */

const NOTICE_MS = 5000;
/** A board that loses its power or its cable never closes the connection. */
const TIMEOUT_MS = 15000;
let noticeTimer = 0;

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
 * Screen readers announce every change, even to the same words.
 * @param {Element} target
 * @param {string} text
 * @returns {void}
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * @param {string} text
 * @returns {void}
 */
export function notify(text) {
  const notice = element("notice", HTMLElement);
  notice.textContent = text;
  notice.classList.toggle("fresh", text !== "");
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => notice.classList.remove("fresh"), NOTICE_MS);
}

/**
 * @template T
 * @param {string} route
 * @param {object} [body] Makes it a POST.
 * @returns {Promise<{reply: T} | {problem: string, status?: number}>}
 */
export async function call(route, body) {
  const post = { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
  try {
    const response = await fetch(`/api/${route}`, body ? post : { signal: AbortSignal.timeout(TIMEOUT_MS) });
    const reply = await response.json();
    return response.ok ? { reply } : { problem: reply.error, status: response.status };
  } catch {
    return { problem: `${location.host} does not answer. Check the board and its cable, or that lcdctl still runs` };
  }
}

/**
 * Sends a command, and tells the user how it went.
 * @param {string} route
 * @param {object} body
 * @param {string} [done] What to say when the firmware has no remark.
 * @returns {Promise<boolean>} Whether it was carried out.
 */
export async function command(route, body, done = "") {
  /** @type {{reply: {notes: string[]}} | {problem: string}} */
  const result = await call(route, body);
  notify("problem" in result ? `Not done: ${result.problem}.` : result.reply.notes.join(", ") || done);
  return "reply" in result;
}
