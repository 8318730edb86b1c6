// Runs the compiler off the page's thread.

import start, { serve } from "../compiled/pp2crn_web";
import type { Message, Request } from "./protocol";

/** In bytes. A module never gives memory back, so a worker that holds more is replaced. */
const MOST_KEPT_MEMORY = 200 << 20;
const OUT_OF_MEMORY =
  "The browser has run out of memory for this. Try a smaller input or target, or use the command, which can take more.";
const OUT_OF_STACK = "This is nested too deeply for a browser. The command may still take it.";

async function answer(module: WebAssembly.Module, request: Request): Promise<Message> {
  try {
    const { memory } = await start({ module_or_path: module });
    serve(JSON.stringify(request));
    return { type: "done", isSpent: memory.buffer.byteLength > MOST_KEPT_MEMORY };
  } catch (failure) {
    return { type: "failed", why: explain(failure) };
  }
}

/** Rust stops with a trap, and no word, only when it cannot allocate. */
function explain(failure: unknown): string {
  const text = String(failure);
  if (/stack|recursion|out of bounds/i.test(text)) return OUT_OF_STACK;
  if (failure instanceof WebAssembly.RuntimeError || /memory|alloc|capacity overflow/i.test(text))
    return OUT_OF_MEMORY;
  return `pp2crn has failed, which is a fault of its own. ${text}`;
}

self.onmessage = ({ data }: MessageEvent<{ module: WebAssembly.Module; request: Request }>) => {
  void answer(data.module, data.request).then((ending) => self.postMessage(ending));
};
