// Calls to the server. Addresses are relative, and so carry the key.

import { namesOf } from "./controls.js";

const GONE = 410;
const UNREACHABLE =
  "grouprange isn't answering. If it was stopped, run grouprange serve again, and open the" +
  " address that it prints.";

// A failure whose message is for the user.
export class Refusal extends Error {}

// The tab keeps each file, so that it can send it again once the server has let it go.
export function keep(file) {
  if (file.size > Number(document.body.dataset.maxBytes)) {
    throw new Refusal(`${file.name} is too large. ${document.body.dataset.tooLarge}`);
  }
  return { name: file.name, file, ticket: null };
}

export async function example(name) {
  return new File([await (await checked(await call(`examples/${name}`))).blob()], name);
}

// How many charts of the file's screening are done, and the total; null for other work.
export async function progress({ ticket }) {
  return ticket && (await checked(await call(`progress/${ticket}`))).json();
}

// `want` is "subject", "answer", a picture's name or a download's.
export async function ask(want, { data, given, view, narrow }, signal) {
  const attached = namesOf("file").flatMap((name) => (given[name] ? [[name, given[name]]] : []));
  const files = [data, ...attached.map(([, kept]) => kept)];
  const attempt = async () => {
    for (const kept of files) kept.ticket ??= await upload(kept, signal);
    const tickets = Object.fromEntries(attached.map(([name, kept]) => [name, kept.ticket]));
    const job = { want, view, narrow, ticket: data.ticket, given: { ...given, ...tickets } };
    return call("jobs", { method: "POST", body: JSON.stringify(job), signal });
  };
  const response = await attempt();
  if (response.status !== GONE) return checked(response);
  for (const kept of files) if (kept.file) kept.ticket = null;
  return checked(await attempt());
}

async function upload(kept, signal) {
  const body = await kept.file.arrayBuffer().catch(() => {
    throw new Refusal(`${kept.name} can't be read: it is a folder, or has changed. Choose it again.`);
  });
  kept.file = new File([body], kept.name); // a copy, which outlives changes on the disk
  const address = `uploads?${new URLSearchParams({ name: kept.name })}`;
  const response = await call(address, { method: "POST", body: kept.file, signal });
  return (await (await checked(response)).json()).ticket;
}

async function call(address, options = {}) {
  try {
    return await fetch(address, options);
  } catch (error) {
    throw options.signal?.aborted ? error : new Refusal(UNREACHABLE);
  }
}

async function checked(response) {
  if (!response.ok) throw new Refusal(await response.text());
  return response;
}
