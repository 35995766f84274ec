/** Draws the panel, dot by dot. */

/** @import { Screen } from "./state.js" */

/** In dots: a cell is 5 by 8, with a gap of one. */
const CELL = { width: 6, height: 9 };
const MARGIN = 2.5;
/** An HD44780 at 270 kHz. */
export const BLINK_MS = 379;
/** Indexed by the lit LEDs: red is 4, green 2, blue 1. */
const BACKLIGHTS = ["#667452", "#588cff", "#50e05c", "#54e0e8", "#ff5548", "#ee6cec", "#f8dc3c", "#afd72a"];

/**
 * @param {string} colour As #RRGGBB.
 * @returns {number[]}
 */
export function channels(colour) {
  return [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
}

/**
 * A dimmed LED is lit for a share of the time, so the background is a blend of the eight plain cases.
 * @param {string} light
 * @returns {string}
 */
function backgroundColour(light) {
  const shares = channels(light).map((level) => level / 255);
  const blend = BACKLIGHTS.reduce((sum, colour, leds) => {
    const weight = shares.reduce((product, share, led) => product * (leds & (4 >> led) ? share : 1 - share), 1);
    return channels(colour).map((level, at) => sum[at] + weight * level);
  }, [0, 0, 0]);
  return `rgb(${blend.join(" ")})`;
}

/**
 * @param {Screen} screen
 * @returns {{background: string, unlit: string, lit: string}}
 */
function palette({ controller, light, brightness }) {
  if (controller === "vfd") {
    return { background: "#071418", unlit: "#13282c", lit: `rgb(112 255 230 / ${1 - brightness / 6})` };
  }
  if (controller === "oled" || controller === "us2066") return { background: "#060608", unlit: "#151412", lit: "#ffd83a" };
  return { background: backgroundColour(light), unlit: "rgb(0 0 0 / 0.08)", lit: "rgb(4 12 16 / 0.88)" };
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Screen} screen
 * @param {string} title For screen readers.
 * @returns {void}
 */
export function draw(canvas, screen, title) {
  const width = screen.columns * CELL.width - 1 + 2 * MARGIN;
  const height = screen.rows * CELL.height - 1 + 2 * MARGIN;
  // A whole number of pixels to a dot keeps the dots alike.
  const pitch = 2 * Math.max(3, Math.ceil((canvas.clientWidth * devicePixelRatio) / width));
  const dot = pitch - Math.round(pitch / 8);
  canvas.width = width * pitch;
  canvas.height = height * pitch;
  canvas.ariaLabel = `${title}: ${screen.text.join("\n")}`;

  const context = canvas.getContext("2d");
  if (!context) return;
  const colours = palette(screen);
  context.fillStyle = colours.background;
  context.fillRect(0, 0, canvas.width, canvas.height);
  const blinkIsLit = Math.floor(performance.now() / BLINK_MS) % 2 === 0;
  screen.pixels.forEach((cells, row) =>
    cells.forEach((cell, column) => {
      const solid = blinkIsLit && screen.blink?.[0] === row && screen.blink[1] === column;
      cell.forEach((bits, y) => {
        const top = (MARGIN + row * CELL.height + y) * pitch;
        for (let x = 0; x < 5; x++) {
          context.fillStyle = solid || bits & (0x10 >> x) ? colours.lit : colours.unlit;
          context.fillRect((MARGIN + column * CELL.width + x) * pitch, top, dot, dot);
        }
      });
    }),
  );
}
