// The word that heads a result, and whether the result is still that of the text and settings in the page.

import { byId } from "./dom";

export type Tone = "" | "good" | "bad" | "doubt";

export class Status {
  private word = "";
  private tone: Tone = "";
  private isVerdict = false;
  isCurrent = true;

  /** For work that goes on or was stopped, which stays so whatever the text becomes. */
  showState(word: string, tone: Tone): void {
    this.show(word, tone, false);
  }

  showVerdict(word: string, tone: Tone): void {
    this.show(word, tone, true);
  }

  setCurrent(isCurrent: boolean): void {
    if (isCurrent === this.isCurrent) return;
    this.isCurrent = isCurrent;
    this.draw();
  }

  clear(): void {
    this.isCurrent = true;
    this.showState("", "");
  }

  private show(word: string, tone: Tone, isVerdict: boolean): void {
    this.word = word;
    this.tone = tone;
    this.isVerdict = isVerdict;
    this.draw();
  }

  private draw(): void {
    const isWithdrawn = this.isVerdict && !this.isCurrent;
    byId("status").hidden = this.word === "";
    byId("verdict").textContent = isWithdrawn ? "Out of date" : this.word;
    byId("verdict").className = isWithdrawn ? "doubt" : this.tone;
    byId("outdated").hidden = this.isCurrent;
    byId("result").classList.toggle("outdated", !this.isCurrent);
  }
}
