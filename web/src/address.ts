// The address bar: puts the work there, takes work from there, and never leaves older work in it.

import { notify } from "./dom";
import { fromFragment, toFragment } from "./link";
import { isSame, type Workspace } from "./workspace";

export class Address {
  constructor(
    private current: () => Workspace,
    private open: (workspace: Workspace) => void,
  ) {}

  async share(): Promise<void> {
    const shared = this.current();
    const fragment = await toFragment(shared).catch(() => undefined);
    if (!fragment) return notify("This text is too long for a link. Share it as a file.");
    if (!isSame(shared, this.current())) return this.share();
    history.replaceState(null, "", fragment);
    notify("The address now holds your text and settings.");
    try {
      await navigator.clipboard.writeText(location.href);
    } catch {
      // The address bar has the link all the same.
      return;
    }
    if (location.hash === fragment)
      notify("The address now holds your text and settings, and has been copied.");
  }

  async openLink(): Promise<void> {
    notify("");
    const fragment = location.hash;
    if (fragment === "") return;
    const linked = await fromFragment(fragment).catch(() => undefined);
    if (!linked)
      return notify("This link is broken, perhaps because it was cut short. The text here is unchanged.");
    // After a reload the draft has the same, and undo would have nothing to bring back.
    if (isSame(linked, this.current())) return;
    this.open(linked);
    history.replaceState(null, "", fragment);
    warnOfLostSettings(linked, this.current());
  }

  /** For when the work changes. A link would hide the newer work after a reload. */
  forgetLink(): void {
    if (location.hash === "") return;
    history.replaceState(null, "", location.pathname + location.search);
    notify("");
  }
}

/** A later release may have more fields, or more targets. */
function warnOfLostSettings(linked: Workspace, shown: Workspace): void {
  const lost: string[] = [];
  for (const [name, value] of Object.entries(linked.settings)) {
    if (value.trim() !== "" && !Object.hasOwn(shown.settings, name)) lost.push(`${name} = ${value}`);
  }
  if (lost.length > 0)
    notify(`This page lacks some of the link's settings, and runs without them: ${lost.join(", ")}.`);
}
