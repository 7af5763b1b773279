// The chart's points answer the pointer and the keyboard. The picture is the report's own; a ring
// and a card are laid over it. Users' text enters the page here only as text.

import { listed } from "./controls.js";
import { announce } from "./feedback.js";

const $ = (id) => document.getElementById(id);
const made = (tag, properties) => Object.assign(document.createElement(tag), properties);

let chart = null; // as points.py describes it
let at = null; // the index of the point whose card is showing
let actedOn = null; // the label of the point that the keyboard returns to, after a change

const isHeld = () => $("point").classList.contains("held");

// A card that is being filled in outlives an answer that arrives meanwhile.
export function across(replaceAnswer, given) {
  const wasHeld = $("point") && isHeld() && actedOn === null;
  const held = wasHeld && { label: chart.points[at].label, cause: $("cause").value };
  const hadFocus = wasHeld && $("point").contains(document.activeElement);
  replaceAnswer();
  chart = $("chart") && JSON.parse($("chart").dataset.points);
  at = null;
  if (!hadFocus || indexOf(held.label) < 0) return;
  visit(indexOf(held.label));
  hold(given);
  $("cause").value = held.cause;
}

const indexOf = (label) => chart?.points.findIndex((point) => point.label === label) ?? -1;

// After a change that came from a point, its chart gets the focus back. True if the chart has it.
export function refocus() {
  const index = indexOf(actedOn);
  actedOn = null;
  if (index < 0) return at !== null;
  $("picture").focus({ preventScroll: true });
  visit(index);
  return true;
}

function visit(index) {
  const point = chart.points[(at = index)];
  for (const ring of $("chart").querySelectorAll(".ring")) ring.remove();
  for (const y of point.y) {
    const ring = made("span", { className: "ring" });
    ring.style.left = `${100 * point.x}%`;
    ring.style.top = `${100 * y}%`;
    $("picture").after(ring);
  }
  $("point-name").textContent = point.name;
  const facts = point.facts.map(([name, text]) => [
    made("dt", { textContent: name }),
    made("dd", { textContent: text }),
  ]);
  $("point").querySelector("dl").replaceChildren(...facts.flat());
  const onLeft = point.x < 0.5;
  $("point").style.left = onLeft ? `${100 * point.x}%` : "";
  $("point").style.right = onLeft ? "" : `${100 * (1 - point.x)}%`;
  $("point").classList.remove("held");
  $("point").hidden = false;
}

function leave() {
  for (const ring of $("chart").querySelectorAll(".ring")) ring.remove();
  $("point").hidden = true;
  $("point").classList.remove("held");
  at = null;
}

function hold(given) {
  const { label, may_start: mayStart } = chart.points[at];
  const isStart = startsOf(given).includes(label);
  $("point").classList.add("held");
  $("cause").value = given.causes?.[label] ?? "";
  $("point-exclude").textContent = chart.exclude.includes(label) ? "Include again" : "Exclude";
  $("point-stage").textContent = isStart ? "Join to the stage before" : "Start a stage here";
  $("point-stage").hidden = !isStart && !mayStart;
  $("cause").focus();
}

// What was typed as "7, 12" is two labels, unless it is one.
function startsOf(given) {
  const split = (item) => (indexOf(item) >= 0 ? item : item.split(",").map((part) => part.trim()));
  return listed(given.stage_at).map(String).flatMap(split);
}

// The settings that a button of the card changes. Each keeps the cause that was typed.
function settingsFor(button, given) {
  const { label } = chart.points[at];
  const toggled = (labels) => {
    const next = labels.includes(label) ? labels.filter((it) => it !== label) : [...labels, label];
    return next.length ? next : null;
  };
  const { [label]: _, ...others } = given.causes ?? {};
  const cause = $("cause").value.trim();
  const causes = cause ? { ...others, [label]: cause } : others;
  if (button === $("point-exclude")) return { causes, exclude: toggled(chart.exclude) };
  if (button === $("point-stage")) return { causes, stage_at: toggled(startsOf(given)) };
  return { causes };
}

function nearest({ clientX }) {
  const { left, width } = $("picture").getBoundingClientRect();
  const distances = chart.points.map((point) => Math.abs(point.x - (clientX - left) / width));
  return distances.indexOf(Math.min(...distances));
}

function stepped(key) {
  const { points } = chart;
  const signal = (found) => (found < 0 ? at : found);
  return {
    ArrowRight: () => Math.min((at ?? -1) + 1, points.length - 1),
    ArrowLeft: () => Math.max((at ?? points.length) - 1, 0),
    Home: () => 0,
    End: () => points.length - 1,
    PageDown: () => signal(points.findIndex((point, i) => point.signals && i > (at ?? -1))),
    PageUp: () => signal(points.findLastIndex((point, i) => point.signals && i < (at ?? Infinity))),
  }[key]?.();
}

// Calls change(settings). current() gives the settings in force.
export function listen(current, change) {
  const on = (type, selector, act) =>
    $("answer").addEventListener(type, (event) => {
      if (chart?.points.length && event.target.closest(selector)) act(event);
    });

  on("mousemove", "#picture", (event) => isHeld() || visit(nearest(event)));
  on("mouseout", "#picture", () => isHeld() || leave());
  on("click", "#picture", (event) => {
    visit(nearest(event));
    hold(current());
  });
  on("keydown", "#picture", (event) => {
    const index = event.altKey ? null : stepped(event.key); // Alt and Left is the browser's Back
    if (Number.isInteger(index)) {
      visit(index);
      announce($("point-facts").innerText);
    } else if (event.key === "Enter" && at !== null) {
      hold(current());
    } else {
      return;
    }
    event.preventDefault();
  });
  on("keydown", "#chart", ({ key }) => {
    if (key !== "Escape") return;
    const index = isHeld() ? at : null;
    $("picture").focus({ preventScroll: true });
    if (index === null) leave();
    else visit(index);
  });
  on("focusout", "#chart", ({ relatedTarget }) => {
    // A cause that is half typed stays, as when one looks it up in another window.
    if (!$("point")) return; // the answer is being replaced
    const isTyping = isHeld() && $("cause").value;
    if (!isTyping && document.hasFocus() && !$("chart").contains(relatedTarget)) leave();
  });
  on("mousedown", "#point button", (event) => event.preventDefault()); // Safari would blur the card
  on("submit", "#point", (event) => {
    event.preventDefault();
    actedOn = chart.points[at].label;
    change(settingsFor(event.submitter, current()));
  });
}
