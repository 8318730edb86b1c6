// Keeps the work in the tab's storage, for a reload.

import { toWorkspace, type Workspace } from "./workspace";

const DRAFT = "pp2crn draft";

export function saveDraft(workspace: Workspace): void {
  try {
    sessionStorage.setItem(DRAFT, JSON.stringify(workspace));
  } catch {
    // Storage may be full or forbidden. The editor still has the text.
  }
}

export function loadDraft(): Workspace | undefined {
  try {
    return toWorkspace(JSON.parse(sessionStorage.getItem(DRAFT) ?? ""));
  } catch {
    return undefined;
  }
}
