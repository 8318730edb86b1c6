// Runs a command, and shows what it finds.

import { Compiler } from "./compiler";
import { byId, showText } from "./dom";
import { saveText } from "./files";
import { LivePlot } from "./live";
import type { Reply, Report, Request, RunStep, Task } from "./protocol";
import { flagsOf } from "./settings";
import { showCommand } from "./shell";
import { type Step, Stepper, stepsOfRun, stepsOfTrace } from "./stepper";
import type { Workspace } from "./workspace";

type Tone = "" | "good" | "bad" | "doubt";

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
  private stepper: Stepper;
  /** Counts the commands, so that an earlier one cannot write over a later one. */
  private started = 0;

  constructor(stepped: (step: Step) => void) {
    this.stepper = new Stepper(stepped);
  }

  async run(task: Command, { source, settings }: Workspace): Promise<void> {
    const seed = settings.seed ?? String(crypto.getRandomValues(new Uint32Array(1))[0]);
    const request: Request = { ...task, source, flags: flagsOf({ ...settings, seed }) };
    this.clear();
    const own = this.started;
    byId("welcome").hidden = true;
    byId<HTMLButtonElement>("stop").disabled = false;
    showStatus(`${WORKING[task.command]}…`, "");

    const ending = await this.compiler.ask(request, (reply) => this.hear(reply, request));
    if (own !== this.started) return;
    byId<HTMLButtonElement>("stop").disabled = true;
    byId("progress").textContent = "";
    const hasReport = !byId("report").hidden;
    if (ending.type === "stopped" && !hasReport) showStatus("Stopped", "doubt");
    if (ending.type === "failed" && hasReport) addWarning(ending.why);
    else if (ending.type === "failed") showFailure(ending.why);
  }

  stop(): void {
    this.compiler.stop();
  }

  /** Stops the work, and takes its results away. */
  clear(): void {
    this.started += 1;
    this.stop();
    this.live.clear();
    this.stepper.start(undefined);
    for (const id of ["warnings", "report"]) showText(id, "");
    for (const id of ["status", "plot", "shell"]) byId(id).hidden = true;
    byId("progress").textContent = "";
    byId("welcome").hidden = false;
    byId<HTMLButtonElement>("stop").disabled = true;
  }

  /** Its lines are those of a text that has changed. */
  endSteps(): void {
    this.stepper.start(undefined);
  }

  private hear(reply: Reply, request: Request): void {
    switch (reply.type) {
      case "opened":
        return showCommand(request, reply);
      case "warning":
        return addWarning(reply.text);
      case "error":
        return showFailure(reply.text);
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
        return showStatus("Written", "good");
    }
  }

  private showReport({ verdict, text, needsSolver, trace, steps }: Report, request: Request): void {
    showStatus(...VERDICTS[verdict]);
    showText("report", shortened(text));
    if (needsSolver)
      byId("shell-note").textContent =
        "This proof may need Z3, which does not run in a browser. With Z3 installed, run:";
    byId("result").classList.toggle("has-trace", trace !== null);
    if (trace) this.stepper.start(stepsOfTrace(trace));
    if (steps !== null)
      this.stepper.start(stepsOfRun(steps, (first, most) => this.fetchSteps(request, first, most)));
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

function showStatus(text: string, tone: Tone): void {
  byId("status").hidden = false;
  Object.assign(byId("verdict"), { textContent: text, className: tone });
}

function showFailure(text: string): void {
  showStatus("Error", "bad");
  showText("report", text);
}

function addWarning(text: string): void {
  showText("warnings", [byId("warnings").textContent, text].filter(Boolean).join("\n\n"));
}
