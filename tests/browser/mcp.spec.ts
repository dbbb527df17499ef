import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { Account } from "./support/account";
import { expect, test } from "./support/fixtures";
import { visaPage } from "./support/pages";

interface Found {
  results: { quote: string; link: string; ids: Record<string, string> }[];
}

test("the official MCP client reads what its key may read, and nothing else", async ({ request, server, site }) => {
  const account = new Account(request);
  await account.setUp(server);
  const [project_id, other] = [await account.project(), await account.project({ name: "Southport" })];
  const source_id = await account.source({ project_id, url: site.serve("/visa", visaPage({ fee: 80 })) });
  const hidden = await account.source({
    project_id: other,
    url: site.serve("/southport", visaPage({ country: "Southport", fee: 45 })),
  });
  const { key } = await account.call<{ key: string }>("POST", "/api-keys", { name: "MCP", project_ids: [project_id] });

  async function connect(apiKey: string) {
    const client = new Client({ name: "test", version: "1" });
    const requestInit = { headers: { "x-api-key": apiKey } };
    await client.connect(new StreamableHTTPClientTransport(new URL("/api/v1/mcp", server.url), { requestInit }));
    return client;
  }
  const client = await connect(key);
  const call = (name: string, given: Record<string, string>) => client.callTool({ name, arguments: given });
  const read = async (...args: Parameters<typeof call>) => ((await call(...args)).structuredContent as Found).results;

  const { tools } = await client.listTools();
  expect(tools.map(({ name }) => name)).toEqual(expect.arrayContaining(["search", "read_facts"]));
  expect(tools.filter(({ annotations }) => !annotations?.readOnlyHint)).toEqual([]);

  const found = await read("search", { query: "visa fee" });
  expect(found[0]?.quote).toContain("80 EUR");
  expect(found[0]?.link).toContain(`${server.url}/cited/revisions/`);
  expect(new Set(found.map(({ ids }) => ids.source_id))).toEqual(new Set([source_id]));
  expect((await read("read_facts", { source_id, about: "processing time" }))[0]?.quote).toContain("15 days");

  expect(await call("read_facts", { source_id: hidden })).toMatchObject({ isError: true });
  expect(await call("check_source", { source_id })).toMatchObject({ isError: true });
  await client.close();
  await expect(connect(`${key}x`)).rejects.toMatchObject({ code: 401 });
});
