// The real `getbased-relay personal` in a sandbox, and the app that pushes to it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';

import { setupCode } from './configs.mjs';
import { RELAY } from './paths.mjs';
import { Owner, sha256 } from './relay-owner.mjs';
import { Sandbox } from './sandbox.mjs';
import { keyText } from './seal.mjs';

export const PERSONAL_FOLDER = '.local/share/getbased/personal-relay';
export const summaryWith = (ferritin) => `[section:iron]\nFerritin: ${ferritin} µg/l\n[/section:iron]\n`;

export async function freePort() {
	const server = createServer().listen(0, '127.0.0.1');
	await once(server, 'listening');
	const { port } = server.address();
	await once(server.close(), 'close');
	return `${port}`;
}

// Lets a token in as connect does, without replacing the stored one.
export const allowToken = (sandbox, owner) => sandbox.write(`${PERSONAL_FOLDER}/tokens/${sha256(owner.token)}`, '');

// Resolves once a relay has printed its address, to `{ program, address, url }`.
export async function listening(program) {
	const [address, rest] = await program.printed(/ws(:\/\/127\.0\.0\.1:\d+)(?=\n)/);
	return { program, address, url: `http${rest}` };
}

// The setup command that the app shows for an owner's token, with the address as it was typed there.
export const codeOf = (owner, gateway = owner.gateway.url) =>
	setupCode({ token: owner.token, keyText: keyText(owner.key), url: gateway });

// `app` is an Owner whose write key the relay has never seen.
export async function startPersonal(t, env) {
	const sandbox = new Sandbox(t, env);
	const relay = {};
	const start = async (port = '0') =>
		Object.assign(relay, await listening(sandbox.start(RELAY, ['personal', '--port', port], { stopSignal: 'SIGTERM' })));
	const paste = async (owner, ...flags) => {
		const { status, stdout, stderr } = await sandbox.run(['connect', 'cursor', '--setup', '-', ...flags], { input: codeOf(owner) });
		assert.equal(status, 0, stdout + stderr);
		return stdout + stderr;
	};
	await start();
	return { sandbox, relay, app: new Owner(relay), paste, restart: () => start(new URL(relay.url).port) };
}
