import { CopyBox } from "@/components/copy-box";
import { Section } from "@/components/page";

export function McpHint() {
  return (
    <Section
      title="Connect an MCP client"
      about={
        <>
          An AI tool that speaks the Model Context Protocol can search and read what a key may read. Give it this
          address, and the key in the <code className="font-mono whitespace-nowrap">x-api-key</code> header.
        </>
      }
    >
      <CopyBox label="MCP address" value={`${location.origin}/api/v1/mcp`} />
    </Section>
  );
}
