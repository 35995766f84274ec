/** The message box. */

import { command, element, setText } from "./common.js";
import { fit } from "./fit.js";

const form = element("composer", HTMLFormElement);
const box = element("text", HTMLTextAreaElement);
const wrap = element("wrap", HTMLInputElement);
const codes = element("codes", HTMLInputElement);

/** @returns {string} */
function alignment() {
  return String(new FormData(form).get("align"));
}

/** @returns {void} */
function showFit() {
  const { cols: columns, rows, value } = box;
  const { shown, lost, cut } = fit(value, { columns, rows, wrap: wrap.checked, codes: codes.checked });
  const mark = document.createElement("mark");
  mark.textContent = value.slice(cut);
  // Without a character after it, a final line break would add no height.
  element("shadow", HTMLElement).replaceChildren(value.slice(0, cut), mark, "\u200b");
  box.parentElement?.classList.toggle("words", wrap.checked);
  form.style.setProperty("--align", alignment());

  const hint = element("fit", HTMLElement);
  hint.classList.toggle("over", lost > 0);
  const overflow = `${lost} ${lost === 1 ? "character" : "characters"} will not fit.`;
  setText(hint, lost > 0 ? overflow : `${shown} of ${columns * rows} cells used.`);
}

/**
 * @param {number} columns
 * @param {number} rows
 * @returns {void}
 */
export function resize(columns, rows) {
  box.cols = columns;
  box.rows = rows;
  document.body.style.setProperty("--columns", String(columns));
  document.body.style.setProperty("--rows", String(rows));
  showFit();
}

/** @returns {number[]} The slots whose codes the message holds. */
export function slotsInMessage() {
  const escapes = codes.checked ? [...box.value.matchAll(/\\\\|\\x0([\da-fA-F])/g)] : [];
  // Codes 08 to 0F show the same eight glyphs.
  return escapes.flatMap(([, digit]) => (digit ? [parseInt(digit, 16) % 8] : []));
}

/**
 * Puts a glyph's code in at the caret.
 * @param {number} slot
 * @returns {void}
 */
export function insertGlyph(slot) {
  if (!codes.checked) {
    // Backslashes typed so far must stay literal.
    const protect = (/** @type {string} */ text) => text.replaceAll("\\", "\\\\");
    const caret = protect(box.value.slice(0, box.selectionEnd)).length;
    box.value = protect(box.value);
    box.setSelectionRange(caret, caret);
    codes.checked = true;
  }
  box.setRangeText(`\\x0${slot}`, box.selectionEnd, box.selectionEnd, "end");
  showFit();
}

/** @returns {void} */
export function startComposer() {
  resize(box.cols, box.rows);
  form.addEventListener("input", showFit);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void command("text", { text: box.value, align: alignment(), wrap: wrap.checked, codes: codes.checked });
  });
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    form.requestSubmit();
  });
}
