// What a user has written: a text and its settings.

import { EXAMPLES } from "./examples";
import type { Settings, Setup } from "./settings";

export interface Workspace extends Setup {
  source: string;
}

/** In bytes, for a file and for what a link unpacks to. */
export const LARGEST_SOURCE = 16 << 20;

export function isSame(one: Workspace, other: Workspace): boolean {
  const names = Object.keys({ ...one.settings, ...other.settings });
  return one.source === other.source && names.every((name) => one.settings[name] === other.settings[name]);
}

/** Whether the menu can bring it back as it is. */
export function isExample(workspace: Workspace): boolean {
  return EXAMPLES.some((example) => isSame(example, workspace));
}

/** Reads saved JSON, and fails if that holds no work. */
export function toWorkspace(value: unknown): Workspace {
  const { source, settings, lent } = value as { source: unknown; settings: object; lent?: object };
  if (typeof source !== "string") throw new Error("no source");
  // Links and drafts of release 3 do not say what is lent, so only an unedited example tells.
  const example = EXAMPLES.find((example) => example.source === source);
  return { source, settings: textsOf(settings), lent: textsOf(lent ?? example?.lent ?? {}) };
}

function textsOf(fields: object): Settings {
  const entries = Object.entries(fields).filter(
    (entry): entry is [string, string] => typeof entry[1] === "string",
  );
  return Object.fromEntries(entries);
}
