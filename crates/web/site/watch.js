/**
 * Follows the board's state by long polling.
 *
 * A browser opens at most six connections to a host, so its tabs share one request. The tab that
 * began to poll last is the leader, and passes each result to the others.
 */

import { call } from "./api.js";

/** @import { Failure } from "./api.js" */
/** @import { State } from "./state.js" */
/** @typedef {{reply: State} | Failure} Result */

/** The server answers within 11 s, even if nothing changes. */
const TIMEOUT_MS = 15000;
const RETRY_MS = 1000;

const channel = new BroadcastChannel("barelcd");
/** When this tab became the leader, or 0 if it is not. */
let leadingSince = 0;
/** @type {AbortController | undefined} */
let request;
let timer = 0;
let isWanted = false;
/** @type {(result: Result) => void} */
let deliver;

/**
 * @param {State} [known]
 * @returns {Promise<void>}
 */
async function poll(known) {
  const abort = (request = new AbortController());
  /** @type {Result} */
  const result = await call(`watch?after=${known?.tag ?? ""}`, { timeout: TIMEOUT_MS, abort });
  if (abort !== request) return;
  if ("reply" in result) {
    // A reply holds only the parts that changed.
    result.reply = { ...known, ...result.reply };
    void poll(result.reply);
  } else {
    timer = setTimeout(poll, RETRY_MS);
  }
  channel.postMessage({ result });
  deliver(result);
}

/** @returns {void} */
function stop() {
  request?.abort();
  request = undefined;
  leadingSince = 0;
  clearTimeout(timer);
}

/** @returns {void} */
function lead() {
  stop();
  if (!isWanted) return;
  leadingSince = Date.now() + Math.random();
  channel.postMessage({ since: leadingSince });
  void poll();
}

/**
 * Starts or stops watching.
 * @param {boolean} wanted
 * @param {(result: Result) => void} onResult
 * @returns {void}
 */
export function watch(wanted, onResult) {
  if (leadingSince && !wanted) channel.postMessage({ hasLeft: true });
  [isWanted, deliver] = [wanted, onResult];
  lead();
}

channel.onmessage = (/** @type {MessageEvent<{since?: number, result?: Result, hasLeft?: true}>} */ { data }) => {
  if (!isWanted) return;
  if (data.hasLeft) return lead();
  if (leadingSince > (data.since ?? 0)) return;
  stop();
  // This takes over from a leader that has crashed or is frozen.
  timer = setTimeout(lead, TIMEOUT_MS + 2 * RETRY_MS);
  if (data.result) deliver(data.result);
};
