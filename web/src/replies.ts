// What the compiler calls while it works.

export function now(): number {
  return performance.now();
}

export function reply(json: string): void {
  self.postMessage(JSON.parse(json));
}

export function panic(cause: string): never {
  throw new Error(cause);
}
