// One request at a time to a worker. Ending the worker is what stops long work.

import address from "../compiled/pp2crn_web_bg.wasm?url";
import type { Message, Reply, Request } from "./protocol";
// Each stop starts a new worker, which must not need the network.
import InlineWorker from "./worker?worker&inline";

export type Ending = { type: "done" | "stopped" } | { type: "failed"; why: string };

let module: Promise<WebAssembly.Module> | undefined;

/** It does not stream, since some servers give the file the wrong type. */
async function download(): Promise<WebAssembly.Module> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(response.statusText);
  return WebAssembly.compile(await response.arrayBuffer());
}

export class Compiler {
  private worker = new InlineWorker();
  private end: ((ending: Ending) => void) | undefined;

  /** It stops whatever was asked before. */
  ask(request: Request, hear: (reply: Reply) => void): Promise<Ending> {
    this.stop();
    const worker = this.worker;
    return new Promise((resolve) => {
      const end = (ending: Ending) => {
        if (this.end === end) this.end = undefined;
        resolve(ending);
      };
      const failToLoad = () => {
        module = undefined;
        if (this.end === end) this.restart();
        end({
          type: "failed",
          why: "The compiler could not be loaded. Check the connection, and try again.",
        });
      };
      this.end = end;
      worker.onerror = failToLoad;
      worker.onmessage = ({ data }: MessageEvent<Message>) => {
        if (data.type !== "done" && data.type !== "failed") return hear(data);
        if (data.type === "failed" || data.isSpent) this.restart();
        end(data);
      };
      module ??= download();
      module.then((module) => worker.postMessage({ module, request }), failToLoad);
    });
  }

  stop(): void {
    if (!this.end) return;
    this.restart();
    this.end({ type: "stopped" });
  }

  private restart(): void {
    this.worker.onmessage = null;
    this.worker.terminate();
    this.worker = new InlineWorker();
  }
}
