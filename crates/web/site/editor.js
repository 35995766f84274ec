/** The 5x8 glyph editor. */

import { call, command, element, notify } from "./common.js";
import { insertGlyph, slotsInMessage } from "./composer.js";
import { numbersIn } from "./glyph.js";

/** @import { Screen } from "./common.js" */

const WIDTH = 5;
const HEIGHT = 8;
/** @type {Record<string, [number, number] | undefined>} */
const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const form = element("editor", HTMLFormElement);
const grid = element("dots", HTMLElement);
const hex = element("hex", HTMLInputElement);
const slot = element("slot", HTMLSelectElement);
const dots = Array.from({ length: WIDTH * HEIGHT }, () => document.createElement("button"));
/** @type {number[]} */
let rows = [];
/** The drawing as it was last sent or loaded. Anything else would be lost to a load. */
let saved = "";
/**
 * The drawing that this page last sent to each slot.
 * @type {(string | undefined)[]}
 */
const sent = Array.from(slot.options, () => undefined);

/**
 * @param {number} index
 * @returns {{row: number, bit: number}}
 */
function place(index) {
  return { row: Math.floor(index / WIDTH), bit: 0x10 >> index % WIDTH };
}

/**
 * @param {number} index
 * @returns {boolean}
 */
function isLit(index) {
  const { row, bit } = place(index);
  return (rows[row] & bit) !== 0;
}

/** @returns {string[]} */
function rowsInHex() {
  return rows.map((bits) => bits.toString(16).toUpperCase().padStart(2, "0"));
}

/** @returns {void} */
function show() {
  dots.forEach((dot, index) => dot.setAttribute("aria-pressed", String(isLit(index))));
  const literals = rowsInHex().map((row) => `0x${row}`);
  const halves = [literals.slice(0, HEIGHT / 2), literals.slice(HEIGHT / 2)];
  element("source", HTMLTextAreaElement).value = halves.map((half) => half.join(", ")).join(",\n");
  hex.setCustomValidity("");
}

/**
 * @param {(bits: number, row: number) => number} change
 * @returns {void}
 */
function edit(change) {
  rows = rows.map(change);
  hex.value = rowsInHex().join(" ");
  show();
}

/**
 * @param {number} index
 * @param {boolean} lit
 * @returns {void}
 */
function paint(index, lit) {
  const { row, bit } = place(index);
  edit((bits, at) => (at !== row ? bits : lit ? bits | bit : bits & ~bit));
}

/** @returns {void} */
function readHex() {
  const values = numbersIn(hex.value);
  if (values.length === HEIGHT && values.every((bits) => bits <= 0x1f)) {
    rows = values;
    show();
  } else {
    hex.setCustomValidity("Give eight rows in hex, each from 00 to 1F, or an array of eight numbers up to 31.");
  }
}

/** @returns {void} */
function buildGrid() {
  /** What a drag paints: the opposite of the dot that it began on. */
  let paintValue = /** @type {boolean | null} */ (null);
  dots.forEach((dot, index) => {
    const [x, y] = [index % WIDTH, place(index).row];
    dot.type = "button";
    dot.tabIndex = index === 0 ? 0 : -1;
    dot.setAttribute("aria-label", `Row ${y}, column ${x}`);
    dot.addEventListener("focus", () => dots.forEach((other) => (other.tabIndex = other === dot ? 0 : -1)));
    dot.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      // A finger would otherwise stay bound to this dot.
      dot.releasePointerCapture(event.pointerId);
      paintValue = !isLit(index);
      paint(index, paintValue);
    });
    dot.addEventListener("pointerenter", (event) => {
      if (paintValue !== null && event.buttons === 1) paint(index, paintValue);
    });
    dot.addEventListener("click", (event) => {
      const byKeyboard = event.detail === 0;
      if (byKeyboard) paint(index, !isLit(index));
    });
    dot.addEventListener("keydown", (event) => {
      const move = MOVES[event.key];
      if (!move) return;
      event.preventDefault();
      dots[((y + move[1] + HEIGHT) % HEIGHT) * WIDTH + ((x + move[0] + WIDTH) % WIDTH)].focus();
    });
  });
  addEventListener("pointerup", () => (paintValue = null));
  grid.append(...dots);
}

/**
 * @param {HTMLInputElement | HTMLTextAreaElement} field
 * @returns {Promise<void>}
 */
async function copy(field) {
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    notify("Copied.");
  } catch {
    // Beyond loopback, browsers keep the clipboard from a page without HTTPS.
    notify("Selected: copy it with Ctrl-C.");
  }
}

/** @returns {Promise<boolean>} */
async function define() {
  const [number, drawing] = [slot.selectedIndex, String(rows)];
  const done = `The glyph is in slot ${number}.`;
  const isSent = form.reportValidity() && (await command("glyph", { slot: number, rows }, done));
  if (isSent) sent[number] = saved = drawing;
  return isSent;
}

/**
 * Every cell with a slot's code shows that slot's glyph, so each drawing in a message needs its own.
 * @returns {Promise<void>}
 */
async function addToMessage() {
  const taken = slotsInMessage();
  const free = [slot.selectedIndex, ...sent.keys()].find((number) => !taken.includes(number));
  const number = taken.find((number) => sent[number] === String(rows)) ?? free;
  if (number === undefined) return notify("Not done: the message already uses all eight slots.");
  slot.selectedIndex = number;
  if (await define()) insertGlyph(number);
}

/**
 * @param {boolean} discardUnsent Whether a drawing that was never sent may be lost.
 * @returns {Promise<void>}
 */
async function load(discardUnsent) {
  const number = slot.selectedIndex;
  /** @type {{reply: Screen} | {problem: string}} */
  const result = await call("screen");
  if (number !== slot.selectedIndex) return;
  if ("problem" in result) return notify(`Not loaded: ${result.problem}.`);
  const glyph = result.reply.glyphs[number];
  if (!glyph.some(Boolean)) return notify(`Slot ${number} is empty.`);
  const isUnsent = rows.some(Boolean) && String(rows) !== saved;
  if (isUnsent && !discardUnsent) return notify(`Slot ${number} is in use. Your drawing stays until you press Load.`);
  edit((_, row) => glyph[row]);
  saved = String(rows);
  notify(`This is slot ${number}'s glyph.`);
}

/** @returns {void} */
export function startEditor() {
  /** @type {Record<string, () => unknown>} */
  const actions = {
    invert: () => edit((bits) => bits ^ 0x1f),
    erase: () => edit(() => 0),
    load: () => load(true),
    insert: addToMessage,
    release: () => command("glyph", { slot: Number(slot.value), rows: null }, `Slot ${slot.value} is free.`),
    "copy-hex": () => copy(hex),
    "copy-source": () => copy(element("source", HTMLTextAreaElement)),
  };
  for (const [id, action] of Object.entries(actions)) {
    element(id, HTMLButtonElement).addEventListener("click", action);
  }
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void define();
  });
  hex.addEventListener("input", readHex);
  slot.addEventListener("change", () => void load(false));
  buildGrid();
  readHex();
  saved = String(rows);
}
