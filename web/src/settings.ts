// The fields of the page, as flags of the command.

import { byId } from "./dom";
import type { Flag, Kind, Task } from "./protocol";

/** The text of each field that is filled in, by its name. */
export type Settings = Record<string, string>;

const OF_THE_MODEL = ["target", "params", "scale", "init", "miss-rate"];
const OF_RUNS = [
  ...OF_THE_MODEL,
  "input",
  "runs",
  "seed",
  "time",
  "watch",
  "until",
  "at",
  "noise",
  "max-events",
];

const FIELDS: Record<Task["command"], string[]> = {
  list: OF_THE_MODEL,
  export: [...OF_THE_MODEL, "input"],
  simulate: OF_RUNS,
  steps: OF_RUNS,
  analyze: [...OF_THE_MODEL, "input", "time", "watch", "until"],
  prove: [...OF_THE_MODEL, "level", "claim", "assume", "ensure", "noise", "timeout"],
};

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

export function flagsFor(command: Task["command"], settings: Settings): Flag[] {
  const given = FIELDS[command].flatMap((name): Flag[] => {
    const value = settings[name];
    if (value === undefined) return [];
    const entries = LISTS.includes(name) ? value.split(",").map((entry) => entry.trim()) : [value];
    return entries.filter((entry) => entry !== "").map((entry) => [name, entry]);
  });
  // A file starts with one input, so a range for the runs is no part of it.
  const isSeveral = ([name, value]: Flag) => name === "input" && /\.\.|^[^=]*,/.test(value);
  return command === "export" ? given.filter((flag) => !isSeveral(flag)) : given;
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
