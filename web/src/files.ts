// Files in and out.

import { LARGEST_SOURCE } from "./workspace";

/** The text of a file, or why it has none. */
export async function readText(file: File): Promise<{ text: string } | { why: string }> {
  if (file.size > LARGEST_SOURCE)
    return { why: `It is larger than ${LARGEST_SOURCE >> 20} MiB, so use the command.` };
  // This is "decode" of the WHATWG Encoding Standard, as in the command: UTF-8, unless a byte-order mark
  // says UTF-16. `file.text()` would not heed the mark.
  const reader = new FileReader();
  await new Promise((resolve) => {
    reader.onloadend = resolve;
    reader.readAsText(file, "utf-8");
  });
  const text = reader.result;
  if (typeof text !== "string") return { why: "It may be a folder, or have been moved." };
  if (text.includes("\0")) return { why: "It is not a text file; hint: save it as plain text, in UTF-8." };
  return { text: text.replace(/\r\n?/g, "\n") };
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
