// The manual page and the completions, in the real shells, against the program's own help.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { after, test } from 'node:test';

import { must } from '../support/installer.mjs';
import { BUILD, MCP, ROOT } from '../support/paths.mjs';
import { Sandbox } from '../support/sandbox.mjs';

const MANUAL = join(ROOT, 'install/man/getbased-mcp.1');
const sandbox = new Sandbox({ after }, { PATH: BUILD + delimiter + process.env.PATH });
const completion = (shell) => join(ROOT, `install/completions/getbased-mcp.${shell}`);
const printed = async (pattern, ...args) => (await must(sandbox, MCP, args)).match(pattern) ?? [];

async function namedInError(pattern, ...args) {
	return pattern.exec((await sandbox.run(args)).stderr)[1].split(', ');
}

const commands = await printed(/(?<=^ {2})[a-z-]+/gm, '--help');
const tools = await printed(/^\w+$/gm, 'tools');
const clients = await namedInError(/The clients are (.*)\./, 'mcp-config');
const sources = await namedInError(/one of: (.*)\./, 'connect', '--source', 'none');
const options = {};
const expected = { '': commands, '--': ['--help', '--version'] };
for (const command of commands) {
	options[command] = await printed(/(?<=^ {2})--[a-z-]+/gm, command, '--help');
	expected[`${command} --`] = [...options[command], '--help'];
	if ((await printed(/^Usage: \S+ \S+ \[?CLIENT/m, command, '--help')).length > 0) {
		expected[`${command} `] = clients;
	}
}
Object.assign(expected, {
	'connect cl': clients.filter((name) => name.startsWith('cl')),
	'connect --source ': sources,
	'disconnect --source ': sources,
	'connect --profile ': [],
	'sections --client ': clients,
	'chart --units ': ['us', 'si'],
	'hook ': ['check', 'memory', 'audit'],
	'call ': tools,
	'call getbased_section ': [],
});

// Each gives, for each line, the words that the shell offers at its end.
const SHELLS = {
	async bash(lines) {
		const script = `. "$0"; for line; do
			read -ra COMP_WORDS <<<"$line"
			[[ $line != *' ' ]] || COMP_WORDS+=('')
			COMP_CWORD=$((\${#COMP_WORDS[@]} - 1))
			read -r _ _ function _ < <(complete -p getbased-mcp)
			"$function" getbased-mcp "\${COMP_WORDS[-1]}" "\${COMP_WORDS[-2]}"
			echo "\${COMPREPLY[*]}"
		done`;
		const args = ['-c', script, completion('bash'), ...lines];
		return (await must(sandbox, 'bash', args)).split('\n');
	},

	async fish(lines) {
		const script = `source $argv[1]
			for line in $argv[2..-1]; echo (complete -C $line | string split -f 1 \\t); end`;
		const args = ['--no-config', '-c', script, completion('fish'), ...lines];
		return (await must(sandbox, 'fish', args)).split('\n');
	},

	// zsh completes only on a terminal. Here Tab inserts every match, and % records the line.
	async zsh(lines) {
		sandbox.write('functions/_getbased-mcp', readFileSync(completion('zsh')));
		sandbox.write('.zshrc', `fpath=(~/functions $fpath); autoload compinit; compinit -u -D
			_every() { _main_complete; compstate[insert]=all }
			record() { print -r -- $BUFFER >>~/lines; BUFFER= }
			zle -C every complete-word _every; zle -N record
			bindkey '^I' every; bindkey % record; PS1='ready> '`);
		const zsh = sandbox.terminal('zsh --no-globalrcs');
		await zsh.printed(/ready> /);
		zsh.child.stdin.write(`${lines.join('\t%')}\t%exit\n`);
		await zsh.exited();
		const results = sandbox.read('lines').split('\n');
		return lines.map((line, i) => results[i].slice(line.lastIndexOf(' ')).replaceAll('=', ''));
	},
};

for (const [shell, complete] of Object.entries(SHELLS)) {
	test(`${shell} completes every command, option, client, source and tool`, async () => {
		const lines = Object.keys(expected);
		const results = await complete(lines.map((line) => `getbased-mcp ${line}`));
		lines.forEach((line, i) => {
			const offered = results[i].split(' ').filter(Boolean).sort();
			assert.deepEqual(offered, expected[line].toSorted(), `After "${line}"`);
		});
	});
}

test('the help puts the everyday commands and flags first', async () => {
	for (const [args, everyday, rare] of [
		[[], /^ {2}connect [^]*^ {2}doctor /m, /^ {2}serve /m],
		[['connect'], /--setup[^]*--name[^]*--withhold/, /--calls-per-minute/],
	]) {
		const [first, rest] = (await must(sandbox, MCP, [...args, '--help'])).split('Less often needed:');
		assert.match(first, everyday);
		assert.match(rest, rare);
	}
});

test('the manual page is well formed, and has just the commands, options and clients', async () => {
	await must(sandbox, 'mandoc', ['-T', 'lint', '-W', 'warning', MANUAL]);
	const overstruck = await must(sandbox, 'mandoc', ['-T', 'ascii', '-O', 'width=500', MANUAL]);
	const parts = overstruck.replace(/.\x08/g, '').split(/^ {0,3}(?=\S)/m);
	const part = (title) => parts.find((text) => text.startsWith(`${title}\n`)) ?? '';

	for (const command of commands) {
		let text = part(command);
		assert.ok(text && part('SYNOPSIS').includes(command), `${command} is missing`);
		text += part(/\w+ OPTIONS/.exec(text)?.[0]);
		const described = text.match(/(?<=^ {5})--[a-z-]+/gm) ?? [];
		assert.deepEqual(described.sort(), options[command].toSorted(), `The options of ${command}`);
	}
	const page = readFileSync(MANUAL, 'utf8');
	const between = (start, end) => page.slice(page.indexOf(start)).split(end)[0];
	const named = (text) => text.match(/^\.Cm .*/gm).flatMap((line) => line.match(/ \w\S*/g));
	const sorted = (names) => names.map((name) => name.trim()).sort();
	assert.deepEqual(sorted(page.match(/(?<=^\.Ss ).*/gm)), sorted(commands));
	assert.deepEqual(sorted(named(between('.Sh CLIENTS', '\n.Sh'))), sorted(clients));
	assert.deepEqual(sorted(named(between('.It Fl -source', '\n.It'))), sorted(sources));

	const synopsis = part('SYNOPSIS').split('getbased-mcp').slice(1, -1);
	for (const command of commands) {
		const forms = synopsis.filter((form) => /[a-z-]+/.exec(form)[0] === command).join();
		const entry = part(/\w+ options/.exec(forms)?.[0].toUpperCase());
		const shown = [...forms.matchAll(/--[a-z-]+/g), ...entry.matchAll(/(?<=^ {5})--[a-z-]+/gm)];
		assert.deepEqual(new Set(shown.flat()), new Set(options[command]), `The synopsis of ${command}`);
	}
});

test('the manual page names every setting that the program holds', () => {
	const settings = /(?<=\0)(AGENTKEYS|GETBASED|LENS|URSALOCK|VAULT1984)(_[A-Z]+)+(?=\0)/g;
	const names = readFileSync(MCP, 'latin1').match(settings);
	const words = readFileSync(MANUAL, 'utf8').split(/\s+/);
	assert.ok(names.includes('GETBASED_TOKEN'));
	assert.deepEqual(names.filter((name) => !words.includes(name)), []);
});
