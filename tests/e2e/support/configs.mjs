// What the tests of `connect` share: the clients as their own manuals describe them, parsers that
// are not ours, and setup codes as the app writes them.
import assert from 'node:assert/strict';
import { existsSync, lstatSync, readFileSync, readdirSync } from 'node:fs';

import JSON5 from 'json5';
import * as jsonc from 'jsonc-parser';
import * as toml from 'smol-toml';
import YAML from 'yaml';

import { assertNoSecret } from './fixture.mjs';
import { MCP } from './paths.mjs';
import { startRelay } from './relay.mjs';
import { ENV_FILE, Sandbox, envFileText } from './sandbox.mjs';

function parseJsonc(text, allowTrailingComma) {
	const errors = [];
	const data = jsonc.parse(text, errors, { allowTrailingComma, allowEmptyContent: true });
	assert.deepEqual(errors, [], text);
	return data;
}

const PARSERS = {
	json: JSON.parse,
	'commented json': (text) => parseJsonc(text, false),
	jsonc: (text) => parseJsonc(text, true),
	json5: JSON5.parse,
	toml: (text) => toml.parse(text, { integersAsBigInt: 'asNeeded' }),
	yaml: (text) => YAML.parse(text, { merge: true }),
};

const client = (file, format, parent, more) => ({ file, format, parent: parent.split('.'), ...more });

export const CLIENTS = {
	'claude-code': client('.claude.json', 'json', 'mcpServers', { type: 'stdio' }),
	'claude-desktop': client('.config/Claude/claude_desktop_config.json', 'json', 'mcpServers'),
	cline: client('.cline/data/settings/cline_mcp_settings.json', 'json', 'mcpServers', { cap: 8000 }),
	codex: client('.codex/config.toml', 'toml', 'mcp_servers', { cap: 30000 }),
	cursor: client('.cursor/mcp.json', 'jsonc', 'mcpServers', { type: 'stdio' }),
	gemini: client('.gemini/settings.json', 'commented json', 'mcpServers'),
	hermes: client('.hermes/config.yaml', 'yaml', 'mcp_servers'),
	openclaw: client('.openclaw/openclaw.json', 'json5', 'mcp.servers', { cap: 16000 }),
	opencode: client('.config/opencode/opencode.json', 'jsonc', 'mcp', { type: 'local' }),
	vscode: client('.config/Code/User/mcp.json', 'jsonc', 'servers', { type: 'stdio' }),
	windsurf: client('.codeium/windsurf/mcp_config.json', 'json', 'mcpServers'),
	zed: client('.config/zed/settings.json', 'jsonc', 'context_servers'),
};

// A config's data as plain objects; a file with none gives {}.
export function parseConfig(name, text) {
	const bare = text.replace(/^\uFEFF/, '');
	return structuredClone((bare.trim() && PARSERS[CLIENTS[name].format](bare)) || {});
}

export function entryIn(name, text) {
	return CLIENTS[name].parent.reduce((data, key) => data?.[key], parseConfig(name, text))?.getbased;
}

// Checks that `after` is the data of `before` with our entry, and gives the entry.
export function assertOnlyEntryAdded(name, before, after) {
	const entry = entryIn(name, after);
	const expected = parseConfig(name, before);
	CLIENTS[name].parent.reduce((data, key) => (data[key] ??= {}), expected).getbased = entry;
	assert.deepEqual(parseConfig(name, after), expected);
	assert.deepEqual([entry.command, entry.args ?? []].flat(), [MCP, 'serve']);
	return entry;
}

export function setupCode(relay, fields) {
	const payload = {
		version: 1,
		token: relay.token,
		contextKey: relay.keyText,
		gateway: relay.url,
		client: 'cursor',
		createdAt: '2026-12-14T08:30:00.000Z',
		...fields,
	};
	return `gbsetup_v1_${Buffer.from(JSON.stringify(payload)).toString('base64url')}`;
}

// Each file below the home folder with its bytes, to show that a command changed nothing.
export function filesOf(sandbox) {
	const names = readdirSync(sandbox.home, { recursive: true }).sort();
	const files = names.filter((name) => lstatSync(sandbox.path(name)).isFile());
	return Object.fromEntries(files.map((name) => [name, readFileSync(sandbox.path(name), 'latin1')]));
}

// A relay, and a home folder that knows nothing of it, or with `stored` has it in the env file.
// `run` and `succeed` also check that no output shows a secret.
export async function newUser(t, { stored, env, ...relayOptions } = {}) {
	const relay = await startRelay(t, relayOptions);
	const sandbox = new Sandbox(t, { SSL_CERT_FILE: relay.env.SSL_CERT_FILE, ...env });
	const code = setupCode(relay);
	if (stored) sandbox.write(ENV_FILE, envFileText(relay.env));

	const run = async (args, options) => {
		const result = await sandbox.run(args, options);
		const output = result.stdout + result.stderr;
		assertNoSecret(output, relay);
		assert.ok(!output.includes(code.slice(45, 65)), `The setup code is shown in: ${output}`);
		return { ...result, output };
	};
	const succeed = async (args, options) => {
		const { status, output } = await run(args, options);
		assert.equal(status, 0, output);
		return output;
	};
	const entry = (name, file = CLIENTS[name].file) =>
		existsSync(sandbox.path(file)) ? entryIn(name, sandbox.read(file)) : undefined;
	return { relay, sandbox, code, run, succeed, entry };
}
