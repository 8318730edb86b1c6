// Files in and out.

import { Compiler } from "./compiler";
import { LARGEST_SOURCE } from "./workspace";

export interface Reading {
  /** Missing if the file cannot be opened. */
  text?: string;
  /** The warnings, or why there is no text. */
  messages: string[];
}

let decoder: Compiler | undefined;

export async function readText(file: File): Promise<Reading> {
  const refusal = (why: string): Reading => ({ messages: [`${file.name} cannot be opened. ${why}`] });
  if (file.size > LARGEST_SOURCE)
    return refusal(`It is larger than ${LARGEST_SOURCE >> 20} MiB, so use the command.`);
  const contents = await file.arrayBuffer().catch(() => undefined);
  if (!contents) return refusal("It may be a folder, or have been moved.");

  const reading: Reading = { messages: [] };
  const bytes = new Uint8Array(contents);
  decoder ??= new Compiler();
  const ending = await decoder.ask({ command: "decode", name: file.name, bytes }, (reply) => {
    if (reply.type === "decoded") reading.text = reply.text;
    if (reply.type === "warning" || reply.type === "error") reading.messages.push(inOneLine(reply.text));
  });
  return ending.type === "failed" ? refusal(ending.why) : reading;
}

/** Without the margin that a terminal has before a hint. */
function inOneLine(message: string): string {
  return message.replace(/\n[\s|=]*/g, "; ");
}

export function saveText(name: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  // The browser reads it after the click has returned.
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function onDrop(open: (file: File) => void): void {
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files") ?? false;
  addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", (event) => {
    document.body.classList.remove("dropping");
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    open(file);
  });
}
