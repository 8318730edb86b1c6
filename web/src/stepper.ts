// Goes through a run or a counterexample, one step at a time.

import { byId, make, rounded } from "./dom";
import type { RunStep, Trace } from "./protocol";

export interface Step {
  /** Where in the run it is. */
  place: string;
  action: string;
  line: number | null;
  /** The molecules and registers afterwards, each with the classes that style it. */
  chips: { text: string; style: string }[];
}

/** Steps from 0, which is the start, to `last`. */
export interface Steps {
  last: number;
  at(position: number): Promise<Step | undefined>;
}

const STEPS_PER_PAGE = 200;

export function stepsOfTrace({ start, steps, loop }: Trace): Steps {
  const all = [{ line: null, action: "the start", state: start }, ...steps, ...loop];
  const at = (position: number): Step | undefined => {
    const step = all[position];
    if (!step) return undefined;
    const isImported = "file" in step && step.file !== undefined;
    const before = position > 0 ? partsOf(all[position - 1]?.state ?? "") : undefined;
    const chips = partsOf(step.state).map((text) => ({
      text,
      style: before?.includes(text) === false ? "changed" : "",
    }));
    const notes = [
      `Step ${position} of ${all.length - 1}`,
      position > steps.length && "in the loop",
      step.line !== null && `line ${step.line}${isImported ? ` of ${step.file}` : ""}`,
    ];
    return {
      place: notes.filter(Boolean).join(", "),
      action: step.action,
      line: isImported ? null : step.line,
      chips,
    };
  };
  return { last: all.length - 1, at: (position) => Promise.resolve(at(position)) };
}

/** Of `2 Y + N`, or of `x=4 y=3, output false`. */
function partsOf(state: string): string[] {
  return state.split(/ \+ |, |(?<==\d+) /).filter((part) => part !== "");
}

/** The run is made again from its seed for each page of steps. */
export function stepsOfRun(last: number, fetch: (first: number, most: number) => Promise<RunStep[]>): Steps {
  let page = { first: -1, steps: Promise.resolve<RunStep[]>([]) };
  const at = async (position: number): Promise<Step | undefined> => {
    const first = position - (position % STEPS_PER_PAGE);
    if (first !== page.first) page = { first, steps: fetch(first, STEPS_PER_PAGE) };
    const step = (await page.steps)[position - first];
    return step && describe(step, `Step ${position} of ${last}`);
  };
  return { last, at };
}

function describe({ time, output, action, line, molecules, values, omitted }: RunStep, count: string): Step {
  const ofValues = values.map(([name, value]) => ({ text: `${name} = ${rounded(value)}`, style: "value" }));
  const ofOutput = output === null ? [] : [{ text: `output ${output}`, style: `value votes-${output}` }];
  const ofMolecules = molecules.map(({ name, count, vote, hasChanged }) => ({
    text: `${count} ${name}`,
    style: `${vote === null ? "" : `votes-${vote}`} ${hasChanged ? "changed" : ""}`,
  }));
  const ofRest = omitted === 0 ? [] : [{ text: `and ${omitted} more`, style: "muted" }];
  const place = `${count}, time ${rounded(time)}${line === null ? "" : `, line ${line}`}`;
  return { place, action, line, chips: [...ofOutput, ...ofValues, ...ofMolecules, ...ofRest] };
}

export class Stepper {
  private slider = byId<HTMLInputElement>("position");
  private steps: Steps | undefined;

  constructor(private reached: (step: Step) => void) {
    const move = (by: number) => {
      this.slider.valueAsNumber += by;
      void this.show();
    };
    byId("back").onclick = () => move(-1);
    byId("next").onclick = () => move(1);
    this.slider.oninput = () => void this.show();
  }

  start(steps: Steps | undefined): void {
    this.steps = steps;
    byId("stepper").hidden = !steps;
    Object.assign(this.slider, { max: String(steps?.last ?? 0), value: "0" });
    for (const id of ["place", "action", "molecules"]) byId(id).replaceChildren();
    void this.show();
  }

  private async show(): Promise<void> {
    const [steps, position] = [this.steps, this.slider.valueAsNumber];
    const step = await steps?.at(position);
    if (steps !== this.steps || position !== this.slider.valueAsNumber) return;
    byId("place").textContent = step ? `${step.place}:` : "This step could not be worked out.";
    byId("action").textContent = step?.action ?? "";
    byId("molecules").replaceChildren(
      ...(step?.chips ?? []).map(({ text, style }) => make("li", style, text)),
    );
    if (step) this.reached(step);
  }
}
