// Every source behind one sandbox, and a request of each kind for the proofs to go through.
import { readFileSync } from 'node:fs';

import { IS_BUILT, KEY_FILE, startAgentKeys } from '../../e2e/support/agentkeys.mjs';
import { setUp } from '../../e2e/support/fixture.mjs';
import { LENS_KEY_FILE, startLens } from '../../e2e/support/lens.mjs';
import { DEMO_FILE, SAMPLE } from '../../e2e/support/paths.mjs';
import { startServer } from '../../e2e/support/server.mjs';
import { SERVICES_FILE, serviceText } from '../../e2e/support/services.mjs';
import { startUrsalock } from '../../e2e/support/ursalock.mjs';
import { startVault1984 } from '../../e2e/support/vault1984.mjs';

export const NOTE = 'Walked by the river without a hat, and felt dizzy afterwards';
export const PASSWORD = 'eleven-herons-waded-through-porridge';
export const SCOPE = { GETBASED_DENY_SECTIONS: 'genetics,lipids,emf' };

const PASSWORD_IN_BASE32 = 'MVWGK5TFNYWWQZLSN5XHGLLXMFSGKZBNORUHE33VM5UC24DPOJZGSZDHMU';
const UID = '0123456789abcdef0123456789abcdef';
const tool = (name, args) => ['tools/call', { name, arguments: args }];
const prompt = { type: 'ref/prompt', name: 'explain_marker' };

// Each is a method and its params.
export const READS = {
	context: tool('getbased_lab_context'),
	section: tool('getbased_section', { section: 'notes', profile: 'partner' }),
	'missing section': tool('getbased_section', { section: 'nowhere' }),
	markers: tool('getbased_markers', { status: 'flagged' }),
	'missing marker': tool('getbased_markers', { query: 'feritine' }),
	changes: tool('getbased_changes'),
	overview: tool('getbased_overview', { profile: 'newest' }),
	topics: tool('getbased_markers', { query: 'iron studies, zinc', units: 'us', from: '2025', profile: 'newest' }),
	timeline: tool('getbased_timeline', { query: 'ferritin', profile: 'newest' }),
	chart: tool('getbased_chart', { query: 'ferritin', profile: 'newest' }),
	search: tool('getbased_search', { query: 'iron' }),
	series: tool('getbased_wearables_series'),
	profiles: tool('getbased_list_profiles'),
	resource: ['resources/read', { uri: 'getbased://profile/default/section/iron' }],
	completion: ['completion/complete', { ref: prompt, argument: { name: 'marker', value: '' } }],
};

export const CALLS = {
	...READS,
	'tool list': ['tools/list'],
	prompt: ['prompts/get', { name: prompt.name, arguments: { marker: 'TSH' } }],
	proposal: tool('getbased_propose_action', {
		action_id: 'sun.session.log',
		profile: 'default',
		arguments: { durationMinutes: 20, notes: NOTE },
	}),
	'Lens search': tool('knowledge_search', { query: 'iron' }),
	'ursalock list': tool('ursalock_list', { collection: 'notes', query: 'river' }),
	'ursalock document': tool('ursalock_get', { uid: UID }),
	'ursalock write': tool('ursalock_put', { collection: 'diary', content: `["${NOTE}"]` }),
	'vault1984 entry': tool('vault1984_get', { entry_id: 'a1' }),
	'vault1984 code': tool('vault1984_totp', { entry_id: 'a1' }),
	'service list': tool('service_get'),
	'service read': tool('service_get', { service: 'vaulted', path: '/notes' }),
	'service query': tool('service_get', { service: 'queried', path: '/notes', query: 'a=1' }),
	'service write': tool('service_send', { service: 'set', method: 'POST', path: '/notes', body: NOTE }),
	...(IS_BUILT && {
		'AgentKeys memory': tool('agentkeys_memory_get', { namespace: 'travel' }),
		'AgentKeys note': tool('agentkeys_memory_propose', { namespace: 'travel', key: 'k', text: NOTE }),
	}),
};

// Whether the usual answer to the call is an error.
export const isMiss = (call) => [READS['missing section'], READS['missing marker']].includes(call);

function acceptProposal({ body }) {
	const { proposalId } = JSON.parse(body).envelope;
	return { status: 201, json: { ok: true, proposalId, duplicate: false } };
}

// Services on a server that gives each request back, with its secret. A reply's last TLS record
// lingers in OpenSSL's buffer, as docs/security.md says, so spaces fill that.
async function addServices(t, sandbox) {
	const echo = (request) => ({ body: `${NOTE} ${request.url} ${request.headers.authorization}`.padEnd(33_000) });
	const { url } = await startServer(t, echo);
	const both = { url, allow: 'GET,POST /notes', header: 'Accept: text/plain', rate: '1000000/minute' };
	sandbox.env.GETBASED_SECRET_KEY = 'a-walrus-hummed-in-the-pantry';
	sandbox.write(SERVICES_FILE,
		serviceText('vaulted', { ...both, secret: 'vault1984 a1 Service', inject: 'bearer' }) +
		serviceText('queried', { ...both, secret: 'vault1984 a1 Service', inject: 'query key' }) +
		serviceText('set', { ...both, secret: 'setting GETBASED_SECRET_KEY', inject: 'basic me' }));
}

// Each secret in the sandbox's environment, as a name and a value.
export const secretsOf = ({ env }) =>
	Object.entries(env).filter(([name]) => /_(TOKEN|KEY)$/.test(name));

// As setUp, with the other sources as well.
export async function setUpAll(t, { env, ...options } = {}) {
	const [lens, ursalock, vault, agentKeys] = await Promise.all(
		[startLens, startUrsalock, startVault1984, startAgentKeys].map((start) => start(t)),
	);
	const others = { LENS_URL: lens.url, ...ursalock.env, URSALOCK_ALLOW_WRITE: '1', ...vault.env };
	const { relay, sandbox } = await setUp(t, {
		profiles: { default: SAMPLE, partner: SAMPLE, newest: readFileSync(DEMO_FILE, 'utf8') },
		env: { ...others, ...agentKeys.settings, AGENTKEYS_ALLOW_WRITE: '1', ...env },
		...options,
	});

	relay.override(acceptProposal, { path: '/api/agent-proposals' });
	sandbox.write(LENS_KEY_FILE, lens.key);
	ursalock.store.add({ uid: UID, ...ursalock.seal(JSON.stringify({ note: NOTE })) });
	for (const [label, text] of Object.entries({ Phrase: PASSWORD, Service: PASSWORD, TOTP: PASSWORD_IN_BASE32 })) {
		vault.entries[0].data.fields.push({ label, value: vault.owner.sealGcm(text).toString('base64'), tier: 2 });
	}
	await addServices(t, sandbox);
	sandbox.write(KEY_FILE, agentKeys.key);
	agentKeys.world.memory.travel = JSON.stringify([{ title: 'Walk', body: NOTE }]);
	return { relay, sandbox, agentKeys };
}
