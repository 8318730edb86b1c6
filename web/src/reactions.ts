// The list of reactions beside the source.

import { byId, counted, make, rounded, showText } from "./dom";
import type { Listing, Reaction } from "./protocol";

const MOVES: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 15,
  PageUp: -15,
  End: Infinity,
  Home: -Infinity,
};

export class ReactionList {
  private list = byId("reactions");
  private reactions: Reaction[] = [];
  private rows: HTMLElement[] = [];
  private selected = -1;

  /** `pointed` hears the line of the reaction that the pointer or the keys have come to. */
  constructor(private pointed: (line: number | null) => void) {
    this.list.addEventListener("mousemove", ({ target }) =>
      this.select(this.rows.indexOf((target as Element).closest("li") as HTMLElement)),
    );
    this.list.addEventListener("mouseleave", () => this.select(-1));
    this.list.addEventListener("keydown", (event) => {
      const move = MOVES[event.key];
      if (move === undefined) return;
      event.preventDefault();
      this.select(Math.max(0, Math.min(this.selected + move, this.rows.length - 1)));
      this.reveal(this.rows[this.selected]);
    });
  }

  show({ reactions, species, count, target }: Listing): void {
    this.fill(reactions);
    const size = `${species.toLocaleString("en")} species, ${counted(count, "reaction")}`;
    byId("size").textContent = target ? `${size}, for the target ${target}.` : `${size}.`;
    const omitted = `This network is too large to list. These are its first ${counted(reactions.length, "reaction")}.`;
    showText("omitted", count > reactions.length ? omitted : "");
  }

  /** The reactions are those of an earlier text, so they go. */
  clear(why: string): void {
    this.fill([]);
    byId("size").textContent = why;
    showText("omitted", "");
  }

  /** It returns whether any is lit. */
  light(isLit: (reaction: Reaction) => boolean, shouldShow: boolean): boolean {
    const lit = this.reactions.map(isLit);
    this.rows.forEach((row, position) => row.classList.toggle("lit", lit[position]));
    if (shouldShow) this.reveal(this.rows[lit.indexOf(true)]);
    return lit.includes(true);
  }

  private fill(reactions: Reaction[]): void {
    this.reactions = reactions;
    this.rows = reactions.map(row);
    this.selected = -1;
    this.list.replaceChildren(...this.rows);
    this.list.removeAttribute("aria-activedescendant");
  }

  private select(position: number): void {
    if (position === this.selected) return;
    this.rows[this.selected]?.setAttribute("aria-selected", "false");
    this.rows[position]?.setAttribute("aria-selected", "true");
    this.list.setAttribute("aria-activedescendant", this.rows[position]?.id ?? "");
    this.selected = position;
    this.pointed(this.reactions[position]?.line ?? null);
  }

  /** It scrolls the list alone, and never the page. */
  private reveal(row: HTMLElement | undefined): void {
    if (!row) return;
    const { scrollTop, clientHeight } = this.list;
    const isInSight =
      row.offsetTop >= scrollTop && row.offsetTop + row.offsetHeight <= scrollTop + clientHeight;
    if (!isInSight) this.list.scrollTop = row.offsetTop - clientHeight / 3;
  }
}

function row({ text, rate, line }: Reaction, position: number): HTMLElement {
  const row = Object.assign(document.createElement("li"), { id: `reaction-${position}`, role: "option" });
  row.append(make("span", "line", line === null ? "" : String(line)), make("span", "text", text));
  if (rate !== null && rate !== 1) row.append(make("span", "rate", `k = ${rounded(rate)}`));
  return row;
}
