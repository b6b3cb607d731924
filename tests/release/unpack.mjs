import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';

import { archiveOf } from '../e2e/support/archives.mjs';
import { must } from '../e2e/support/installer.mjs';
import { ROOT } from '../e2e/support/paths.mjs';

export const RELEASE = resolve(process.env.GETBASED_TEST_ARCHIVES ?? join(ROOT, 'build-archives'));

// Unpacks a target's archive into the sandbox's folder of that name, and gives a program's path.
export async function unpack(sandbox, target, name = 'getbased-mcp') {
	const [archive, cwd] = [join(RELEASE, archiveOf(target)), sandbox.path(target)];
	const windows = target === 'windows-x64';
	mkdirSync(cwd);
	await must(sandbox, windows ? 'unzip' : 'tar', [windows ? '-q' : '-xzf', archive], { cwd });
	return join(cwd, windows ? `${name}.exe` : name);
}
