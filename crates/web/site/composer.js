/** The message box. */

import { byId, element, make, setText } from "./dom.js";
import { fit } from "./fit.js";

const form = element("composer", HTMLFormElement);
const box = element("text", HTMLTextAreaElement);
const wrap = element("wrap", HTMLInputElement);
const codes = element("codes", HTMLInputElement);

/** @returns {void} */
function showFit() {
  const { cols: columns, rows, value } = box;
  const { shown, lost, cut } = fit(value, { columns, rows, wrap: wrap.checked, codes: codes.checked });
  // Without a character after it, a final line break would add no height.
  byId("shadow").replaceChildren(value.slice(0, cut), make("mark", {}, value.slice(cut)), "\u200b");
  box.parentElement?.classList.toggle("words", wrap.checked);
  form.style.setProperty("--align", String(new FormData(form).get("align")));

  const hint = byId("fit");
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

/** @returns {string} The message, if `\xHH` in it is a code. */
export function messageWithCodes() {
  return codes.checked ? box.value : "";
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
}
