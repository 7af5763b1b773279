// The controls, which show a tab's settings and report changes to them.
// Users' text enters the page here only as text, never as markup.

const boxes = new Map(
  [...document.querySelectorAll(".setting")].map((box) => [box.dataset.name, box]),
);

export const boxOf = (name) => boxes.get(name);
export const isShared = (name) => "shared" in boxes.get(name).dataset;
export const isFor = (view, name) => boxes.get(name).dataset.views.split(" ").includes(view);
export const namesOf = (...kinds) =>
  [...boxes.keys()].filter((name) => kinds.includes(boxes.get(name).dataset.control));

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
      } else if (target.type === "checkbox") {
        change(name, target.checked || null);
      } else if (box.dataset.control === "pairs") {
        const inputs = [...box.querySelectorAll("input")];
        const [key, text] = inputs.map(valueOf);
        if (key === null || text === null) return;
        for (const input of inputs) input.value = "";
        change(name, { ...current(name), [key]: text });
      } else if (many) {
        change(name, extended(listed(current(name)), valueOf(target)));
        target.value = "";
      } else if (valueOf(target) !== (current(name) ?? null) || target.matches("select, .other")) {
        if (target.matches("input")) delete target.dataset.shown; // 10-14 is shown again as 10
        change(name, valueOf(target));
      }
    });
    if (box.dataset.control === "columns") box.addEventListener("keydown", openRatherThanStep);
    box.addEventListener("click", ({ target }) => {
      if (target.matches(".pick")) box.querySelector("[type=file]").click();
      if (!target.matches(".chip")) return;
      const others = (items) => items.filter((_, index) => index !== Number(target.value));
      focus(name);
      if (box.dataset.control === "pairs") {
        change(name, Object.fromEntries(others(Object.entries(current(name)))));
      } else {
        const rest = others(listed(current(name)));
        change(name, rest.length ? rest : null);
      }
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

export function show(given, view) {
  for (const [name, box] of boxes) {
    const value = given[name] ?? null;
    const input = box.querySelector(`#set-${name}`);
    box.hidden = !isFor(view, name);
    box.classList.toggle("set", !box.hidden && value !== null);
    if (box.dataset.control === "file") {
      showChips(box, value ? [value.name] : []);
    } else if (box.dataset.control === "pairs") {
      showChips(box, Object.entries(value ?? {}).map((pair) => pair.join(": ")));
    } else if (box.dataset.control === "flag") {
      input.checked = value === true;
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
  boxOf("dist").querySelector("option").text = given.limits ? "As saved" : "Normal";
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

export function listed(value) {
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
