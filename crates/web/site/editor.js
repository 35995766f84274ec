/** The 5x8 glyph editor. */

import { command } from "./api.js";
import { insertGlyph, messageWithCodes } from "./composer.js";
import { byId, element, make, setText, toast } from "./dom.js";
import { onSubmit, submit } from "./forms.js";
import { numbersIn } from "./glyph.js";

/** @import { State } from "./state.js" */

const SLOTS = [0, 1, 2, 3, 4, 5, 6, 7];
const WIDTH = 5;
const HEIGHT = 8;
/** @type {Record<string, [number, number] | undefined>} */
const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const form = element("editor", HTMLFormElement);
const grid = byId("dots");
const hex = element("hex", HTMLInputElement);
const slot = element("slot", HTMLSelectElement);
const dots = Array.from({ length: WIDTH * HEIGHT }, () => document.createElement("button"));
/** @type {number[]} */
let rows = [];
/** The drawing as it was last sent or loaded. Anything else would be lost to a load. */
let saved = "";
/** @type {State | undefined} */
let state;
/**
 * By slot: the rows of a glyph that a user has defined, joined by commas.
 * @type {(string | undefined)[]}
 */
let defined = [];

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

/**
 * @param {number[]} values
 * @returns {boolean}
 */
function isGlyph(values) {
  return values.length === HEIGHT && values.every((bits) => bits <= 0x1f);
}

/** @returns {void} */
function readHex() {
  const values = numbersIn(hex.value);
  if (isGlyph(values)) {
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

/** @returns {Promise<void>} */
async function copy() {
  const field = element("source", HTMLTextAreaElement);
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    toast("Copied.");
  } catch {
    // Beyond loopback, browsers keep the clipboard from a page without HTTPS.
    toast("Selected: copy it with Ctrl-C.");
  }
}

/** @returns {Promise<boolean>} */
async function define() {
  const [number, drawing] = [slot.selectedIndex, String(rows)];
  const isSent = await submit(form, "glyph", { slot: number, rows }, `The glyph is in slot ${number}.`);
  if (isSent) defined[number] = saved = drawing;
  return isSent;
}

/**
 * Every cell with a slot's code shows that slot's glyph, so a new drawing needs a slot that nothing shows.
 * @returns {number | undefined}
 */
function chooseSlot() {
  const texts = [messageWithCodes(), ...(state?.pages ?? [])].join("\n");
  const escaped = [...texts.matchAll(/\\\\|\\x(0[\da-fA-F])/g)].map(([, digits]) => parseInt(digits, 16));
  // Codes 08 to 0F show the same eight glyphs.
  const inUse = [...escaped, ...(state?.screen.codes.flat() ?? [])].filter((code) => code < 16).map((code) => code % 8);
  const order = [slot.selectedIndex, ...SLOTS];
  const unused = order.filter((number) => !inUse.includes(number));
  // The message beneath a notice or a page may hold any glyph that a user has defined.
  const isCovered = state?.display.overlay ?? state?.display.showing;
  return (
    order.find((number) => defined[number] === String(rows)) ??
    unused.find((number) => !defined[number]) ??
    (isCovered ? undefined : unused[0])
  );
}

/** @returns {Promise<void>} */
async function addToMessage() {
  const number = chooseSlot();
  if (number === undefined) return toast("Not done: all eight slots are in use. Choose one, and press Free.");
  slot.selectedIndex = number;
  if (!(await define())) return;
  insertGlyph(number);
  toast(`The message at the top now holds slot ${number}'s code.`);
}

/**
 * @param {boolean} discardUnsent Whether a drawing that was never sent may be lost.
 * @returns {void}
 */
function load(discardUnsent) {
  const number = slot.selectedIndex;
  const glyph = defined[number]?.split(",").map(Number) ?? state?.screen.glyphs[number];
  if (!glyph?.some(Boolean)) return toast(`Slot ${number} is empty.`);
  const isUnsent = rows.some(Boolean) && String(rows) !== saved;
  if (isUnsent && !discardUnsent) return toast(`Slot ${number} is in use. Your drawing stays until you press Load.`);
  edit((_, row) => glyph[row]);
  saved = String(rows);
  toast(`This is slot ${number}'s glyph.`);
}

/**
 * @param {State} next
 * @returns {void}
 */
export function showSlots(next) {
  state = next;
  defined = SLOTS.map((number) => (next.display.glyphs?.includes(String(number)) ? String(next.screen.glyphs[number]) : undefined));
  for (const number of SLOTS) setText(slot.options[number], `Slot ${number}${defined[number] ? ", in use" : ""}`);
}

/** @returns {void} */
export function startEditor() {
  /** @type {Record<string, () => unknown>} */
  const actions = {
    invert: () => edit((bits) => bits ^ 0x1f),
    erase: () => edit(() => 0),
    load: () => load(true),
    insert: addToMessage,
    release: () => command("glyph", { slot: slot.selectedIndex, rows: null }, `Slot ${slot.selectedIndex} is free.`),
    copy,
  };
  for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
  onSubmit(form, define);
  hex.oninput = readHex;
  // The field drops line breaks, so a comment at the end of a pasted line would hide the later lines.
  hex.onpaste = (event) => {
    const values = numbersIn(event.clipboardData?.getData("text") ?? "");
    if (!isGlyph(values)) return;
    event.preventDefault();
    edit((_, row) => values[row]);
  };
  slot.onchange = () => load(false);
  slot.append(...SLOTS.map((number) => make("option", {}, `Slot ${number}`)));
  buildGrid();
  readHex();
  saved = String(rows);
}
