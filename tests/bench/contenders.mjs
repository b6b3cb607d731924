// The programs that are compared, and one of them running under the stopwatch.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { join } from 'node:path';

import { BUILD, MCP, ROOT } from '../e2e/support/paths.mjs';
import { envFileText } from '../e2e/support/sandbox.mjs';
import { notification, request, textOf, toolCall } from '../e2e/support/session.mjs';

const SECTION = { name: 'getbased_section', args: { section: 'iron' }, expected: /- Ferritin: / };

// What a client sends before its first call. The second reply is the list of tools.
const OPENING = [
	request(1, 'initialize', {
		protocolVersion: '2025-11-25',
		capabilities: {},
		clientInfo: { name: 'benchmark', version: '1' },
	}),
	notification('notifications/initialized'),
	request(2, 'tools/list'),
];

export function mcpServer(command, env, { name, args, expected }) {
	return {
		command,
		env,
		opening: OPENING,
		call: toolCall(3, name, args),
		check({ result }) {
			assert.ok(result && !result.isError, `${name} failed: ${JSON.stringify(result)}`);
			assert.match(textOf(result), expected);
		},
	};
}

// `env` holds the settings of getbased-mcp; each contender takes what it needs from them. Ours gets
// them as `connect` leaves them: in an env file, which it reads again at every call.
export function ours(sandbox, env, tool = SECTION) {
	const { SSL_CERT_FILE, SSL_CERT_DIR, ...stored } = env;
	const folder = `config-${randomUUID()}`;
	sandbox.write(`${folder}/getbased/env`, envFileText(stored));
	const entry = { GETBASED_STACK_MANAGED: '1', XDG_CONFIG_HOME: sandbox.path(folder) };
	return mcpServer([MCP], { ...entry, SSL_CERT_FILE, SSL_CERT_DIR }, tool);
}

export function sdkServer(env) {
	const command = [process.execPath, join(ROOT, 'tests/bench/sdk-server.mjs')];
	return mcpServer(command, { ...env, NODE_EXTRA_CA_CERTS: env.SSL_CERT_FILE }, SECTION);
}

export const curl = (env) => ({
	command: [
		'curl',
		'--disable',
		'--silent',
		'--show-error',
		'--no-buffer',
		'--cacert',
		env.SSL_CERT_FILE,
		'--header',
		`Authorization: Bearer ${env.GETBASED_TOKEN}`,
		`${env.GETBASED_GATEWAY}/api/context`,
	],
	check: ({ context }) => assert.match(context, /encryptedContext/),
});

export const bareGet = (env) => ({
	command: [
		join(BUILD, 'get'),
		`${env.GETBASED_GATEWAY}/api/context`,
		env.GETBASED_TOKEN,
		env.SSL_CERT_FILE,
	],
	check: (bytes) => assert.ok(bytes > 35_000),
});

export class Timed {
	#program;
	#contender;
	#opening;

	constructor(sandbox, contender) {
		this.#program = sandbox.start(join(BUILD, 'stopwatch'), contender.command, {
			env: contender.env,
		});
		this.#contender = contender;
		this.#opening = contender.opening ?? [];
	}

	// Makes `count` calls in a row, after the opening if it is still due, and checks the answers.
	// Gives `{ ms, sinceStart }` for every reply.
	async calls(count) {
		const { call = { id: 1 }, check } = this.#contender;
		const lines = [...this.#opening, ...Array(count).fill(call)].map((each) =>
			JSON.stringify(each),
		);
		const program = this.#program;
		this.#opening = [];
		program.stdout = '';
		program.child.stdin.write(`${lines.join('\n')}\n\n`);
		const [, last] = await program.printed(/^last ([^\n]*)\n/m);

		const replies = [...program.stdout.matchAll(/^time (\S+) (\S+) (\d+)$/gm)];
		const lengths = new Set(replies.slice(-count).map(([, , , bytes]) => bytes));
		check(JSON.parse(last));
		assert.equal(lengths.size, 1, 'The answers to one call differ in length');
		return replies.map(([, ms, sinceStart]) => ({
			ms: Number(ms),
			sinceStart: Number(sinceStart),
		}));
	}

	// Ends the program and gives its peak resident memory in MiB.
	async finish() {
		const { status, stdout, stderr } = await this.#program.stop();
		assert.equal(status, 0, stderr);
		return /^peak (\d+)$/m.exec(stdout)[1] / 2 ** 20;
	}
}
