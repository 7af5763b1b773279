// A tab's state, and what each action does to it. Every figure comes from the server.

import * as controls from "./controls.js";
import { announce, clearError, showError, stop, whileBusy } from "./feedback.js";
import * as server from "./server.js";

const $ = (id) => document.getElementById(id);
const phone = matchMedia("(max-width: 600px)");
const oneColumn = matchMedia("(max-width: 900px)");
const OF_ONE = ["only", "lsl", "usl", "target", "exclude", "limits", "sigma", "center", "origin"];
const RETRY = { type: "button", id: "retry", className: "remedy", textContent: "Try again" };

let state = {
  data: null, // as server.keep returns it
  files: {}, // saved limits and specifications, likewise
  given: {}, // the other settings
  view: null, // null: whichever suits the file
};
let shown = null; // the state that the answer on the page belongs to
let shownView = "chart";
let shownRows = null;
let refreshing = false;

// ---- Asking, and showing the reply

const ask = (want, signal) => server.ask(want, { ...state, narrow: phone.matches }, signal);

// One request at a time: changes made meanwhile are sent together, after it.
async function refresh() {
  controls.show(state, state.view ?? shownView);
  if (refreshing) return;
  refreshing = true;
  let asked;
  do {
    asked = state;
    const reply = await whileBusy(`Working on ${asked.data.name}…`, async (signal) =>
      (await ask("answer", signal)).json(),
    ).catch((error) => ({ failure: messageOf(error) }));
    if (asked === state) show(reply);
  } while (asked !== state);
  refreshing = false;
}

function show(reply) {
  const focusWasInReply = $("answer").contains(document.activeElement) || inError();
  const withoutFiles = (_, value) => (value instanceof File ? undefined : value);
  sessionStorage.setItem(location.pathname, JSON.stringify(state, withoutFiles));
  if (reply.failure) {
    const error = showError($("rows"), { text: `${reply.failure} ` });
    error.append(Object.assign(document.createElement("button"), RETRY));
  } else {
    shownView = reply.view;
    if (reply.rows !== shownRows) $("rows").innerHTML = shownRows = reply.rows; // keeps its scroll
    controls.offer(reply.menus);
    controls.show(state, shownView);
    if (reply.error) showError(controls.boxOf(reply.error.setting) ?? $("rows"), reply.error);
    else showAnswer(reply.answer);
  }
  const stale = shown !== state;
  $("result").hidden = !shown;
  $("stale").hidden = !stale;
  $("answer").inert = stale;
  if (focusWasInReply || document.activeElement === document.body) {
    const next = $("error")?.querySelector("button") ?? (stale ? null : $("result"));
    next?.focus({ preventScroll: true });
    if (focusWasInReply && !stale) $("verdict").scrollIntoView({ block: "nearest" });
  }
}

const inError = () => Boolean($("error")?.contains(document.activeElement));

function showAnswer(html) {
  const open = [...$("answer").querySelectorAll("details[open]")].map((it) => it.dataset.picture);
  clearError();
  shown = state;
  $("answer").innerHTML = html;
  for (const details of $("answer").querySelectorAll("details")) {
    details.open = open.includes(details.dataset.picture);
  }
  announce($("verdict").textContent);
}

function messageOf(error) {
  if (error.name === "AbortError") return "Stopped.";
  return error instanceof server.Refusal ? error.message : `The page failed: ${error}`;
}

// Runs an action that leaves the answer as it is. If it fails, says so below `place`.
async function attempt(place, text, work) {
  try {
    await whileBusy(text, work);
    if (place.nextElementSibling === $("error")) clearError();
  } catch (error) {
    if (error.name !== "AbortError") showError(place, { text: messageOf(error) });
  }
}

// ---- The ways in

// A new file starts afresh: another's specification would give it a wrong Cpk.
function open(file, given = {}) {
  let data;
  try {
    data = server.keep(file);
  } catch (error) {
    showStart(true);
    showError($("drop"), { text: messageOf(error) });
    return;
  }
  stop();
  state = { data, files: {}, given, view: null };
  begin();
}

function begin() {
  shown = shownRows = null;
  clearError();
  $("rows").replaceChildren();
  $("answer").replaceChildren();
  $("file-name").textContent = state.data.name;
  document.title = `${state.data.name} – grouprange`;
  $("result").hidden = true;
  $("another").hidden = $("work").hidden = false;
  showStart(false);
  scrollTo(0, 0);
  refresh();
}

function showStart(wanted) {
  $("start").hidden = !wanted;
  $("another").ariaExpanded = String(wanted);
  if (wanted) $("choose").focus();
}

function openCells(text) {
  if (text.trim()) open(new File([text], "pasted.txt"));
  else showError($("cells"), { text: "There are no cells here yet. Paste some first." });
}

$("file").addEventListener("change", ({ target }) => {
  if (target.files.length) open(target.files[0]);
  target.value = "";
});

