// Ties the parts of the page together.

import { Address } from "./address";
import { Checker } from "./checker";
import { byId, notify } from "./dom";
import { loadDraft, saveDraft } from "./draft";
import { Editor } from "./editor";
import { FIRST_EXAMPLE } from "./examples";
import { onDrop, readText } from "./files";
import { Menu } from "./menu";
import { ReactionList } from "./reactions";
import { type Command, Results } from "./results";
import { readSetup, writeSetup } from "./settings";
import { fitsShelf, putAside, shelve } from "./shelf";
import { followTheme } from "./theme";
import type { Workspace } from "./workspace";

/** In milliseconds: the pause in typing after which the text is compiled. */
const TYPING_PAUSE = 150;

const first = loadDraft() ?? FIRST_EXAMPLE;
const menu = new Menu(workspace, open);
const reactions = new ReactionList((line) => pointAt(line, "reactions"));
const editor = new Editor(byId("editor"), first.source, {
  changed,
  pointed: (line) => pointAt(line, "editor"),
});
const checker = new Checker(editor, reactions);
const results = new Results(({ line, action }) => {
  litLine = undefined;
  editor.light(line, true);
  const isListed = reactions.light((reaction) => reaction.text === action, true);
  if (!isListed) reactions.light((reaction) => line !== null && reaction.line === line, true);
});
const address = new Address(workspace, open);
let litLine: number | null | undefined;
let typingTimer: number | undefined;
/** The text as it was last opened, of which the user has a copy elsewhere. */
let openedText: string | undefined;

function workspace(): Workspace {
  return { source: editor.text, ...readSetup() };
}

/** Only the other side scrolls. */
function pointAt(line: number | null, from: "editor" | "reactions"): void {
  if (line === litLine) return;
  litLine = line;
  const hasReactions = reactions.light(
    (reaction) => line !== null && reaction.line === line,
    from === "editor",
  );
  // The editor takes no change while it reports one.
  queueMicrotask(() => editor.light(hasReactions ? line : null, from === "reactions"));
}

function changed(): void {
  results.compareWith(workspace());
  pointAt(null, "editor");
  checker.stop();
  clearTimeout(typingTimer);
  typingTimer = setTimeout(() => void check(), TYPING_PAUSE);
  address.forgetLink();
}

/** Returns whether the page can be reloaded or closed with no loss. */
function save(): boolean {
  const current = workspace();
  shelve(current);
  const outlastsTab = fitsShelf(current) || current.source === openedText;
  return saveDraft(current) && outlastsTab;
}

async function check(): Promise<void> {
  clearTimeout(typingTimer);
  save();
  menu.showCurrent();
  await checker.check(workspace());
  litLine = undefined;
}

function open(other: Workspace): void {
  notify("");
  results.clear();
  putAside(workspace());
  editor.replace(other);
  openedText = editor.text;
  menu.fill();
  void check();
}

async function openFile(file: File): Promise<void> {
  const reading = await readText(file);
  if ("why" in reading) return notify(`${file.name} cannot be opened. ${reading.why}`);
  open({ source: reading.text, settings: { seed: "1" }, lent: {} });
  notify(`Opened ${file.name}. Undo brings the earlier text and settings back.`);
}

function run(command: Command): void {
  void results.run(command, workspace());
}

function listen(): void {
  const [form, picker] = [byId<HTMLFormElement>("settings"), byId<HTMLInputElement>("file")];
  form.onsubmit = (event) => {
    event.preventDefault();
    run({ command: "simulate" });
  };
  addEventListener("input", ({ target }) => {
    if ((target as HTMLInputElement).form === form) changed();
  });
  byId("prove").onclick = () => run({ command: "prove" });
  byId("analyze").onclick = () => run({ command: "analyze" });
  byId("download").onclick = () =>
    run({ command: "export", format: byId<HTMLSelectElement>("format").value });
  byId("stop").onclick = () => results.stop();
  byId("share").onclick = () => void address.share();
  byId("dismiss").onclick = () => notify("");
  byId("open").onclick = () => picker.click();
  picker.onchange = () => {
    if (picker.files?.[0]) void openFile(picker.files[0]).then(() => (picker.value = ""));
  };
  onDrop((file) => void openFile(file));
  addEventListener("hashchange", () => void address.openLink());
  addEventListener("beforeunload", (event) => {
    if (!save()) event.preventDefault();
  });
  addEventListener("pagehide", save);
  addEventListener("keydown", (event) => editor.hearUndo(event));
  addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
    if (key === "Enter" && (ctrlKey || metaKey)) run({ command: "simulate" });
    if (key === "Escape") results.stop();
  });
}

followTheme(byId("theme"));
writeSetup(first);
menu.fill();
listen();
void check();
void address.openLink();
