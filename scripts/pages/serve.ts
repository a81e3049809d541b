// Serves a fixed set of files to this machine alone.

import { createServer } from "node:http";
import type { AddressInfo } from "node:net";

/** What is served at one path. */
export interface Served {
  readonly type: string;
  readonly body: string;
}

/** A server that is listening. */
export interface PageServer {
  readonly url: string;
  close(): Promise<void>;
}

const HOST = "127.0.0.1";
const HEADERS = {
  "cache-control": "no-store",
  "x-content-type-options": "nosniff",
  "content-security-policy": "default-src 'self' blob: data:; style-src 'self' 'unsafe-inline'; " +
    "script-src 'self' 'wasm-unsafe-eval' blob:; frame-ancestors 'none'",
};

/** Serves `files`, by path, on loopback. Port 0 is any free one. */
export async function servePages(
  files: ReadonlyMap<string, Served>,
  port: number,
): Promise<PageServer> {
  const server = createServer((request, response) => {
    // Another site can point its own name at this address, and would then be let in.
    const isLocal = /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(request.headers.host ?? "");
    const file = files.get(request.url!.split("?")[0]);
    const status = !isLocal ? 403 : request.method !== "GET" ? 405 : file ? 200 : 404;
    const { type, body } = status === 200 ? file! : { type: "text/plain", body: `${status}\n` };
    response.writeHead(status, { ...HEADERS, "content-type": `${type}; charset=utf-8` }).end(body);
  });
  await new Promise<void>((resolve, reject) => {
    server.once("error", (cause: NodeJS.ErrnoException) => {
      const reason = cause.code === "EADDRINUSE" ? "it is in use" : cause.message;
      reject(new Error(`Cannot listen on port ${port}: ${reason}. Choose another with --port.`));
    });
    server.listen(port, HOST, resolve);
  });
  return {
    url: `http://${HOST}:${(server.address() as AddressInfo).port}/`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
