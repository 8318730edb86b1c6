// The menu of the user's earlier work and of the examples.

import { byId } from "./dom";
import { EXAMPLES } from "./examples";
import { earlierWorks, type Shelved } from "./shelf";
import { isSame, type Workspace } from "./workspace";

/** In characters. */
const LONGEST_LABEL = 40;

export class Menu {
  private select = byId<HTMLSelectElement>("examples");
  /** What each option opens, by its position. The heading opens nothing. */
  private works: (Workspace | undefined)[] = [];

  constructor(
    private current: () => Workspace,
    picked: (workspace: Workspace) => void,
  ) {
    this.select.onchange = () => {
      const work = this.works[this.select.selectedIndex];
      if (work) picked(work);
    };
    // Another tab has changed the shelf.
    addEventListener("storage", () => this.fill());
  }

  fill(): void {
    this.select.replaceChildren(Object.assign(new Option("Examples…", ""), { disabled: true }));
    this.works = [undefined];
    for (const work of earlierWorks()) this.add("Your earlier work", labelOf(work), work);
    for (const example of EXAMPLES) this.add(example.group, example.title, example);
    this.showCurrent();
  }

  /** An example keeps its title under other settings. */
  showCurrent(): void {
    const current = this.current();
    const example = EXAMPLES.find(({ source }) => source === current.source);
    const shown = this.works.find((work) => work && isSame(work, current)) ?? example;
    this.select.selectedIndex = this.works.indexOf(shown);
  }

  private add(group: string, label: string, work: Workspace): void {
    if (this.select.lastElementChild?.getAttribute("label") !== group)
      this.select.append(Object.assign(document.createElement("optgroup"), { label: group }));
    this.select.lastElementChild?.append(new Option(label));
    this.works.push(work);
  }
}

function labelOf({ source, time }: Shelved): string {
  const date = new Date(time).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  const opening = source.trim().split(/\s+/, LONGEST_LABEL).join(" ");
  const characters = [...opening];
  const ellipsis = characters.length > LONGEST_LABEL ? "…" : "";
  return `${characters.slice(0, LONGEST_LABEL).join("")}${ellipsis} (${date})`;
}
