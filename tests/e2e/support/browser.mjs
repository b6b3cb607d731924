// Chromium, and a host of MCP Apps on the official bridge.
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { delimiter, join } from 'node:path';

import { build } from 'esbuild';
import { chromium } from 'playwright-core';

import { onEnd } from './cleanup.mjs';
import { ROOT } from './paths.mjs';

// What a host must apply to a page that declares no policy.
const POLICY = "default-src 'none'; script-src 'self' 'unsafe-inline'; style-src 'self' 'unsafe-inline'; " +
	"img-src 'self' data:; media-src 'self' data:; connect-src 'none'";

const HOST = `
	import { AppBridge, PostMessageTransport } from '@modelcontextprotocol/ext-apps/app-bridge';
	window.embed = async ({ url, theme, args, result, serverTools, saves }) => {
		const frame = document.body.appendChild(document.createElement('iframe'));
		frame.sandbox = 'allow-scripts';
		frame.style = 'border: 0; width: 100%; display: block';
		document.body.style.margin = 0;
		const bridge = window.bridge = new AppBridge(null, { name: 'tests', version: '1' },
			{ ...serverTools && { serverTools: {} }, ...saves && { downloadFile: {} } }, { hostContext: { theme } });
		bridge.oninitialized = async () => {
			await bridge.sendToolInput({ arguments: args });
			await bridge.sendToolResult(result);
		};
		bridge.onsizechange = ({ height }) => { frame.style.height = height + 'px'; };
		bridge.oncalltool = (params) => window.callTool(params);
		bridge.ondownloadfile = (params) => window.save(params.contents[0].resource);
		await bridge.connect(new PostMessageTransport(frame.contentWindow, frame.contentWindow));
		frame.src = url;
	};`;

export function launch(more = []) {
	const executablePath = process.env.PATH.split(delimiter)
		.flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
		.find(existsSync);
	return chromium.launch({ executablePath, args: ['--disable-background-networking', '--disable-gpu', '--disable-quic', ...more] });
}

async function serveText(t, text, headers) {
	const server = createServer((_, reply) => reply.writeHead(200, { 'Content-Type': 'text/html', ...headers }).end(text));
	await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
	onEnd(t, () => server.close().closeAllConnections());
	return `http://127.0.0.1:${server.address().port}/`;
}

// A page whose `faults` are its errors and whatever its policy blocked, and `loads` its requests.
export async function newPage(t, browser, options) {
	const page = Object.assign(await browser.newPage(options), { faults: [], loads: [] });
	onEnd(t, () => page.close());
	page.on('pageerror', (error) => page.faults.push(error.message));
	page.on('console', (message) => message.type() === 'error' && page.faults.push(message.text()));
	page.on('request', (request) => page.loads.push(request.url()));
	await page.addInitScript("addEventListener('securitypolicyviolation', (event) => console.error(event.blockedURI))");
	return page;
}

let bundle;

// Shows a result in `html` as a host would. Without `callTool`, the host relays no calls, and
// without `save` it saves no file.
export async function embed(t, browser, html, { width = 720, theme = 'light', args, result, callTool, save }) {
	bundle ??= await build({ stdin: { contents: HOST, resolveDir: join(ROOT, 'tests') }, bundle: true, format: 'iife', write: false });
	const page = await newPage(t, browser, { viewport: { width, height: 200 } });
	if (callTool) await page.exposeFunction('callTool', callTool);
	if (save) await page.exposeFunction('save', save);
	await page.goto(await serveText(t, '<!doctype html><link rel="icon" href="data:,"><body>'));
	await page.addScriptTag({ content: bundle.outputFiles[0].text });
	const url = await serveText(t, html, { 'Content-Security-Policy': POLICY });
	await page.evaluate((given) => globalThis.embed(given), { url, theme, args, result, serverTools: Boolean(callTool), saves: Boolean(save) });
	return { page, frame: page.frameLocator('iframe') };
}
