// The controls, which show a tab's settings and report changes to them.
// Users' text enters the page here only as text, never as markup.

const boxes = new Map(
  [...document.querySelectorAll(".setting")].map((box) => [box.dataset.name, box]),
);

export const boxOf = (name) => boxes.get(name);

// Calls change(name, value); null clears the setting.
export function listen(current, change) {
  for (const [name, box] of boxes) {
    const many = ["columns", "labels"].includes(box.dataset.control);
    box.addEventListener("change", ({ target }) => {
      if (target.type === "file") {
        if (target.files.length) change(name, target.files[0]);
        target.value = "";
      } else if (target.value === "other" && target.matches("select")) {
        box.querySelector(".other").hidden = false;
      } else if (many) {
        change(name, extended(listed(current(name)), valueOf(target)));
        target.value = "";
      } else {
        change(name, valueOf(target));
      }
    });
    if (box.dataset.control === "columns") box.addEventListener("keydown", openRatherThanStep);
    box.addEventListener("click", ({ target }) => {
      if (target.matches(".pick")) box.querySelector("[type=file]").click();
      if (!target.matches(".chip")) return;
      const rest = listed(current(name)).filter((_, index) => index !== Number(target.value));
      focus(name);
      change(name, rest.length ? rest : null);
    });
  }
}

// On a closed menu, a key would add the first column that it came to.
function openRatherThanStep(event) {
  if (!event.target.showPicker || !/^(Arrow\w+|Page\w+|Home|End|\S)$/.test(event.key)) return;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  event.target.showPicker();
}

export function show(state, view) {
  for (const [name, box] of boxes) {
    const value = state.given[name] ?? null;
    const input = box.querySelector(`#set-${name}`);
    box.hidden = !box.dataset.views.split(" ").includes(view);
    box.classList.toggle("set", !box.hidden && (value !== null || name in state.files));
    if (box.dataset.control === "file") {
      showChips(box, state.files[name] ? [state.files[name].name] : []);
    } else if (box.querySelector(".chips")) {
      showChips(box, value?.length === 0 ? ["None"] : listed(value));
      if (input.matches("select")) input.options[0].text = value ? "Add a column…" : "Automatic";
    } else if (input.matches("select")) {
      showInMenu(box, input, value);
    } else if (input.dataset.shown !== String(value)) {
      input.value = value ?? ""; // only on a change, so as not to undo what is being typed
      input.dataset.shown = String(value);
    }
  }
  boxOf("dist").querySelector("option").text = state.files.limits ? "As saved" : "Normal";
  for (const radio of document.getElementsByName("view")) radio.checked = radio.value === view;
  for (const summary of document.querySelectorAll("summary")) {
    const count = summary.parentElement.querySelectorAll(".set").length;
    if (count) summary.dataset.set = count;
    else delete summary.dataset.set;
  }
}

// Lists the file's own columns and sheets.
export function offer({ column, sheet }) {
  for (const box of boxes.values()) {
    const entries = { column, columns: column, sheet }[box.dataset.control];
    if (!entries || box.dataset.offered === JSON.stringify(entries)) continue;
    box.dataset.offered = JSON.stringify(entries);
    for (const option of box.querySelectorAll("option.added")) option.remove();
    for (const [value, text] of entries) addOption(box.querySelector("select"), value, text);
  }
}

export function focus(name) {
  const box = boxes.get(name);
  reveal(box);
  box.querySelector(`#set-${name}`).focus();
}

export function reveal(element) {
  for (const details of document.querySelectorAll("details")) {
    if (details.contains(element)) details.open = true;
  }
}

function valueOf(input) {
  const text = input.value.trim();
  if (!text) return null;
  return input.matches("select") ? JSON.parse(text) : text;
}

function listed(value) {
  return [value ?? []].flat();
}

function extended(items, item) {
  if (Array.isArray(item)) return item; // the menu's "None"
  if (item === null) return items.length ? items : null;
  return [...new Set([...items, item])];
}

function showInMenu(box, menu, value) {
  const wanted = value === null ? "" : JSON.stringify(value);
  const listedInMenu = [...menu.options].some((option) => option.value === wanted);
  const other = box.querySelector(".other");
  if (other) {
    const choosing = menu.value === "other" && menu.dataset.shown === wanted;
    menu.dataset.shown = wanted;
    if (choosing) return;
    if (listedInMenu && document.activeElement === other) menu.focus();
    other.hidden = listedInMenu;
    other.value = listedInMenu ? "" : value;
  } else if (!listedInMenu) {
    addOption(menu, value, String(value));
  }
  menu.value = other && !listedInMenu ? "other" : wanted;
}

function addOption(menu, value, text) {
  menu.append(Object.assign(new Option(text, JSON.stringify(value)), { className: "added" }));
}

function showChips(box, items) {
  const chips = box.querySelector(".chips");
  if (chips.dataset.shown === JSON.stringify(items)) return;
  chips.dataset.shown = JSON.stringify(items);
  chips.replaceChildren(
    ...items.map((item, value) =>
      Object.assign(document.createElement("button"), {
        type: "button",
        className: "chip",
        textContent: item,
        ariaLabel: `Remove ${item}`,
        value,
      }),
    ),
  );
}
