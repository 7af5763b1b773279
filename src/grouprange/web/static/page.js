// A tab's state, and what each action does to it. Every figure comes from the server.

import * as controls from "./controls.js";
import {
  announce, attempt, clearError, messageOf, showError, stop, whileBusy,
} from "./feedback.js";
import * as intake from "./intake.js";
import * as later from "./later.js";
import * as points from "./points.js";
import * as server from "./server.js";
import * as sheet from "./sheet.js";
import {
  changed, corrected, forScreening, fresh, hasSettings, inForce, placed, specified,
} from "./work.js";

const $ = (id) => document.getElementById(id);
const phone = matchMedia("(max-width: 600px)");
const oneColumn = matchMedia("(max-width: 900px)");
const PICKS = ["value", "wide", "by", "only", "transpose"]; // these single a characteristic out
const SPAN = /^([-+]?[\d.,]+)\s*(?:-|–|\.\.|to)\s*([-+]?[\d.,]+)$/;
const TYPED = "specifications.csv";
const REMEMBERED = 8; // files
const RETRY = { type: "button", id: "retry", className: "remedy", textContent: "Try again" };

let work = null;
let earlier = []; // the work on other files, the latest first
let early = {}; // saved limits that came before any data
let shown = null; // the work that the answer on the page belongs to
let shownView = "chart";
let typedSpecs = null; // the file that a screening was last given
let refreshing = false;

// ---- Asking, and showing the reply

function ask(want, signal, about = shown) {
  const { data, view } = about;
  const given = inForce(about);
  const text = view === "screen" && !about.unplaced && forScreening(about).specs;
  if (text) {
    if (typedSpecs?.text !== text) typedSpecs = { ...server.keep(new File([text], TYPED)), text };
    given.specs = typedSpecs;
  }
  return server.ask(want, { data, view, given, narrow: phone.matches }, signal);
}

// One request at a time: changes made meanwhile are sent together, after it.
async function refresh() {
  showControls(work.view ?? shownView);
  if (refreshing) return;
  refreshing = true;
  let asked, reply;
  const answer = async (signal) => {
    if (asked.unplaced) {
      const { subject } = await (await ask("subject", signal, asked)).json();
      if (asked !== work) return null;
      if (subject) work = asked = placed(work, subject);
    }
    return (await ask("answer", signal, asked)).json();
  };
  const progress = () => server.progress(asked.data);
  const failed = (error) => ({ failure: messageOf(error) });
  do {
    asked = work;
    reply = await whileBusy(`Working on ${asked.data.name}…`, answer, progress).catch(failed);
  } while (asked !== work);
  refreshing = false;
  show(reply);
}

function show(reply) {
  const focusWasInReply = $("result").contains(document.activeElement) || inError();
  if (reply.failure) {
    const error = showError($("account"), { text: `${reply.failure} ` });
    error.append(Object.assign(document.createElement("button"), RETRY));
  } else {
    shownView = reply.view;
    // Until a file has been read, it may yet prove to suit another view than the chart.
    const isRead = reply.answer || shownView !== "chart";
    if (isRead && !work.view) work = { ...work, view: shownView, suited: shownView };
    if (reply.answer && shownView === "screen") work = { ...work, screened: picks() };
    if (reply.answer && !work.unplaced) work = specified(work, reply.specification);
    $("account").innerHTML = reply.account;
    controls.offer(reply.menus);
    showControls(shownView);
    if (reply.answer) showAnswer(reply.answer);
    $("result").hidden = !shown; // first, since it sets the sheet's height
    sheet.show(reply.rows, work.shared, shownView);
    const remark = reply.error ?? reply.waiting;
    if (remark) showError(controls.boxOf(remark.setting) ?? $("account"), remark);
  }
  remember();
  const stale = shown !== work;
  $("back").hidden = !work.screened || shownView === "screen";
  $("stale").hidden = !stale;
  $("answer").inert = stale;
  if (!stale && points.refocus()) return;
  if (focusWasInReply || document.activeElement === document.body) {
    const next = $("error")?.querySelector("button") ?? (stale ? null : $("result"));
    next?.focus({ preventScroll: true });
    if (focusWasInReply && !stale) $("verdict").scrollIntoView({ block: "nearest" });
  }
}

