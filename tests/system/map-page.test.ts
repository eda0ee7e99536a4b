import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { mappedShop } from '../map/shop.js';
import type { Folder } from '../support/folder.js';
import { lastingSandbox } from '../support/sandbox.js';

const box = lastingSandbox();
const HOSTILE = '</script><img src=x onerror=alert(1)>';

/** Chromium with no network, driven over its debugging pipe. */
async function openBrowser() {
  const flags = [
    '--headless',
    '--no-sandbox',
    '--disable-gpu',
    '--remote-debugging-pipe',
    '--disable-background-networking',
    '--host-resolver-rules=MAP * ~NOTFOUND',
    '--window-size=1600,1000',
  ];
  const child = spawn(process.env.CHROMIUM ?? 'chromium', [...flags, `--user-data-dir=${box.path('profile')}`], {
    env: box.env,
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  });
  await once(child, 'spawn');
  const waiting = new Map();
  const events: { method: string; params }[] = [];
  let unread = '';
  (child.stdio[4] as Readable).setEncoding('utf8').on('data', (chunk) => {
    const messages = (unread + chunk).split('\0');
    unread = messages.pop() ?? '';
    for (const message of messages.map((text) => JSON.parse(text)))
      (waiting.get(message.id) ?? ((event) => events.push(event)))(message);
  });
  let sessionId: string | undefined;
  const send = async (method: string, params = {}) => {
    const id = waiting.size + 1;
    const answer = new Promise<{ result }>((resolve) => waiting.set(id, resolve));
    (child.stdio[3] as Writable).write(`${JSON.stringify({ id, method, params, sessionId })}\0`);
    return (await answer).result;
  };
  const { targetId } = await send('Target.createTarget', { url: 'about:blank' });
  ({ sessionId } = await send('Target.attachToTarget', { targetId, flatten: true }));
  for (const domain of ['Network', 'Runtime']) await send(`${domain}.enable`);
  const evaluate = async (expression: string) =>
    (await send('Runtime.evaluate', { expression, returnByValue: true })).result.value;
  return { child, send, evaluate, events };
}

let ws: Folder;
let browser: Awaited<ReturnType<typeof openBrowser>>;
beforeAll(async () => {
  [ws, browser] = await Promise.all([mappedShop(box), openBrowser()]);
});
afterAll(async () => {
  browser.child.kill();
  await once(browser.child, 'exit');
  box.remove();
});

async function showPage(name: string, repos: number) {
  await ws.ok('map', '--html');
  await browser.send('Page.navigate', { url: `${pathToFileURL(ws.path('docs/map/map.html')).href}?${name}` });
  await expect.poll(() => browser.evaluate('document.querySelectorAll(".repo").length'), { timeout: 60_000 }).toBe(repos);
}

async function screenshot(name: string) {
  const folder = process.env.SCREENSHOTS_DIR;
  if (folder) fs.writeFileSync(`${folder}/${name}.png`, (await browser.send('Page.captureScreenshot')).data, 'base64');
}

const panel = () => browser.evaluate('document.getElementById("detail").innerText');

test('a click on an edge shows its calls, search finds routes, and nothing is fetched', async () => {
  ws.edit('backend/users/src/routes.ts', (text) => `${text}users.put(${JSON.stringify(HOSTILE)}, () => {});\n`);
  await showPage('shop', 4);
  const middle = await browser.evaluate(`(() => {
    const line = document.querySelector('[aria-label="web uses billing"] .line');
    const { x, y } = line.getPointAtLength(line.getTotalLength() * 0.7).matrixTransform(line.getScreenCTM());
    return { x, y };
  })()`);
  for (const type of ['mousePressed', 'mouseReleased'])
    await browser.send('Input.dispatchMouseEvent', { type, ...middle, button: 'left', clickCount: 1 });
  expect(await panel()).toMatch(/web → billing[\s\S]*POST \/invoices\s+frontend\/web\/src\/api\.ts:4/);
  await screenshot('shop');

  await browser.evaluate('document.getElementById("search").focus()');
  await browser.send('Input.insertText', { text: 'onerror' });
  expect(await panel()).toContain('src=x onerror=alert(1)');
  expect(await browser.evaluate('[document.images.length, document.querySelectorAll(".repo.faded").length]')).toEqual([0, 3]);
  expect(browser.events.filter(({ method }) => method === 'Runtime.exceptionThrown')).toEqual([]);
  expect(browser.events.filter(({ method }) => method === 'Network.requestWillBeSent')).toHaveLength(1);
});

test('at 100 repos no box covers another, and every name fits its box', async () => {
  const name = (at: number) => `some-service-${at}`;
  const many = Array.from({ length: 96 }, (_, at) => ({
    name: name(at),
    git: `https://example.com/${at}.git`,
    dependsOn: at > 3 ? [name(Math.floor(at / 4) - 1), name(at % 4)] : ['types'],
  }));
  ws.edit('configs/workspace-repos.json', (text) => JSON.stringify({ ...JSON.parse(text), many }));
  await showPage('many', 100);
  await screenshot('many');
  const boxes = await browser.evaluate(
    '[...document.querySelectorAll(".repo")].map((repo) => ["rect", "text"].map((tag) => repo.querySelector(tag).getBoundingClientRect().toJSON()))',
  );
  const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  expect(
    boxes.filter(([rect, text]) => text.right > rect.right || text.height < 11 || boxes.some(([other]) => overlap(rect, other))),
  ).toEqual([]);
});
