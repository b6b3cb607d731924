import { once } from 'node:events';
import http from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';

import { onEnd } from './cleanup.mjs';

// An HTTP proxy on loopback that lists in `asked` every request that it gets. Whatever host a
// CONNECT names, the tunnel goes to `server` and nowhere else. With no `server`, and for plain
// HTTP, it refuses.
export async function startProxy(t, server) {
	const asked = [];
	const sockets = new Set();
	const proxy = http.createServer((request, response) => {
		asked.push({ target: request.url, headers: request.headers });
		response.writeHead(403).end();
	});

	proxy.on('connection', (socket) => sockets.add(socket));
	proxy.on('connect', (request, socket) => {
		asked.push({ target: request.url, headers: request.headers });
		socket.on('error', () => {});
		if (!server) return socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
		socket.write('HTTP/1.1 200 Connected\r\n\r\n');
		pipeline(socket, connect(server.port, '127.0.0.1'), socket, () => {});
	});
	await once(proxy.listen(0, '127.0.0.1'), 'listening');
	onEnd(t, () => {
		proxy.close();
		for (const socket of sockets) socket.destroy();
	});
	return { url: `http://127.0.0.1:${proxy.address().port}`, asked };
}
