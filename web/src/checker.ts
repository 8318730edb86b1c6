// Compiles the text as it is typed, and shows its kind, its reactions and its mistakes.

import { Compiler } from "./compiler";
import { byId, showText } from "./dom";
import type { Editor } from "./editor";
import type { Problem, Request } from "./protocol";
import type { ReactionList } from "./reactions";
import { flagsOf } from "./settings";
import type { Workspace } from "./workspace";

/** In milliseconds: how long the reactions of the earlier text may stay while the newer is compiled. */
const PATIENCE = 400;

export class Checker {
  private compiler = new Compiler();

  constructor(
    private editor: Editor,
    private reactions: ReactionList,
  ) {}

  async check({ source, settings }: Workspace): Promise<void> {
    const problems: Problem[] = [];
    let noun = "";
    const slowTimer = setTimeout(() => {
      this.reactions.clear("Compiling…");
      this.show("", []);
    }, PATIENCE);
    const request: Request = { command: "list", source, flags: flagsOf(settings) };
    const ending = await this.compiler.ask(request, (reply) => {
      if (reply.type === "opened") noun = reply.noun;
      if (reply.type === "error" || reply.type === "warning") problems.push(reply);
      if (reply.type !== "listing") return;
      clearTimeout(slowTimer);
      this.reactions.show(reply);
    });
    clearTimeout(slowTimer);
    if (ending.type === "stopped") return;
    if (ending.type === "failed") problems.push({ type: "error", text: ending.why, marks: [] });
    this.show(noun, problems);
  }

  stop(): void {
    this.compiler.stop();
  }

  private show(noun: string, problems: Problem[]): void {
    const hasError = problems.some(({ type }) => type === "error");
    if (hasError) this.reactions.clear("Not compiled");
    byId("kind").textContent = noun;
    this.editor.mark(problems);
    showText("problems", problems.map(({ text }) => text).join("\n\n"));
    byId("problems").classList.toggle("has-error", hasError);
  }
}
