import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = resolve(fileURLToPath(import.meta.url), '../../../..');
export const BUILD = resolve(process.env.GETBASED_TEST_BUILD ?? join(ROOT, 'build-test'));
export const MCP = join(BUILD, 'getbased-mcp');
export const RELAY = join(BUILD, 'getbased-relay');
export const DEMO_FILE = join(ROOT, 'examples/sample-context.txt');
// Most tests read an older app's text, with one of each oddity that it can have.
export const SAMPLE_FILE = join(ROOT, 'tests/e2e/fixtures/older-app.txt');
export const SAMPLE = readFileSync(SAMPLE_FILE, 'utf8');
