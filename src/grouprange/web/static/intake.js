// The ways that files reach the page: chosen, dropped or pasted.

import { showError, whileBusy } from "./feedback.js";

export const PASTED = "pasted.txt";

const $ = (id) => document.getElementById(id);
const OPENING = 1000; // bytes, in which a limits file names its format

// Calls take(data, settings): a file of data or null, and the files that are for a setting.
export function listen(take, refuse) {
  async function sortOut(files, place) {
    const setting = place?.closest?.("[data-control=file]")?.dataset.name;
    const [data, settings] = [[], {}];
    for (const file of files) {
      const name = (await holdsLimits(file)) ? "limits" : setting;
      if (name && !settings[name]) settings[name] = file;
      else data.push(file);
    }
    if (data.length > 1) refuse("Drop one file of data at a time. Each can have a tab of its own.");
    else take(data[0] ?? null, settings);
  }

  function takeCells(text) {
    if (text.trim()) take(new File([text], PASTED), {});
    else showError($("cells"), { text: "There are no cells here yet. Paste some first." });
  }

  $("choose").addEventListener("click", () => $("file").click());
  $("use-cells").addEventListener("click", () => takeCells($("cells").value));
  $("file").addEventListener("change", ({ target }) => {
    if (target.files.length) receiving(sortOut([...target.files]));
    target.value = "";
  });

  addEventListener("paste", (event) => {
    const { target, clipboardData } = event;
    if (target.matches?.("input")) return;
    const text = clipboardData.getData("text/plain");
    if (target === $("cells") && $("cells").value) return; // it is being edited
    if (text.trim().includes("\n") || text.includes("\t")) {
      event.preventDefault();
      takeCells(text);
    } else if (clipboardData.files.length) {
      receiving(sortOut([...clipboardData.files]));
    }
  });

  for (const type of ["dragover", "dragleave", "drop"]) {
    addEventListener(type, (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dragging", type === "dragover");
      const { files } = event.dataTransfer;
      if (type === "drop" && files.length) receiving(sortOut([...files], event.target));
    });
  }
}

const receiving = (sorting) => whileBusy("Opening…", () => sorting);

async function holdsLimits(file) {
  const opening = await file.slice(0, OPENING).text().catch(() => "");
  return /^\s*\{/.test(opening) && /"format"\s*:\s*"grouprange-limits"/.test(opening);
}
