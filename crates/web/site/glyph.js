/** Reads a glyph as people paste it. */

/** The innermost brackets at the end. Those of a declaration or a call come before or around them. */
const ARRAY = /[{[(]([^{}[\]()]*)[}\])][\s;,}\])]*$/;
/** Python's bytes, as in b"\x00\x0a". */
const BYTES = /["']((?:\\x[\da-f]{2})+)["'][\s;,)]*$/i;
const COMMENT = /\/\*.*?\*\/|(\/\/|#).*/g;

/**
 * Takes rows typed in hex, or an array from C, Rust or Python, in which a bare number is decimal.
 * @param {string} pasted
 * @returns {number[]} With NaN for each word that is no number.
 */
export function numbersIn(pasted) {
  const text = pasted.replace(COMMENT, " ");
  const array = BYTES.exec(text)?.[1].replaceAll("\\", " 0") ?? ARRAY.exec(text)?.[1];
  const words = (array ?? text).split(/[\s,;]+/).filter(Boolean);
  return words.map((word) => {
    const binary = /^0?b([01]{1,8})$/i.exec(word.replaceAll("_", ""));
    if (binary) return parseInt(binary[1], 2);
    if (/^0x/i.test(word)) return Number(word);
    if (array === undefined) return Number(`0x${word}`);
    return /^(0+|[1-9]\d*)$/.test(word) ? Number(word) : NaN;
  });
}
