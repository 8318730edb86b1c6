// Work as the fragment of an address.

import { LARGEST_SOURCE, toWorkspace, type Workspace } from "./workspace";

/** Names the form of what follows it: JSON, deflated, in base64 for addresses. */
const PREFIX = "#1:";
/** Browsers refuse an address of about twice this. */
const LONGEST_LINK = 1 << 20;

export async function toFragment(workspace: Workspace): Promise<string> {
  const json = new Blob([JSON.stringify(workspace)]);
  if (json.size > LARGEST_SOURCE) throw new Error("too large to be opened again");
  const packed = json.stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  if (base64.length > LONGEST_LINK) throw new Error("too long");
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Fails for a link that is cut short, altered or far too large. */
export async function fromFragment(fragment: string): Promise<Workspace> {
  if (!fragment.startsWith(PREFIX)) throw new Error("unknown form");
  const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  let length = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      length += chunk.length;
      if (length > LARGEST_SOURCE) throw new Error("too large");
      stream.enqueue(chunk);
    },
  });
  const unpacked = new Blob([bytes])
    .stream()
    .pipeThrough(new DecompressionStream("deflate"))
    .pipeThrough(limit);
  return toWorkspace(await new Response(unpacked).json());
}
