// Files in and out.

import { LARGEST_SOURCE } from "./workspace";

/** As the command does: UTF-16 by its mark, UTF-8, what an XML declaration names, or else Windows-1252. */
export async function readText(file: File): Promise<string> {
  if (file.size > LARGEST_SOURCE)
    throw new Error(`it is larger than ${LARGEST_SOURCE >> 20} MiB, so use the command`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const text = decode(bytes);
  if (text.includes("\0")) throw new Error("it is not a text file");
  return text;
}

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0))
    return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    const legacy = new TextDecoder("windows-1252").decode(bytes);
    const declared = /^<\?xml[^>]*encoding=["']([\w-]+)/.exec(legacy)?.[1];
    return declared ? new TextDecoder(declared).decode(bytes) : legacy;
  }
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
