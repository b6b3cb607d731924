// The benchmark's surroundings: a relay, a slow way to it, and CA stores of a real size.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { dirname } from 'node:path';

import { testAuthority } from '../e2e/support/authority.mjs';
import { onEnd } from '../e2e/support/cleanup.mjs';
import { startRelay } from '../e2e/support/relay.mjs';

const BUNDLES = [
	'/etc/ssl/certs/ca-certificates.crt',
	'/etc/pki/tls/certs/ca-bundle.crt',
	'/etc/ssl/cert.pem',
];

// The tests' relay with its replies made once, since time spent in it blurs every ratio.
export async function startQuickRelay(scope, profiles) {
	const relay = await startRelay(scope, { profiles });
	const replies = new Map();
	relay.override(({ url, headers }, usual) => {
		const id = `${url} ${headers.authorization}`;
		if (!replies.has(id)) {
			const { status, json } = usual();
			// The newline stops curl's clock at its last byte, as a reply's does, not at its exit.
			const body = Buffer.from(`${JSON.stringify(json)}\n`);
			replies.set(id, { status, body, headers: { 'Content-Type': 'application/json' } });
		}
		return replies.get(id);
	});
	return relay;
}

// The URL of a way to `relay` on which all bytes take half of `roundTripMs` in each direction.
export async function startDelay(scope, relay, roundTripMs) {
	const later = (action) => setTimeout(action, roundTripMs / 2);
	const server = createServer({ noDelay: true }, (near) => {
		const far = connect({ port: relay.port, host: '127.0.0.1', noDelay: true });
		for (const [from, to] of [
			[near, far],
			[far, near],
		]) {
			from.on('data', (bytes) => later(() => to.write(bytes)));
			from.on('close', () => later(() => to.destroy()));
			from.on('error', () => {});
		}
	});
	await once(server.listen(0, '127.0.0.1'), 'listening');
	onEnd(scope, () => server.close());
	return `https://127.0.0.1:${server.address().port}`;
}

// The system's CA store is not ours to change, so this copies it and adds the relay's authority:
// as one bundle, and as a hashed folder.
export function copySystemStore(sandbox) {
	const source = BUNDLES.find((path) => existsSync(path));
	if (!source) throw new Error(`The system's CA bundle is in none of ${BUNDLES.join(', ')}`);

	const text = readFileSync(source, 'utf8') + readFileSync(testAuthority().file, 'utf8');
	const certificates = text.match(/-----BEGIN CERTIFICATE-----[^]*?-----END CERTIFICATE-----\n/g);
	const [first] = certificates.map((pem, index) => sandbox.write(`certs/${index}.pem`, pem));
	execFileSync('openssl', ['rehash', dirname(first)], { stdio: 'pipe' });
	return {
		bundle: sandbox.write('bundle.pem', text),
		folder: dirname(first),
		count: certificates.length,
	};
}