const inError = () => Boolean($("error")?.contains(document.activeElement));

function showControls(view) {
  controls.show(inForce(work), view);
  const name = work.screened && (work.subject?.label ?? work.subject?.name);
  if (view === "screen") $("scope").textContent = "For every characteristic.";
  else $("scope").textContent = name ? `For ${name}.` : "";
}

function showAnswer(html) {
  const open = [...$("answer").querySelectorAll("details[open]")].map((it) => it.dataset.picture);
  clearError();
  shown = work;
  points.across(() => ($("answer").innerHTML = html), inForce(work));
  for (const details of $("answer").querySelectorAll("details")) {
    details.open = open.includes(details.dataset.picture);
  }
  announce($("verdict").textContent);
  if ($("next")) later.drawNext($("next"), ask, () => shown === work);
  if (shownView !== "screen") return;
  const { specs, apart } = forScreening(work);
  $("typed-specs").hidden = !specs;
  $("apart").hidden = !apart.length;
  $("apart").textContent = `This table doesn't use all that you set for ${apart.join(", ")}.`;
}

// ---- Files

function take(file, settings) {
  if (file) {
    // Another file's specification would give this one a wrong Cpk, and pasted cells have no name.
    const known = [work, ...earlier].find((each) => each?.data.name === file.name);
    open(file, { ...early, ...settings }, file.name === intake.PASTED ? null : known);
  } else if (work) {
    showStart(false);
    follow({ set: settings });
  } else {
    early = settings;
    notify(`${settings.limits.name} holds saved limits. Now give the data to judge by them.`);
  }
}

function open(file, settings, known) {
  let next;
  try {
    next = known ? corrected(known, server.keep(file)) : fresh(server.keep(file));
    next = changed(next, withFilesKept(settings), next.view);
  } catch (error) {
    refuse(messageOf(error));
    return;
  }
  if (work && work.data.name !== file.name) history.pushState(null, "");
  begin(next);
  if (known && hasSettings(known)) notify(`${file.name} was read again, and keeps its settings.`);
  refresh();
}

function begin(next) {
  stop();
  const others = [work, ...earlier].filter((each) => each && each.data.name !== next.data.name);
  [work, earlier, early] = [next, others.slice(0, REMEMBERED), {}];
  shown = null;
  clearError();
  notify("");
  sheet.clear();
  $("account").replaceChildren();
  $("answer").replaceChildren();
  $("file-name").textContent = work.data.name;
  document.title = `${work.data.name} – grouprange`;
  $("result").hidden = true;
  $("another").hidden = $("work").hidden = false;
  showStart(false);
  scrollTo(0, 0);
}

function startAfresh() {
  if (work) {
    begin(fresh(work.data));
    refresh();
  } else {
    early = {};
    notify("");
  }
}

function notify(text) {
  $("notice").hidden = !text;
  $("notice").firstChild.textContent = text;
}

function refuse(text) {
  showStart(true);
  showError($("drop"), { text });
}

function showStart(wanted) {
  $("start").hidden = !wanted;
  $("another").ariaExpanded = String(wanted);
  if (wanted) $("choose").focus();
}

intake.listen(take, refuse);

// ---- Settings

const cleared = (names) => Object.fromEntries(names.map((name) => [name, null]));
const picks = () => Object.fromEntries(PICKS.map((name) => [name, work.shared[name] ?? null]));

function withFilesKept(settings) {
  const kept = ([name, value]) => [name, value instanceof File ? server.keep(value) : value];
  return Object.fromEntries(Object.entries(settings).map(kept));
}

function change(settings, view = work.view) {
  try {
    work = changed(work, withFilesKept(settings), view);
  } catch (error) {
    showError(controls.boxOf(Object.keys(settings)[0]), { text: messageOf(error) });
    return;
  }
  refresh();
}

