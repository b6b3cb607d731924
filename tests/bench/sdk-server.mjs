// The yardstick: getbased_section as one would write it on the official TypeScript SDK.
import { McpServer } from '@modelcontextprotocol/sdk/server/mcp.js';
import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { createDecipheriv } from 'node:crypto';
import { z } from 'zod';

const { GETBASED_GATEWAY, GETBASED_TOKEN, GETBASED_AGENT_CONTEXT_KEY } = process.env;
const key = Buffer.from(GETBASED_AGENT_CONTEXT_KEY.replace('gbctx_v1_', ''), 'base64url');

async function fetchContext() {
	const headers = { Authorization: `Bearer ${GETBASED_TOKEN}` };
	const response = await fetch(`${GETBASED_GATEWAY}/api/context`, { headers });
	if (!response.ok) throw new Error(`The relay answered ${response.status}`);
	const { context, profileId } = await response.json();
	const { iv, ciphertext } = JSON.parse(context).encryptedContext;

	const sealed = Buffer.from(ciphertext, 'base64');
	const decipher = createDecipheriv('aes-256-gcm', key, Buffer.from(iv, 'base64'));
	decipher.setAAD(Buffer.from(`getbased-agent-context-v2:${profileId}`));
	decipher.setAuthTag(sealed.subarray(-16));
	return Buffer.concat([decipher.update(sealed.subarray(0, -16)), decipher.final()]).toString();
}

const server = new McpServer({ name: 'yardstick', version: '1.0.0' });
server.registerTool(
	'getbased_section',
	{ description: 'One section of the context.', inputSchema: { section: z.string() } },
	async ({ section }) => {
		const context = await fetchContext();
		const start = context.indexOf(`\n[section:${section}`);
		const end = context.indexOf('\n[/section:', start);
		if (start < 0 || end < 0) throw new Error('No such section');
		return { content: [{ type: 'text', text: context.slice(start + 1, end) }] };
	},
);
await server.connect(new StdioServerTransport());
