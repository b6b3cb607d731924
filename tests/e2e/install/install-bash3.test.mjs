// macOS ships bash 3.2, which the tests do not have. This looks for what came after it.
import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';

import { ROOT } from '../support/paths.mjs';

// Each pattern, with a line that it must catch.
const NEWER_FEATURES = [
	[/\b(declare|local|typeset) +-\w*[Aglnu]/, 'local -A names'],
	[/\b(mapfile|readarray|coproc|compopt)\b/, 'mapfile -t lines'],
	[/\$\{[\w@*]+(\[.*?\])?(,|\^|@[A-Za-z])/, 'echo ${name,,}'],
	[/\$\{\w+\[-\d/, 'echo ${list[-1]}'],
	[/\$\{\w+:\d+:-\d/, 'echo ${name:0:-1}'],
	[/&>>|\|&|;&/, 'make |& tee log'],
	[/\[\[? +(! +)?-v /, '[[ -v name ]]'],
	[/(^|\s)\{\w+\}[<>]/, 'exec {log}>file'],
	[/\{\w+\.\.\w+\.\.|\{0\d+\.\./, 'echo {1..9..2}'],
	[/\bwait +-[nfp]|\bread +(-\w+ +)*(-\w*[iN]|-t *\d*\.)/, 'wait -n'],
	[/\b(globstar|lastpipe|inherit_errexit)\b/, 'shopt -s globstar'],
	[/\b(BASHPID|EPOCHSECONDS|EPOCHREALTIME|SRANDOM|BASH_XTRACEFD)\b/, 'kill $BASHPID'],
	[/%\(.*\)T|\$'[^']*\\[uU]/, "printf '%(%F)T'"],
	[/\$\(\s*case\b|(source|\.) +<\(/, 'kind=$(case $1 in a) echo a ;; esac)'],
];

test('each pattern catches its example', () => {
	for (const [pattern, example] of NEWER_FEATURES) assert.match(example, pattern);
});

test('the scripts in install/ use nothing that bash 3.2 is known to lack', () => {
	const names = readdirSync(join(ROOT, 'install'), { recursive: true });
	const scripts = names.filter((name) => /\.(ba)?sh$/.test(name));
	assert.ok(scripts.includes('install.sh'));
	for (const script of scripts) {
		const lines = readFileSync(join(ROOT, 'install', script), 'utf8').split('\n');
		const isNewer = (line) => NEWER_FEATURES.some(([pattern]) => pattern.test(line));
		assert.deepEqual(lines.filter((line) => !/^\s*#/.test(line) && isNewer(line)), [], script);
	}
});