addEventListener("paste", (event) => {
  const { target, clipboardData } = event;
  if (target.matches?.("input")) return;
  const text = clipboardData.getData("text/plain");
  if (target === $("cells") && $("cells").value) return; // it is being edited
  if (text.trim().includes("\n") || text.includes("\t")) {
    event.preventDefault();
    openCells(text);
  } else if (clipboardData.files.length) {
    open(clipboardData.files[0]);
  }
});

for (const type of ["dragover", "dragleave", "drop"]) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    const { files } = event.dataTransfer;
    if (type !== "drop" || !files.length) return;
    if (files.length === 1) return open(files[0]);
    showStart(true);
    showError($("drop"), { text: "Drop one file at a time. Each can have a tab of its own." });
  });
}

// ---- Settings

// Until a file has been read, it may yet prove to suit another view than the chart.
const keptView = () => state.view ?? (shown || shownView !== "chart" ? shownView : null);

const cleared = (names) => Object.fromEntries(names.map((name) => [name, null]));

function change(settings, view = keptView()) {
  const [given, files] = [{ ...state.given }, { ...state.files }];
  for (const [name, value] of Object.entries(settings)) {
    delete given[name]; // the latest change goes last, and is the first suspect in an error
    delete files[name];
    try {
      if (value instanceof File) files[name] = server.keep(value);
      else if (value !== null) given[name] = value;
    } catch (error) {
      showError(controls.boxOf(name), { text: messageOf(error) });
      return;
    }
  }
  state = { ...state, given, files, view };
  refresh();
}

controls.listen(
  (name) => state.given[name],
  (name, value) => change({ [name]: value }),
);
$("views").addEventListener("change", ({ target }) => follow({ view: target.value }));
phone.addEventListener("change", () => shown === state && change({}));

// In one column, the settings fold away so that the answer is in sight.
const foldSettings = () => ($("adjust").open = !oneColumn.matches);
oneColumn.addEventListener("change", foldSettings);
foldSettings();

function follow({ view, set, add, focus }) {
  const settings = { ...(view === "screen" ? widened() : {}), ...set };
  for (const [name, item] of Object.entries(add ?? {})) {
    settings[name] = [...[state.given[name] ?? []].flat(), item];
  }
  // A remedy may set what only a single chart has, such as its stages.
  const wanted = Object.keys(settings).filter((name) => settings[name] !== null);
  if ([...wanted, focus].some((name) => controls.boxOf(name)?.hidden)) view ??= "chart";
  if (view || Object.keys(settings).length) change(settings, view ?? keptView());
  if (focus) controls.focus(focus);
}

// A screening is of every characteristic, so what was set for one of them is cleared.
function widened() {
  const { value, by, only } = state.given;
  if (by) return only ? cleared(OF_ONE) : {};
  return cleared(value ? ["value", ...OF_ONE] : ["wide"]);
}

// ---- What is drawn or written only when it is asked for

$("answer").addEventListener("toggle", ({ target }) => target.open && draw(target), true);

function draw(details) {
  const image = details.querySelector("img");
  if (!image.hidden) return;
  attempt(image, "Drawing…", async (signal) => {
    image.src = await (await ask(details.dataset.picture, signal)).text();
    image.hidden = false;
  });
}

function download(button) {
  attempt(button.closest("#answer > *"), "Preparing the download…", async (signal) => {
    const { name } = state.data;
    const ending = button.dataset.download;
    const response = await ask(ending, signal);
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = ending === "data" ? name : `${name.replace(/\.\w+$/, "")}-${ending}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

async function copyCommand(button) {
  getSelection().selectAllChildren($("command"));
  await navigator.clipboard.writeText($("command").textContent);
  button.textContent = "Copied";
  announce("Copied");
}

// ---- Buttons

const BUTTONS = {
  "#choose": () => $("file").click(),
  "#another": () => showStart($("start").hidden),
  "#use-cells": () => openCells($("cells").value),
  "#stop": stop,
  "#retry": () => change({}),
  "#copy": copyCommand,
  "#reset": () => change(cleared(Object.keys({ ...state.given, ...state.files }))),
  "[data-action]": (button) => follow(JSON.parse(button.dataset.action)),
  "[data-download]": download,
  "[data-example]": ({ dataset, parentElement }) =>
    attempt(parentElement, "Opening the example…", async () => {
      open(await server.example(dataset.example), JSON.parse(dataset.given));
    }),
};

addEventListener("click", ({ target }) => {
  for (const [selector, act] of Object.entries(BUTTONS)) {
    const button = target.closest?.(selector);
    if (button) act(button);
  }
});

// A reload keeps the file and the settings.
const saved = JSON.parse(sessionStorage.getItem(location.pathname));
if (saved?.data.ticket) {
  state = saved;
  begin();
}
