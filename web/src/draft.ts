// Keeps the work in the tab's storage, for a reload.

import { byId } from "./dom";
import { isExample, toWorkspace, type Workspace } from "./workspace";

const DRAFT = "pp2crn draft";

/** Returns whether a reload would lose nothing, and shows a warning otherwise. */
export function saveDraft(workspace: Workspace): boolean {
  let isSafe = true;
  try {
    sessionStorage.setItem(DRAFT, JSON.stringify(workspace));
  } catch {
    // Storage may be full or forbidden.
    isSafe = isExample(workspace);
  }
  byId("unsaved").hidden = isSafe;
  return isSafe;
}

export function loadDraft(): Workspace | undefined {
  try {
    return toWorkspace(JSON.parse(sessionStorage.getItem(DRAFT) ?? ""));
  } catch {
    return undefined;
  }
}
