// Run by node.exe: the official client starts the entry in a config, and prints what it is told.
import { readFileSync } from 'node:fs';

import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';

const entry = JSON.parse(readFileSync(process.argv[2], 'utf8')).mcpServers.getbased;
const client = new Client({ name: 'tests', version: '1' });

await client.connect(new StdioClientTransport({ ...entry, stderr: 'ignore' }));
const { tools } = await client.listTools();
const result = await client.callTool({ name: 'getbased_lab_context', arguments: {} });
await client.close();
console.log(JSON.stringify({ platform: process.platform, tools, result }));
