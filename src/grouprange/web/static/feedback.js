// Says that the page is busy, and puts an error beside its cause.

import { reveal } from "./controls.js";
import { Refusal } from "./server.js";

const $ = (id) => document.getElementById(id);
const LOOK_EVERY = 400; // milliseconds
const running = new Set();

// Runs work(signal) with the busy sign showing. The Stop button aborts it.
// Slow work is asked now and then how far it is, by progress().
export async function whileBusy(text, work, progress) {
  const controller = new AbortController();
  const look = async () => {
    const found = await progress().catch(() => null);
    if (found && running.has(controller)) showProgress(found);
  };
  const timer = progress && setInterval(look, LOOK_EVERY);
  $("progress").hidden = true;
  running.add(controller);
  $("busy-text").textContent = text;
  announce(text);
  showBusy();
  try {
    return await work(controller.signal);
  } finally {
    clearInterval(timer);
    running.delete(controller);
    showBusy();
  }
}

export function stop() {
  for (const controller of running) controller.abort();
}

function showProgress({ done, total }) {
  $("busy-text").textContent = `Charted ${done} of ${total} characteristics`;
  Object.assign($("progress"), { hidden: false, max: total, value: done });
}

function showBusy() {
  $("busy").hidden = !running.size;
  document.querySelector("main").ariaBusy = String(running.size > 0);
}

export function announce(text) {
  $("status").textContent = text;
}

// Markup comes only from the server's templates, which escape users' text.
export function showError(after, { html, text, question }) {
  clearError();
  const error = Object.assign(document.createElement("div"), { id: "error", role: "alert" });
  error.className = question ? "question" : "error";
  if (html) error.innerHTML = html;
  else error.textContent = text;
  reveal(after);
  // It goes below a control's whole row.
  const neighbours = after.matches(".setting") ? [...after.parentElement.children] : [];
  const last = neighbours.findLast((box) => !box.hidden && box.offsetTop === after.offsetTop);
  (last ?? after).after(error);
  if (last) {
    const input = after.querySelector("[id^=set-]");
    input.setAttribute("aria-invalid", String(!question));
    input.setAttribute("aria-describedby", "error");
  }
  error.scrollIntoView({ block: "nearest" });
  return error;
}

export function clearError() {
  $("error")?.remove();
  for (const input of document.querySelectorAll("[aria-invalid]")) {
    input.removeAttribute("aria-invalid");
    input.removeAttribute("aria-describedby");
  }
}

export function messageOf(error) {
  if (error.name === "AbortError") return "Stopped.";
  return error instanceof Refusal ? error.message : `The page failed: ${error}`;
}

// Runs an action that leaves the answer as it is. If it fails, says so below `place`.
export async function attempt(place, text, action) {
  try {
    await whileBusy(text, action);
    if (place.nextElementSibling === $("error")) clearError();
  } catch (error) {
    if (error.name !== "AbortError") showError(place, { text: messageOf(error) });
  }
}
