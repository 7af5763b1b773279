// The preview as a sheet, on which the pointer or the keyboard selects a block of cells.
// A place is [row, column], as the table counts them: its letters and numbers are at 0.

import { announce } from "./feedback.js";

const $ = (id) => document.getElementById(id);
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const ADDRESS = /^\$?([A-Z]+)\$?(\d*) *: *\$?([A-Z]+)\$?(\d*)$/;
const SCROLL_EVERY = 40; // milliseconds, while a drag is held beyond an edge

let markup = null;
let inUse = null; // the corners of the block that is being read
let anchor = null;
let cursor = null;
let choose;

const table = () => $("preview");
const frame = () => table().parentElement;
const isPointable = () => table()?.hasAttribute("data-pointable");
const last = () => [table().rows.length - 1, table().rows[0].cells.length - 2];
const cellAt = ([row, column]) => table().rows[row].cells[column];
const lettersOf = (column) => cellAt([0, column]).firstChild.textContent.trim();
const within = (place) => place.map((at, axis) => Math.min(Math.max(at, 1), last()[axis]));

export function clear() {
  markup = inUse = anchor = cursor = null;
  $("rows").replaceChildren();
  $("pointing").hidden = true;
}

export function show(html, { cells, transpose }, view) {
  if (html !== markup) {
    const scrolled = table() && [frame().scrollLeft, frame().scrollTop];
    const hadFocus = $("rows").contains(document.activeElement);
    $("rows").innerHTML = markup = html;
    if (table() && scrolled) frame().scrollTo(...scrolled);
    if (table()) scrollToData();
    if (table() && hadFocus) frame().focus({ preventScroll: true });
  }
  $("pointing").hidden = !isPointable();
  if (!isPointable()) return;
  inUse = cells ? cornersOf(cells) : null;
  select(...(inUse ?? [null, null]));
  $("how-to-point").hidden = Boolean(cells);
  $("pointed").hidden = !cells;
  $("address").textContent = `Cells ${cells}`;
  const isLine = inUse?.[0].some((at, axis) => at === inUse[1][axis]); // and so individuals
  const each = { chart: "a subgroup", screen: "a sample", gauge: "a part" }[view];
  for (const [line, isOn] of Object.entries({ row: !transpose, column: Boolean(transpose) })) {
    const textContent = `Each ${line} is ${each}`;
    Object.assign($(`by-${line}s`), { textContent, ariaPressed: String(isOn), hidden: isLine });
  }
}

// A form's details may fill the frame, and hide the first readings.
function scrollToData() {
  const first = table().querySelector("td.measured");
  const needed = first ? first.offsetTop + 2 * first.offsetHeight - frame().clientHeight : 0;
  frame().scrollTop = Math.max(frame().scrollTop, needed);
}

function cornersOf(address) {
  const [, left, top, right, bottom] = address.toUpperCase().match(ADDRESS) ?? [];
  const letters = Array.from({ length: last()[1] }, (_, index) => lettersOf(index + 1));
  const numbers = [...table().tBodies[0].rows].map((row) => row.dataset.row);
  const first = [numbers.indexOf(top || "1") + 1, letters.indexOf(left) + 1];
  const second = [numbers.indexOf(bottom) + 1 || Infinity, letters.indexOf(right) + 1 || Infinity];
  return first.includes(0) ? null : [first, within(second)];
}

function bounds() {
  const pick = (which) => [0, 1].map((axis) => which(anchor[axis], cursor[axis]));
  return [...pick(Math.min), ...pick(Math.max)];
}

// The row that stands for all the rest has no number, and so leaves the address open.
function address() {
  const [top, left, bottom, right] = bounds();
  const number = (row) => table().rows[row].dataset.row;
  return `${lettersOf(left)}${number(top) || number(top - 1)}:${lettersOf(right)}${number(bottom)}`;
}

function select(from, to) {
  [anchor, cursor] = [from && within(from), to && within(to)];
  for (const cell of table().querySelectorAll(".picked")) cell.classList.remove("picked", "cursor");
  if (!anchor) return;
  const [top, left, bottom, right] = bounds();
  for (const row of [0, ...range(top, bottom)]) {
    for (const column of [0, ...range(left, right)]) {
      if (row || column) cellAt([row, column]).classList.add("picked");
    }
  }
  cellAt(cursor).classList.add("cursor");
}

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

function finish() {
  if (String(anchor) !== String(cursor)) choose(address());
}

// ---- The pointer

function placeOf(element) {
  const cell = element?.closest?.("#preview :is(td, th)");
  return cell && [cell.parentElement.rowIndex, cell.cellIndex];
}

function startDrag(down) {
  const start = isPointable() && placeOf(down.target);
  if (!start || down.button) return;
  // A letter stands for its whole column, and a number for its whole row.
  const spread = (place) => place.map((at, axis) => (start[axis] ? at : Infinity));
  const from = down.shiftKey && anchor ? anchor : start;
  select(from, spread(start));
  let latest = down;
  const follow = () => {
    const place = placeOf(cellToward(latest));
    if (place) select(from, spread(place));
  };
  const over = new AbortController();
  const timer = setInterval(() => scrollToward(latest) && follow(), SCROLL_EVERY);
  const on = (type, act) => addEventListener(type, act, { signal: over.signal });
  on("mousemove", (event) => {
    latest = event;
    follow();
  });
  on("mouseup", () => {
    clearInterval(timer);
    over.abort();
    finish();
  });
}

function cellToward({ clientX, clientY }) {
  const { left, top } = frame().getBoundingClientRect();
  const corner = cellAt([0, 0]).getBoundingClientRect();
  const x = Math.min(Math.max(clientX, corner.right + 2), left + frame().clientWidth - 2);
  const y = Math.min(Math.max(clientY, corner.bottom + 2), top + frame().clientHeight - 2);
  return document.elementFromPoint(x, y);
}

function scrollToward({ clientX, clientY }) {
  const { left, top, right, bottom } = frame().getBoundingClientRect();
  const beyond = (at, low, high) => Math.min(at - low, 0) + Math.max(at - high, 0);
  const by = [beyond(clientX, left, right), beyond(clientY, top, bottom)];
  frame().scrollBy(...by);
  return by.some(Boolean);
}

// ---- The keyboard

function press(event) {
  if (!isPointable()) return;
  if (event.key === "Enter" && anchor) finish();
  if (event.key === "Escape") select(...(inUse ?? [null, null]));
  const step = STEPS[event.key];
  if (!step) return;
  event.preventDefault();
  const far = event.ctrlKey || event.metaKey ? Math.max(...last()) : 1;
  const to = cursor ? cursor.map((at, axis) => at + far * step[axis]) : [1, 1];
  select(event.shiftKey && anchor ? anchor : to, to);
  cellAt(cursor).scrollIntoView({ block: "nearest", inline: "nearest" });
  const [first] = address().split(":");
  announce(event.shiftKey ? address() : `${first}: ${cellAt(cursor).textContent}`);
}

// Calls chosen(address); null means the whole sheet.
export function listen(chosen) {
  choose = chosen;
  $("rows").addEventListener("mousedown", startDrag);
  $("rows").addEventListener("keydown", press);
  $("whole-sheet").addEventListener("click", () => {
    frame().focus({ preventScroll: true });
    choose(null);
  });
  $("taller").addEventListener("click", ({ target }) => {
    target.ariaPressed = String(target.ariaPressed !== "true");
    target.textContent = target.ariaPressed === "true" ? "Fewer rows" : "More rows";
  });
}
