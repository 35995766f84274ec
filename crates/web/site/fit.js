/** Predicts, while the user types, how much of a message the firmware will find room for. */

/**
 * @typedef {object} Cell
 * @property {string} text
 * @property {number} index Where its character starts in the message.
 */

const ESCAPE_OR_CHARACTER = /\\x[\da-fA-F]{2}|\\[n\\]|\P{M}\p{M}*/gu;
const CHARACTER = /\P{M}\p{M}*/gu;
/** Ligatures, unit signs and, once decomposed, voiced kana. */
const TWO_CELLS = /[Ĳĳŉﬀﬁﬂ℃℉№™]|\u3099|\u309a/u;
const ZERO_WIDTH = /^\p{Default_Ignorable_Code_Point}+$/u;

/**
 * @param {string} message
 * @param {boolean} codes
 * @returns {Cell[][]} The cells of each line.
 */
function linesOf(message, codes) {
  /** @type {Cell[][]} */
  const lines = [[]];
  for (const { 0: text, index } of message.matchAll(codes ? ESCAPE_OR_CHARACTER : CHARACTER)) {
    const line = lines[lines.length - 1];
    if (text === "\n" || text === "\\n") lines.push([]);
    else if (TWO_CELLS.test(text.normalize("NFD"))) line.push({ text, index }, { text, index });
    else if (!ZERO_WIDTH.test(text)) line.push({ text, index });
  }
  return lines;
}

/**
 * Takes one row off the front of `line`.
 * @param {Cell[]} line
 * @param {number} columns
 * @param {boolean} wrap
 * @returns {Cell[]}
 */
function takeRow(line, columns, wrap) {
  if (!wrap || line.length <= columns) return line.splice(0, columns);
  const wordEnd = line
    .slice(0, columns + 1)
    .findLastIndex((cell, at) => cell.text === " " && at > 0 && line[at - 1].text !== " ");
  if (wordEnd < 0) return line.splice(0, columns);
  const row = line.splice(0, wordEnd);
  while (line[0]?.text === " ") line.shift();
  return row;
}

/**
 * @param {string} message
 * @param {{columns: number, rows: number, wrap: boolean, codes: boolean}} options
 * @returns {{shown: number, lost: number, cut: number}} Counts of cells, and the index in
 *   `message` from which nothing is shown.
 */
export function fit(message, { columns, rows, wrap, codes }) {
  const lines = linesOf(message, codes);
  let shown = 0;
  for (let row = 0; row < rows && lines.length > 0; row++) {
    shown += takeRow(lines[0], columns, wrap).length;
    if (lines[0].length === 0) lines.shift();
  }
  const lost = lines.flat();
  return { shown, lost: lost.length, cut: lost[0]?.index ?? message.length };
}
