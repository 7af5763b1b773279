// The work on one file: its settings, and which characteristic each belongs to.
// Every function returns new work, so that a reply can tell whether it is still wanted.

import { isFor, isShared } from "./controls.js";

const SPECIFICATION = ["lsl", "usl", "target"];
const WORDS = ["title", "causes"]; // which change no figure
const FORMULA = /^[=+\-@\t\r]/; // as a spreadsheet would take such a name

export function fresh(data) {
  return {
    data, // as server.keep returns it; a file among the settings is held likewise
    view: null, // null: whichever suits the file
    suited: null, // the view that did
    shared: {}, // the settings of the whole file
    own: [], // a subject and its settings, of each characteristic or screening; the latest first
    subject: null, // the one in view, or that last was
    unplaced: {}, // settings for a subject that the server has yet to name; null once it has
    latest: [], // the settings changed last, which are the first suspects in an error
    screened: null, // how the screening that was last shown picked its columns
  };
}

// The same file, corrected. Its columns may have moved, so only their names still tell them apart.
export function corrected(work, data) {
  const unmoored = (subject) => subject && { ...subject, blocks: [] };
  const own = work.own.map(({ subject, settings }) => ({ subject: unmoored(subject), settings }));
  const view = work.view === work.suited ? null : work.view; // only one that was chosen is kept
  const subject = unmoored(work.subject);
  return { ...work, data, view, own, subject, unplaced: work.unplaced ?? {} };
}

// A screening's settings hold for each of its characteristics, until that one is given its own.
export function inForce({ shared, own, subject, unplaced, latest }) {
  const of = (wanted) => own.find((each) => subject && isSame(each.subject, wanted))?.settings;
  const screening = of({ ...subject, name: null, label: null, blocks: [] }) ?? {};
  const inherited = Object.entries(screening).filter(([name]) => isFor("screen", name));
  const all = { ...shared, ...Object.fromEntries(inherited), ...of(subject), ...unplaced };
  const entries = Object.entries(all).filter(([, value]) => value !== null);
  return Object.fromEntries(entries.sort(([a], [b]) => latest.indexOf(a) - latest.indexOf(b)));
}

// Null clears a setting. A change of view or of reading may bring another characteristic into view.
export function changed(work, settings, view) {
  const [shared, mine] = [{ ...work.shared }, {}];
  for (const [name, value] of Object.entries(settings)) {
    const isEmpty = value?.constructor === Object && !Object.keys(value).length;
    (isShared(name) ? shared : mine)[name] = isEmpty ? null : value;
  }
  const names = Object.keys(settings);
  const latest = [...work.latest.filter((name) => !names.includes(name)), ...names];
  const next = { ...work, view, shared, latest, unplaced: { ...work.unplaced, ...mine } };
  const mayMove = work.unplaced || view !== work.view || names.some(isShared);
  return mayMove ? next : placed(next, work.subject);
}

// The server has named the characteristic in view, which takes the settings that were waiting.
export function placed(work, subject) {
  const old = work.own.find((each) => isSame(each.subject, subject));
  const now = { subject, settings: { ...old?.settings, ...work.unplaced } };
  const own = [now, ...work.own.filter((each) => each !== old)];
  return { ...work, own, subject, unplaced: null };
}

// The whole specification of the chart in view, of which the file may have given a part.
export function specified(work, specification) {
  const [inView, ...others] = work.own;
  const { value, cells } = inForce(work);
  return { ...work, own: [{ ...inView, specification, value, cells }, ...others] };
}

// A screening takes the specifications that were typed for its characteristics as a file, unless it
// has been given one itself. It can't take their other settings: `apart` names those that have any.
export function forScreening(work) {
  const given = inForce(work);
  const isFree = !["specs", ...SPECIFICATION].some((name) => name in given);
  const [rows, apart] = [[], []];
  for (const { subject, settings, specification, value, cells } of work.own) {
    if (subject.name === null || subject.sheet !== work.subject?.sheet) continue;
    // The same name in another block, or the same label of another column, isn't in this table.
    if (specification && (cells !== given.cells || (given.value ?? value) !== value)) continue;
    const name = subject.label ?? subject.name;
    const differing = Object.keys(settings).filter((it) => settings[it] !== (given[it] ?? null));
    const isListed = isFree && specification && !FORMULA.test(name);
    const typed = isListed ? differing.filter((it) => SPECIFICATION.includes(it)) : [];
    if (typed.length) rows.push([`"${name.replaceAll('"', '""')}"`, ...specification]);
    if (differing.some((it) => ![...typed, ...WORDS].includes(it))) apart.push(name);
  }
  const lines = [["characteristic", ...SPECIFICATION], ...rows.sort()].map((row) => `${row}\n`);
  return { specs: rows.length ? lines.join("") : null, apart };
}

export function hasSettings({ shared, own, unplaced }) {
  return [shared, unplaced ?? {}, ...own.map((each) => each.settings)].some(holdsAny);
}

const holdsAny = (settings) => Object.values(settings).some((value) => value !== null);

// Readings that share cells are of one characteristic: a block may be widened, or a column dropped.
function isSame(a, b) {
  if (a.sheet !== b.sheet || a.label !== b.label) return false;
  if (!a.blocks.length || !b.blocks.length) return a.name === b.name;
  return a.blocks.some((one) => b.blocks.some((other) => overlap(one, other)));
}

function overlap([top, left, bottom, right], [otherTop, otherLeft, otherBottom, otherRight]) {
  return top <= otherBottom && otherTop <= bottom && left <= otherRight && otherLeft <= right;
}
