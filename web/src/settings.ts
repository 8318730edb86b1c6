// The fields of the page, as flags of the command.

import { byId } from "./dom";
import type { Flag, Kind } from "./protocol";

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

function quoted(word: string): string {
  return /^[\w.,:=+/@%-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** The same work in a shell. A file is to be saved under the name that it shows. */
export function commandLine(command: string, kind: Kind, source: string, flags: Flag[]): string {
  const subject = kind === "decide" || kind === "compute" ? [`--${kind}`, source.trim()] : [`source.${kind}`];
  const words = flags.flatMap(([name, value]) => [name === "params" ? "-D" : `--${name}`, value]);
  return ["pp2crn", command, ...subject, ...words].map(quoted).join(" ");
}
