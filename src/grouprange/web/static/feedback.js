// Says that the page is busy, and puts an error beside its cause.

import { reveal } from "./controls.js";

const $ = (id) => document.getElementById(id);
const running = new Set();

// Runs work(signal) with the busy sign showing. The Stop button aborts it.
export async function whileBusy(text, work) {
  const controller = new AbortController();
  running.add(controller);
  $("busy-text").textContent = text;
  announce(text);
  showBusy();
  try {
    return await work(controller.signal);
  } finally {
    running.delete(controller);
    showBusy();
  }
}

export function stop() {
  for (const controller of running) controller.abort();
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
    input.setAttribute("aria-invalid", "true");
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
