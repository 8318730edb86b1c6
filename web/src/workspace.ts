// What a user has written, kept in the address for sharing and in the tab's storage for a reload.

import { EXAMPLES } from "./examples";
import type { Settings, Setup } from "./settings";

export interface Workspace extends Setup {
  source: string;
}

/** Names the form of what follows it: JSON, deflated, in base64 for addresses. */
const PREFIX = "#1:";
const DRAFT = "pp2crn draft";
/** In bytes, for a file and for what a link unpacks to. */
export const LARGEST_SOURCE = 16 << 20;
/** Browsers refuse an address of about twice this. */
const LONGEST_LINK = 1 << 20;

export function isSame(one: Workspace, other: Workspace): boolean {
  const names = Object.keys({ ...one.settings, ...other.settings });
  return one.source === other.source && names.every((name) => one.settings[name] === other.settings[name]);
}

export async function toFragment(workspace: Workspace): Promise<string> {
  const packed = new Blob([JSON.stringify(workspace)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  if (base64.length > LONGEST_LINK) throw new Error("too long");
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** It fails for a link that is cut short, altered or far too large. */
export async function fromFragment(fragment: string): Promise<Workspace> {
  if (!fragment.startsWith(PREFIX)) throw new Error("unknown form");
  const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  let length = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      length += chunk.length;
      if (length > LARGEST_SOURCE) throw new Error("too large");
      stream.enqueue(chunk);
    },
  });
  const unpacked = new Blob([bytes])
    .stream()
    .pipeThrough(new DecompressionStream("deflate"))
    .pipeThrough(limit);
  return checked(await new Response(unpacked).json());
}

function checked(value: unknown): Workspace {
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

export function saveDraft(workspace: Workspace): void {
  try {
    sessionStorage.setItem(DRAFT, JSON.stringify(workspace));
  } catch {
    // Storage may be full or forbidden. The editor still has the text.
  }
}

export function loadDraft(): Workspace | undefined {
  try {
    return checked(JSON.parse(sessionStorage.getItem(DRAFT) ?? ""));
  } catch {
    return undefined;
  }
}
