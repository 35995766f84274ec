/** The board's state, as GET /api/watch reports it. */

/**
 * The reply to GET /api/screen.
 * @typedef {object} Screen
 * @property {number} columns
 * @property {number} rows
 * @property {string[]} text
 * @property {number[][]} codes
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
 * @property {string | null} boot Differs after each restart.
 */

/**
 * @typedef {object} State
 * @property {string} tag Identifies this state, for the next request.
 * @property {number} uptime In seconds.
 * @property {Screen} screen
 * @property {Record<string, string | undefined>} display The other lines of the `state` command.
 * @property {string[]} pages Its `page` lines.
 * @property {string[]} values Its `value` lines.
 * @property {[string, string][]} problems Each with its fix.
 * @property {Record<string, string | undefined>} settings
 */

/**
 * A page, a value or a notice.
 * @typedef {object} Entry
 * @property {string} name
 * @property {Record<string, string | undefined>} options A flag's value is empty.
 * @property {string} text
 * @property {boolean} codes Whether the text holds `\xHH` codes, and so has its backslashes doubled.
 */

const ESCAPE = /\\(x[\da-fA-F]{2}|n|\\)/g;
const MAX_STALENESS_MS = 2000;
/** The time of the board's start, in `Date.now()` milliseconds. */
let bootTime = 0;

/**
 * Parses `NAME --flag --option VALUE -- TEXT`.
 * @param {string} line
 * @param {boolean} [hasEscapes] Whether TEXT has the console's escapes.
 * @returns {Entry}
 */
export function parseEntry(line, hasEscapes = false) {
  const [, head, escaped = ""] = /^(.*?)(?: --(?: (.*))?)?$/s.exec(line) ?? [];
  const [name, ...options] = head.split(" --");
  const codes = hasEscapes && [...escaped.matchAll(ESCAPE)].some(([, escape]) => escape.length > 1);
  return {
    name,
    options: Object.fromEntries(options.map((option) => `${option} `.split(" "))),
    text: hasEscapes ? escaped.replace(ESCAPE, (whole, escape) => (escape === "n" ? "\n" : codes ? whole : escape)) : escaped,
    codes,
  };
}

/**
 * @param {number} uptime In seconds.
 * @returns {void}
 */
export function setUptime(uptime) {
  // An uptime may be a little stale, which must not make a countdown go up.
  const estimate = Date.now() - uptime * 1000;
  if (estimate < bootTime || estimate > bootTime + MAX_STALENESS_MS) bootTime = estimate;
}

/**
 * @param {Entry} entry
 * @returns {number | undefined} The whole seconds until it ends, if it does.
 */
export function secondsLeft({ options: { until } }) {
  return until ? Math.max(1, Math.round(Number(until) - (Date.now() - bootTime) / 1000)) : undefined;
}

/**
 * @param {Entry} entry
 * @param {string} prefix
 * @returns {string} The prefix and the time until it ends, or nothing.
 */
export function timeLeft(entry, prefix) {
  const seconds = secondsLeft(entry);
  if (!seconds) return "";
  const [size, unit] = seconds > 7200 ? [3600, "h"] : seconds > 120 ? [60, "min"] : [1, "s"];
  return `${prefix} ${Math.round(seconds / size)} ${unit}`;
}
