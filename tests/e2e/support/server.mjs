import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';

import { testAuthority } from './authority.mjs';
import { onEnd } from './cleanup.mjs';
import { Watcher } from './wait.mjs';

// Replies that are no reply: close the connection, or leave it open and silent.
export const DROP = Symbol('drop');
export const HANG = Symbol('hang');

// A place where replies wait until the test lets them go: `await gate.opened` in a handler.
export function createGate() {
	const gate = {};
	gate.opened = new Promise((resolve) => (gate.open = resolve));
	return gate;
}

function send(response, reply) {
	if (reply === HANG) return;
	if (reply === DROP) return response.socket?.destroy();
	if (typeof reply === 'function') return reply(response);
	const { status = 200, headers, json, body = JSON.stringify(json) ?? '' } = reply;
	response.writeHead(status, {
		...(json === undefined ? {} : { 'Content-Type': 'application/json' }),
		'Content-Length': Buffer.byteLength(body),
		...headers,
	});
	response.end(body);
}

// A server on a free loopback port, which records what it is sent and stops when `t` ends.
//
// `handler(request)` gets `{ method, url, path, query, headers, body, connection, closed }`, where
// `query` is a URLSearchParams, `body` is text and `connection` counts from 1. It gives, or
// promises, a reply: `{ status, headers, json }` or `{ status, headers, body }`, DROP, HANG, or a
// function that is handed Node's own response object.
//
// `tls` is false for plain HTTP, or the `{ key, cert }` to use in place of the test authority's.
export async function startServer(t, handler, { tls = testAuthority().issue() } = {}) {
	const server = new LoopbackServer(handler, tls);
	await server.listen();
	onEnd(t, () => server.close());
	return server;
}

class LoopbackServer {
	requests = [];
	connections = 0;
	#handler;
	#overrides = [];
	#sockets = new Set();
	#numbers = new Map();
	#watcher = new Watcher();
	#server;
	#scheme;

	constructor(handler, tls) {
		this.#handler = handler;
		this.#scheme = tls ? 'https' : 'http';
		this.#server = tls ? https.createServer(tls) : http.createServer();
		this.#server.keepAliveTimeout = 0; // A slow machine must not look like a lost connection.
		this.#server.on('request', (incoming, response) => this.#receive(incoming, response));
		this.#server.on('connection', (socket) => {
			this.#numbers.set(socket.remotePort, ++this.connections);
			this.#sockets.add(socket);
			socket.on('close', () => this.#sockets.delete(socket));
		});
	}

	async listen() {
		await once(this.#server.listen(0, '127.0.0.1'), 'listening');
		this.port = this.#server.address().port;
		this.url = `${this.#scheme}://127.0.0.1:${this.port}`;
	}

	// Puts `override` before the usual handler, for the next `times` requests (default: all) to
	// `path` (default: any). It is a reply, or `(request, usual) => reply`, where `usual()` gives
	// the usual reply. Overrides are used in the order given. Returns a function that removes it.
	override(override, { path, times = Infinity } = {}) {
		const entry = { override, path, times };
		this.#overrides.push(entry);
		return () => (entry.times = 0);
	}

	// The first truthy value of `probe`, asked again whenever a request arrives or is closed.
	until(probe, what) {
		return this.#watcher.until(probe, what);
	}

	// Request number `count`, once it has arrived.
	received(count = 1) {
		return this.until(() => this.requests[count - 1], `request ${count}`);
	}

	dropConnections() {
		for (const socket of this.#sockets) socket.destroy();
	}

	async close() {
		if (!this.#server.listening) return;
		const closed = once(this.#server.close(), 'close');
		this.dropConnections();
		await closed;
	}

	#receive(incoming, response) {
		const { method, url, headers, socket } = incoming;
		const { pathname: path, searchParams: query } = new URL(
			url.startsWith('/') ? this.url + url : url,
		);
		const connection = this.#numbers.get(socket.remotePort);
		const request = { method, url, path, query, headers, body: '', connection, closed: false };
		response.on('close', () => {
			request.closed = true;
			this.#watcher.notify();
		});
		incoming.setEncoding('utf8').on('data', (text) => (request.body += text));
		incoming.on('end', async () => {
			this.requests.push(request);
			const reply = this.#reply(request);
			this.#watcher.notify();
			send(response, await reply);
		});
	}

	#reply(request) {
		const usual = () => this.#handler(request);
		const entry = this.#overrides.find(
			({ path, times }) => times > 0 && (path ?? request.path) === request.path,
		);
		if (!entry) return usual();
		entry.times--;
		return typeof entry.override === 'function'
			? entry.override(request, usual)
			: entry.override;
	}
}
