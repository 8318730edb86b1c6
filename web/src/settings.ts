// The fields of the page, as flags of the command.

import { byId } from "./dom";
import type { Flag } from "./protocol";

/** The text of each field that is filled in, by its name. */
export type Settings = Record<string, string>;

/** The command takes a flag for each of their entries. */
const LISTS = ["params", "init", "at"];

function controls(): (HTMLInputElement | HTMLSelectElement)[] {
  const all = [...byId<HTMLFormElement>("settings").elements];
  return all.filter((control) => control instanceof HTMLInputElement || control instanceof HTMLSelectElement);
}

export function readSettings(): Settings {
  const entries = controls().map(({ name, value }): [string, string] => [name, value.trim()]);
  return Object.fromEntries(entries.filter(([, value]) => value !== ""));
}

/** A setting in effect is never left out of sight. */
export function writeSettings(settings: Settings): void {
  for (const control of controls()) control.value = settings[control.name] ?? "";
  const more = byId<HTMLDetailsElement>("more");
  more.open = controls().some((control) => control.value !== "" && more.contains(control));
}

/** The compiler picks those that a button takes. */
export function flagsOf(settings: Settings): Flag[] {
  return Object.entries(settings).flatMap(([name, value]): Flag[] => {
    const entries = LISTS.includes(name) ? value.split(",").map((entry) => entry.trim()) : [value];
    return entries.filter((entry) => entry !== "").map((entry) => [name, entry]);
  });
}
