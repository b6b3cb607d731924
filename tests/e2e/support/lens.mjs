import { randomBytes } from 'node:crypto';

import { startServer } from './server.mjs';

export const LENS_KEY_FILE = '.local/share/getbased/lens/api_key';

const LIBRARIES = [
	{ id: 'papers', name: 'Research papers', chunks: 42 },
	{ id: 'a/b c?#%', name: 'Clinic letters' },
];
const CHUNKS = [
	{ source: 'iron-review.pdf', text: 'Ferritin also rises with inflammation.', score: 0.82 },
	{ source: 'notes/iron.md', text: 'Retest ferritin together with CRP.' },
];
const DOCUMENTS = [
	{ source: 'iron-review.pdf', chunks: 39 },
	{ source: 'notes/iron.md', chunks: 3 },
];

// A stand-in Lens on plain HTTP: a server of server.mjs, with the `key` that it accepts.
export async function startLens(t) {
	const key = randomBytes(32).toString('base64url');
	let activeId = LIBRARIES[0].id;

	function answer({ method, path, headers, body }) {
		if (headers.authorization !== `Bearer ${key}`) {
			return { status: 401, json: { error: 'Invalid API key' } };
		}
		const route = `${method} ${path}`;
		if (route === 'POST /query')
			return { json: { chunks: CHUNKS.slice(0, JSON.parse(body).top_k) } };
		if (route === 'GET /stats') return { json: { total_chunks: 42, documents: DOCUMENTS } };

		const chosen = /^POST \/libraries\/([^/]+)\/activate$/.exec(route)?.[1];
		if (chosen) {
			if (!LIBRARIES.some(({ id }) => id === decodeURIComponent(chosen))) {
				return { status: 404, json: { error: 'No such library' } };
			}
			activeId = decodeURIComponent(chosen);
		} else if (route !== 'GET /libraries') {
			return { status: 404, json: { detail: 'Not Found' } };
		}
		return { json: { activeId, libraries: LIBRARIES } };
	}
	return Object.assign(await startServer(t, answer, { tls: false }), { key });
}
