/** Sends requests to the server, each with a timeout. */

import { sentence, toast } from "./dom.js";

/** @typedef {{problem: string, status?: number}} Failure */

/** A board that hangs or loses its power never closes the connection. */
const TIMEOUT_MS = 8000;
/** A command may wait for a slow panel, or for the card. */
const COMMAND_TIMEOUT_MS = 30000;

/**
 * @template T
 * @param {string} path
 * @param {{body?: object, timeout?: number, abort?: AbortController}} [options] A body makes it a POST.
 * @returns {Promise<{reply: T} | Failure>}
 */
export async function call(path, { body, timeout = TIMEOUT_MS, abort = new AbortController() } = {}) {
  const post = body && { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) };
  const timer = setTimeout(() => abort.abort(), timeout);
  try {
    const response = await fetch(`/api/${path}`, { ...post, signal: abort.signal });
    if (response.status === 401) location.replace("/");
    const reply = await response.json();
    return response.ok ? { reply } : { problem: reply.error, status: response.status };
  } catch {
    return { problem: `no answer from ${location.host}. Check the board and its cable, or that lcdctl still runs` };
  } finally {
    clearTimeout(timer);
  }
}

/** Commands run in the order in which the user gave them. */
let lastCommand = /** @type {Promise<unknown>} */ (Promise.resolve());

/**
 * Sends a command, and tells the user its result.
 * @param {string} path
 * @param {object} body
 * @param {string} [done] What to say when the firmware has no remark.
 * @param {(problem: string) => boolean} [showAtField] Returns whether it has shown an invalid field's error.
 * @returns {Promise<boolean>} Whether it was carried out.
 */
export async function command(path, body, done = "", showAtField = () => false) {
  const slowTimer = setTimeout(toast, 1000, "Waiting for the board…");
  // A hung board would run a command once it recovers, long after the timeout. So a ping goes first.
  const ping = call("ping");
  /** @type {Promise<{reply: {notes?: string[], lines?: string[]}} | Failure>} */
  const sent = lastCommand.then(() => ping).then((pong) => ("reply" in pong ? call(path, { body, timeout: COMMAND_TIMEOUT_MS }) : pong));
  lastCommand = sent;
  const result = await sent;
  clearTimeout(slowTimer);
  if ("reply" in result) {
    const { notes, lines } = result.reply;
    toast((notes ?? lines ?? []).map(sentence).join(" ") || done);
  } else if (result.status === 422) {
    toast(showAtField(result.problem) ? "" : `Not done: ${result.problem}.`);
  } else {
    const isUnknown = "reply" in (await ping) && !result.status;
    toast(isUnknown ? "No answer, so this may not have been done." : `Not done: ${result.status ? result.problem : "no answer"}.`);
    dispatchEvent(new Event("unreachable"));
  }
  return "reply" in result;
}
