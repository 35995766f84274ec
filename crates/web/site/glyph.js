/** Reads a glyph as people paste it. */

/** The innermost brackets at the end. Those of a declaration or a call come before or around them. */
const ARRAY = /[{[(]([^{}[\]()]*)[}\])][\s;,}\])]*$/;
/** Python's bytes, as in b"\x00\x0a". */
const BYTES = /["']((?:\\x[\da-f]{2})+)["'][\s;,)]*$/i;
/** ESPHome's `data:` list. A one-line field has joined its lines with spaces. */
const YAML_LIST = /(?:^|\s)((?:-\s+[\w"']+\s*)+)$/;
const COMMENT = /\/\*.*?\*\/|(\/\/|#).*/g;

/**
 * Takes rows typed in hex or binary, an array from C, Rust or Python, or a YAML list. In an array or a
 * list, a bare number is decimal, unless every row has five binary digits.
 * @param {string} pasted
 * @returns {number[]} With NaN for each word that is no number.
 */
export function numbersIn(pasted) {
  const text = pasted.replace(COMMENT, " ");
  const array = BYTES.exec(text)?.[1].replaceAll("\\", " 0") ?? ARRAY.exec(text)?.[1] ?? YAML_LIST.exec(text)?.[1];
  const words = (array ?? text).split(/(?:[\s,;"':]|-\s)+/).filter(Boolean);
  const isBinary = words.every((word) => /^(000)?[01]{5}$/.test(word));
  return words.map((word) => {
    const binary = isBinary ? word : /^0?b([01]{1,8})$/i.exec(word.replaceAll("_", ""))?.[1];
    if (binary) return parseInt(binary, 2);
    if (/^0x/i.test(word)) return Number(word);
    if (array === undefined) return Number(`0x${word}`);
    return /^(0+|[1-9]\d*)$/.test(word) ? Number(word) : NaN;
  });
}