// What it means to set one control.
function meant(name, value) {
  const span = ["lsl", "usl"].includes(name) && value?.match(SPAN);
  if (span) return { lsl: span[1], usl: span[2] };
  const { range, min } = work.shared; // records of ranges have both labels and a size
  if (name === "size" && value && !range && !min) return { group: null, size: value };
  return { [name]: value };
}

controls.listen(
  (name) => inForce(work)[name],
  (name, value) => change(meant(name, value)),
);
// Columns that were named in one block mean nothing in another.
sheet.listen((cells) => {
  const named = [...controls.namesOf("column", "columns"), "only", "unit"];
  const view = work.view === "screen" ? null : work.view; // the block may be one characteristic's
  change({ ...cleared(cells ? named : [...named, "transpose"]), cells }, view);
});
points.listen(() => inForce(work), change);
$("views").addEventListener("change", ({ target }) => follow({ view: target.value }));
phone.addEventListener("change", () => work && change({}));

// In one column, the settings fold away so that the answer is in sight.
const foldSettings = () => ($("adjust").open = !oneColumn.matches);
oneColumn.addEventListener("change", foldSettings);
foldSettings();

function follow({ view, set, add, focus }) {
  const settings = { ...(view === "screen" ? widened() : {}), ...set };
  for (const [name, item] of Object.entries(add ?? {})) {
    settings[name] = [...controls.listed(inForce(work)[name]), item];
  }
  // A remedy may set what only a single chart has, such as its stages.
  const wanted = Object.keys(settings).filter((name) => settings[name] !== null);
  if ([...wanted, focus].some((name) => controls.boxOf(name)?.hidden)) view ??= "chart";
  if (view && view !== shownView) history.pushState(null, "");
  if (view || Object.keys(settings).length) change(settings, view ?? work.view);
  if (focus) controls.focus(focus);
}

// A screening is of every characteristic, so what singled one out is cleared.
function widened() {
  const { value, by } = work.shared;
  if (work.screened) return work.screened;
  if (by) return { only: null };
  return value ? { value: null } : { wide: null };
}

// ---- A reload keeps the work, and Back returns to the view or the file before

function remember() {
  const withoutFiles = (_, value) => (value instanceof File ? undefined : value);
  sessionStorage.setItem(location.pathname, JSON.stringify([work, ...earlier], withoutFiles));
  history.replaceState({ name: work.data.name, view: work.view, picks: picks() }, "");
}

addEventListener("popstate", ({ state }) => {
  const wanted = [work, ...earlier].find((each) => each && each.data.name === state?.name);
  if (!wanted) return;
  if (wanted !== work) begin(wanted);
  change(state.picks, state.view);
});

// ---- Buttons

const BUTTONS = {
  "#another": () => showStart($("start").hidden),
  "#afresh": startAfresh,
  "#stop": stop,
  "#retry": () => change({}),
  "#typed-specs": () => later.save(typedSpecs.file, TYPED),
  "#copy": later.copyCommand,
  "#reset": () => change(cleared(Object.keys(inForce(work)))),
  "[data-action]": (button) => follow(JSON.parse(button.dataset.action)),
  "[data-download]": (button) => later.download(button, ask, work.data.name),
  "[data-example]": ({ dataset, parentElement }) =>
    attempt(parentElement, "Opening the example…", async () => {
      open(await server.example(dataset.example), { ...JSON.parse(dataset.given), ...early });
    }),
};

addEventListener("click", ({ target }) => {
  for (const [selector, act] of Object.entries(BUTTONS)) {
    const button = target.closest?.(selector);
    if (button) act(button);
  }
});

const drawIfOpened = ({ target }) => target.open && later.drawOpened(target, ask);
$("answer").addEventListener("toggle", drawIfOpened, true);

const [saved, ...savedEarlier] = JSON.parse(sessionStorage.getItem(location.pathname)) ?? [];
if (saved?.data.ticket) {
  earlier = savedEarlier;
  begin(saved);
  refresh();
}
