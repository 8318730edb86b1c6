// Runs a command, and shows what it finds.

import { Compiler } from "./compiler";
import { byId, showText } from "./dom";
import { saveText } from "./files";
import { LivePlot } from "./live";
import type { Reply, Report, Request, RunStep, Task } from "./protocol";
import { flagsOf } from "./settings";
import { showCommand } from "./shell";
import { Status, type Tone } from "./status";
import { type Step, Stepper, stepsOfRun, stepsOfTrace } from "./stepper";
import { isSame, type Workspace } from "./workspace";

const VERDICTS: Record<Report["verdict"], [string, Tone]> = {
  done: ["Done", "good"],
  proved: ["Proved", "good"],
  refuted: ["Refuted", "bad"],
  undecided: ["Undecided", "doubt"],
  reported: ["Done", "good"],
};
const WORKING = { simulate: "Simulating", prove: "Proving", analyze: "Analyzing", export: "Writing" };
/** A longer text would make the page slow. */
const LONGEST_TEXT = 200_000;

export type Command = Task & { command: keyof typeof WORKING };

export class Results {
  private compiler = new Compiler();
  private stepCompiler: Compiler | undefined;
  private live = new LivePlot();
  private status = new Status();
  private stepper: Stepper;
  /** The text and the settings that the result is of. */
  private subject: Workspace | undefined;
  /** Counts the commands, so that an earlier one cannot write over a later one. */
  private started = 0;

  constructor(stepped: (step: Step) => void) {
    this.stepper = new Stepper((step) => {
      if (this.status.isCurrent) stepped(step);
    });
  }

  async run(task: Command, subject: Workspace): Promise<void> {
    const { source, settings } = subject;
    const seed = settings.seed ?? String(crypto.getRandomValues(new Uint32Array(1))[0]);
    const request: Request = { ...task, source, flags: flagsOf({ ...settings, seed }) };
    this.clear();
    this.subject = subject;
    const own = this.started;
    byId("welcome").hidden = true;
    byId<HTMLButtonElement>("stop").disabled = false;
    this.status.showState(`${WORKING[task.command]}…`, "");

    const ending = await this.compiler.ask(request, (reply) => this.hear(reply, request));
    if (own !== this.started) return;
    byId<HTMLButtonElement>("stop").disabled = true;
    byId("progress").textContent = "";
    const hasReport = !byId("report").hidden;
    if (ending.type === "stopped" && !hasReport) this.status.showState("Stopped", "doubt");
    if (ending.type === "failed" && hasReport) addWarning(ending.why);
    else if (ending.type === "failed") this.showFailure(ending.why);
  }

  stop(): void {
    this.compiler.stop();
  }

  /** Stops the work, and takes its results away. */
  clear(): void {
    this.started += 1;
    this.stop();
    this.subject = undefined;
    this.status.clear();
    this.live.clear();
    this.stepper.start(undefined);
    for (const id of ["warnings", "report"]) showText(id, "");
    for (const id of ["plot", "shell"]) byId(id).hidden = true;
    byId("progress").textContent = "";
    byId("welcome").hidden = false;
    byId<HTMLButtonElement>("stop").disabled = true;
  }

  /** Marks the result while the page holds other work than it is of. A long run goes on meanwhile. */
  compareWith(workspace: Workspace): void {
    if (this.subject) this.status.setCurrent(isSame(this.subject, workspace));
  }

  private hear(reply: Reply, request: Request): void {
    switch (reply.type) {
      case "opened":
        return showCommand(request, reply);
      case "warning":
        return addWarning(reply.text);
      case "error":
        return this.showFailure(reply.text);
      case "progress":
        byId("progress").textContent = reply.text;
        return;
      case "moment":
        return this.live.add(reply);
      case "report":
        return this.showReport(reply, request);
      case "plot":
        // As an image it can run no script.
        Object.assign(byId("plot"), {
          src: `data:image/svg+xml,${encodeURIComponent(reply.text)}`,
          hidden: false,
        });
        return this.live.clear();
      case "file":
        if (request.command === "export") saveText(`network.${request.format}`, reply.text);
        return this.status.showVerdict("Written", "good");
    }
  }

  private showReport({ verdict, text, needsSolver, trace, steps }: Report, request: Request): void {
    this.status.showVerdict(...VERDICTS[verdict]);
    showText("report", shortened(text));
    if (needsSolver)
      byId("shell-note").textContent =
        "This proof may need Z3, which does not run in a browser. With Z3 installed, run:";
    byId("result").classList.toggle("has-trace", trace !== null);
    if (trace) this.stepper.start(stepsOfTrace(trace));
    if (steps !== null)
      this.stepper.start(stepsOfRun(steps, (first, most) => this.fetchSteps(request, first, most)));
  }

  private showFailure(text: string): void {
    this.status.showVerdict("Error", "bad");
    showText("report", text);
  }

  private async fetchSteps({ source, flags }: Request, first: number, most: number): Promise<RunStep[]> {
    let steps: RunStep[] = [];
    this.stepCompiler ??= new Compiler();
    await this.stepCompiler.ask({ command: "steps", source, flags, first, most }, (reply) => {
      if (reply.type === "steps") steps = reply.steps;
    });
    return steps;
  }
}

function shortened(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}\n… The command prints the rest.` : text;
}

function addWarning(text: string): void {
  showText("warnings", [byId("warnings").textContent, text].filter(Boolean).join("\n\n"));
}
