import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";

interface Reply {
  status?: number;
  type?: string;
  /** The reply waits for this. */
  after?: Promise<unknown>;
  body: string;
}

type Content = string | Reply | ((request: IncomingMessage) => string | Reply);

const NOT_FOUND: Reply = { status: 404, body: "<h1>Not found</h1>" };

/** A website on loopback, whose pages a test changes as it goes. */
export class Site {
  private readonly pages = new Map<string, Content>();
  private readonly server = createServer((request, response) => {
    const content = this.pages.get(request.url ?? "") ?? NOT_FOUND;
    const reply = typeof content === "function" ? content(request) : content;
    const {
      status = 200,
      type = "text/html; charset=utf-8",
      body,
      after = Promise.resolve(),
    } = typeof reply === "string" ? { body: reply } : reply;
    request.resume();
    void after.then(() => response.writeHead(status, { "content-type": type }).end(body));
  });

  async start() {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
  }

  /** Publishes or replaces a page, and gives its address. */
  serve(path: string, content: Content): string {
    this.pages.set(path, content);
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}${path}`;
  }

  remove(path: string) {
    this.pages.delete(path);
  }

  stop() {
    this.server.closeAllConnections();
    this.server.close();
  }
}
