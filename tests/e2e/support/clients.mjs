// The two official MCP clients, each starting getbased-mcp in a sandbox and closed with it.
// Both take `{ revision, env, command, args }`, and give the connected client.
import { closeSync, openSync } from 'node:fs';

import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { Client as SdkClient } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport as SdkTransport } from '@modelcontextprotocol/sdk/client/stdio.js';

import { MCP } from './paths.mjs';
import { assertNoSanitizerReport } from './program.mjs';
import { LEGACY, MODERN } from './session.mjs';

const CLIENT_INFO = { name: 'tests', version: '1' };
let started = 0;

// stderr goes to a file, not a pipe, because a client may start more than one process.
function serverParameters(sandbox, client, { command = MCP, args = [], env }) {
	const log = sandbox.write(`.client-${++started}.stderr`, '');
	const stderr = openSync(log, 'a');
	const protocolErrors = [];
	client.onerror = (error) => protocolErrors.push(error);
	sandbox.beforeRemoval(async () => {
		await client.close();
		closeSync(stderr);
		assertNoSanitizerReport(sandbox.read(log));
		if (protocolErrors.length > 0) throw protocolErrors[0];
	});
	return { command, args, stderr, cwd: sandbox.home, env: sandbox.environment(env) };
}

// @modelcontextprotocol/client 2.x, pinned to one revision so that no fallback can hide a fault.
export async function connectClient(sandbox, { revision = MODERN, ...server } = {}) {
	const client = new Client(
		CLIENT_INFO,
		revision === MODERN
			? { versionNegotiation: { mode: { pin: MODERN } } }
			: { supportedProtocolVersions: [revision] },
	);
	await client.connect(new StdioClientTransport(serverParameters(sandbox, client, server)));
	return client;
}

// @modelcontextprotocol/sdk 1.x, which knows the four revisions that open with `initialize`.
export async function connectSdk(sandbox, { revision = LEGACY[0], ...server } = {}) {
	const client = new SdkClient(CLIENT_INFO);
	const transport = new SdkTransport(serverParameters(sandbox, client, server));
	// It has no option for the revision that it asks for, and accepts any of the four in reply.
	const send = transport.send.bind(transport);
	transport.send = (message) => {
		if (message.method === 'initialize') message.params.protocolVersion = revision;
		return send(message);
	};
	await client.connect(transport);
	return client;
}
