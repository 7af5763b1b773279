// What is drawn or written after the answer, or only when it is asked for.
// ask(want, signal) is a request about the answer that is on the page.

import { announce, attempt, messageOf } from "./feedback.js";

const $ = (id) => document.getElementById(id);
const PAUSE = 100; // milliseconds, in which the answer is painted

async function draw(place, ask, signal) {
  const image = place.querySelector("img");
  if (!image.hidden) return;
  image.src = await (await ask(place.dataset.picture, signal)).text();
  image.hidden = false;
}

export function drawOpened(details, ask) {
  attempt(details.querySelector("img"), "Drawing…", (signal) => draw(details, ask, signal));
}

// The histogram follows the answer, which needn't wait for it, unless a change comes first.
export function drawNext(place, ask, isCurrent) {
  const start = () => {
    if (!place.isConnected || !isCurrent()) return;
    draw(place, ask).catch((error) => (place.textContent = messageOf(error)));
  };
  setTimeout(start, PAUSE);
}

export function download(button, ask, fileName) {
  attempt(button.closest("#answer > *"), "Preparing the download…", async (signal) => {
    const { download: want, name = fileName } = button.dataset;
    save(await (await ask(want, signal)).blob(), name);
  });
}

export function save(blob, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export async function copyCommand(button) {
  getSelection().selectAllChildren($("command"));
  await navigator.clipboard.writeText($("command").textContent);
  button.textContent = "Copied";
  announce("Copied");
}
