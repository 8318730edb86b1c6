// The user's latest works, which outlast their tabs. Each has a key of its own, since tabs write with no lock.

import { isExample, isSame, toWorkspace, type Workspace } from "./workspace";

export interface Shelved extends Workspace {
  key: string;
  /** In milliseconds since 1970. */
  time: number;
}

const PREFIX = "pp2crn work ";
const MOST_WORKS = 20;
/** In characters of JSON. A full shelf then fits a browser's storage, so no large work pushes the small ones out. */
const LARGEST_WORK = 200_000;

/** Where the work in the editor goes. */
let ownKey = freshKey();

/** The works other than the one in the editor, with the latest first. */
export function earlierWorks(): Shelved[] {
  const works: Shelved[] = [];
  try {
    for (const key of Object.keys(localStorage)) {
      const work = key.startsWith(PREFIX) && key !== ownKey ? load(key) : undefined;
      if (work) works.push(work);
    }
  } catch {
    // Storage may be forbidden.
  }
  return works.sort((one, other) => other.time - one.time);
}

export function fitsShelf(workspace: Workspace): boolean {
  return JSON.stringify(workspace).length <= LARGEST_WORK;
}

/** Is called as the work changes, since a tab that is closed or crashes may get no time to save. */
export function shelve(workspace: Workspace): void {
  if (workspace.source.trim() === "" || !fitsShelf(workspace)) return;
  const earlier = earlierWorks();
  try {
    if (isExample(workspace) || earlier.some((work) => isSame(work, workspace)))
      return localStorage.removeItem(ownKey);
    for (const { key } of earlier.slice(MOST_WORKS - 1)) localStorage.removeItem(key);
    localStorage.setItem(ownKey, JSON.stringify({ ...workspace, time: Date.now() }));
  } catch {
    // Storage may be forbidden, which the draft has warned of.
  }
}

/** Leaves the work on the shelf for good, before another takes its place in the editor. */
export function putAside(workspace: Workspace): void {
  shelve(workspace);
  ownKey = freshKey();
}

function freshKey(): string {
  return PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-");
}

function load(key: string): Shelved | undefined {
  try {
    const saved = JSON.parse(localStorage.getItem(key) ?? "") as { time: unknown };
    return { ...toWorkspace(saved), key, time: Number(saved.time) };
  } catch {
    // Another tab may just have removed the work.
    return undefined;
  }
}
