// The fields of the page, as flags of the command.

import { byId } from "./dom";
import type { Flag } from "./protocol";

/** The text of each field that is filled in, by its name. */
export type Settings = Record<string, string>;

export interface Setup {
  settings: Settings;
  /** The settings that an example has brought. Each goes with the example's text, unless the user has changed it. */
  lent: Settings;
}

/** The command takes a flag for each of their entries. */
const LISTS = ["params", "init", "at"];

let lent: Settings = {};

function controls(): (HTMLInputElement | HTMLSelectElement)[] {
  const all = [...byId<HTMLFormElement>("settings").elements];
  return all.filter((control) => control instanceof HTMLInputElement || control instanceof HTMLSelectElement);
}

export function readSetup(): Setup {
  const entries = controls().map(({ name, value }): [string, string] => [name, value.trim()]);
  return { settings: Object.fromEntries(entries.filter(([, value]) => value !== "")), lent };
}

/** A setting in effect is never left out of sight. */
export function writeSetup(setup: Setup): void {
  lent = setup.lent;
  for (const control of controls()) control.value = setup.settings[control.name] ?? "";
  const more = byId<HTMLDetailsElement>("more");
  more.open = controls().some((control) => control.value !== "" && more.contains(control));
}

export function withoutLent({ settings, lent }: Setup): Setup {
  const own = Object.entries(settings).filter(([name, value]) => lent[name] !== value);
  return { settings: Object.fromEntries(own), lent: {} };
}

/** The compiler picks those that a button takes. */
export function flagsOf(settings: Settings): Flag[] {
  return Object.entries(settings).flatMap(([name, value]): Flag[] => {
    const entries = LISTS.includes(name) ? value.split(",").map((entry) => entry.trim()) : [value];
    return entries.filter((entry) => entry !== "").map((entry) => [name, entry]);
  });
}
