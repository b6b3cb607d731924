import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { isIP } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const NEW_KEY = '-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes';
let folder;
let made = 0;

function newFolder() {
	if (!folder) {
		folder = mkdtempSync(join(tmpdir(), 'getbased-ca-'));
		process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
	}
	const path = join(folder, String(++made));
	mkdirSync(path);
	return path;
}

// `command` is split at spaces. The values of `options` may hold them.
function openssl(command, options) {
	const args = Object.entries(options).flatMap(([name, value]) => [`-${name}`, String(value)]);
	return execFileSync('openssl', [...command.split(' '), ...args], { stdio: 'pipe' });
}

// A throw-away certificate authority. Trust it with SSL_CERT_FILE=`file` or SSL_CERT_DIR=`folder`.
export class Authority {
	#keyFile = join(newFolder(), 'key.pem');
	#issued = new Map();

	constructor() {
		this.folder = newFolder();
		this.file = join(this.folder, 'ca.pem');
		openssl(`req -x509 -days 2 ${NEW_KEY}`, {
			subj: `/CN=Test authority ${made}`,
			keyout: this.#keyFile,
			out: this.file,
		});
		execFileSync('openssl', ['rehash', this.folder], { stdio: 'pipe' });
	}

	// `{ key, cert }` for a TLS server with these names. Negative `days` make it expired.
	issue({ names = ['localhost', '127.0.0.1', '::1'], days = 2 } = {}) {
		const id = `${names} ${days}`;
		if (!this.#issued.has(id)) this.#issued.set(id, this.#sign(names, days));
		return this.#issued.get(id);
	}

	#sign(names, days) {
		const place = newFolder();
		const [key, request] = [join(place, 'key.pem'), join(place, 'request.pem')];
		const altNames = names.map((name) => `${isIP(name) ? 'IP' : 'DNS'}:${name}`);
		openssl(`req -new ${NEW_KEY}`, {
			subj: '/CN=Test server',
			addext: `subjectAltName=${altNames}`,
			keyout: key,
			out: request,
		});
		const cert = openssl('x509 -req -copy_extensions copy', {
			in: request,
			CA: this.file,
			CAkey: this.#keyFile,
			days,
		});
		return { key: readFileSync(key), cert };
	}
}

let shared;

// The authority behind every test server that is given no other certificate.
export function testAuthority() {
	return (shared ??= new Authority());
}
