import assert from 'node:assert/strict';

import { MCP } from './paths.mjs';

export const MODERN = '2026-07-28';
export const LEGACY = ['2025-11-25', '2025-06-18', '2025-03-26', '2024-11-05'];
export const REVISIONS = [MODERN, ...LEGACY];
export const META = 'io.modelcontextprotocol/';

export const request = (id, method, params) => ({ jsonrpc: '2.0', id, method, params });
export const notification = (method, params) => request(undefined, method, params);
export const toolCall = (id, name, args) => request(id, 'tools/call', { name, arguments: args });

// `params` with the `_meta` by which a request names its own revision.
export function withRevision(params = {}, revision = MODERN) {
	const _meta = { [`${META}protocolVersion`]: revision, [`${META}clientCapabilities`]: {} };
	return { ...params, _meta: { ..._meta, ...params._meta } };
}

// The text blocks of a tool's result, joined.
export function textOf(result) {
	return result.content.map((block) => block.text).join('\n');
}

// getbased-mcp spoken to in raw lines. A line on its stdout that is not JSON fails the test.
export class Session {
	#unread = [];
	#parsedUpTo = 0;
	#lastId = 0;

	constructor(sandbox, { command = MCP, args = [], ...options } = {}) {
		this.program = sandbox.start(command, args, options);
	}

	// Sends a message as JSON, or a string or Buffer as it is, and ends the line.
	send(message) {
		const raw = typeof message === 'string' || Buffer.isBuffer(message);
		this.program.child.stdin.write(raw ? message : JSON.stringify(message));
		this.program.child.stdin.write('\n');
	}

	// The text of the next line not yet taken.
	async nextLine() {
		return (await this.#take(() => true, 'the next line')).line;
	}

	// The next message not yet taken.
	async next() {
		return JSON.parse(await this.nextLine());
	}

	// The response with this id, whatever comes before it.
	async response(id) {
		return (await this.#take((message) => message.id === id, `response ${id}`)).message;
	}

	// Sends a request and gives its whole response.
	request(method, params) {
		const id = `request-${++this.#lastId}`;
		this.send(request(id, method, params));
		return this.response(id);
	}

	// Sends a request that must succeed and gives its result.
	async result(method, params) {
		const { result, error } = await this.request(method, params);
		assert.equal(error, undefined, `${method} failed: ${JSON.stringify(error)}`);
		return result;
	}

	async initialize(protocolVersion = LEGACY[0], clientInfo = { name: 'tests', version: '1' }) {
		const params = { protocolVersion, capabilities: {}, clientInfo };
		const result = await this.result('initialize', params);
		this.send(notification('notifications/initialized'));
		return result;
	}

	// A tool's result, which may be `isError`.
	call(name, args) {
		return this.result('tools/call', { name, arguments: args });
	}

	// The text of a tool call that must succeed.
	async text(name, args) {
		const result = await this.call(name, args);
		assert.ok(!result.isError, `${name} failed: ${textOf(result)}`);
		return textOf(result);
	}

	// Closes stdin. Gives the program's outcome, and in `unread` the messages that nobody took.
	async close() {
		const outcome = await this.program.stop();
		this.#parse();
		assert.equal(outcome.stdout.slice(this.#parsedUpTo), '', 'stdout ends inside a line');
		return { ...outcome, unread: this.#unread.map(({ message }) => message) };
	}

	#take(wanted, what) {
		return this.program.until(() => {
			this.#parse();
			const index = this.#unread.findIndex(({ message }) => wanted(message));
			return index >= 0 && this.#unread.splice(index, 1)[0];
		}, what);
	}

	#parse() {
		const { stdout } = this.program;
		for (let end; (end = stdout.indexOf('\n', this.#parsedUpTo)) >= 0; ) {
			const line = stdout.slice(this.#parsedUpTo, end);
			this.#unread.push({ line, message: JSON.parse(line) });
			this.#parsedUpTo = end + 1;
		}
	}
}
