// The user's latest works, which outlast the tab. All tabs share them, and each only adds, so none overwrites another.

import { isExample, isSame, toWorkspace, type Workspace } from "./workspace";

export interface Shelved extends Workspace {
  /** In milliseconds since 1970. */
  time: number;
}

const SHELF = "pp2crn shelf";
const MOST_WORKS = 20;
/** In characters of JSON. A full shelf then fits a browser's storage, so no large work pushes the small ones out. */
const LARGEST_WORK = 200_000;

/** The latest comes first. */
export function loadShelf(): Shelved[] {
  try {
    const saved = JSON.parse(localStorage.getItem(SHELF) ?? "[]") as { time: unknown }[];
    return saved.map((work) => ({ ...toWorkspace(work), time: Number(work.time) }));
  } catch {
    return [];
  }
}

export function fitsShelf(workspace: Workspace): boolean {
  return JSON.stringify(workspace).length <= LARGEST_WORK;
}

/** For work that is about to be replaced or left. */
export function shelve(workspace: Workspace): void {
  if (workspace.source.trim() === "" || isExample(workspace)) return;
  if (!fitsShelf(workspace)) return;
  const shelf = loadShelf();
  if (shelf.some((work) => isSame(work, workspace))) return;
  shelf.unshift({ ...workspace, time: Date.now() });
  try {
    localStorage.setItem(SHELF, JSON.stringify(shelf.slice(0, MOST_WORKS)));
  } catch {
    // Storage may be forbidden, which the draft has warned of.
  }
}
