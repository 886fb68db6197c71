// Starts the installed demo, and fetches the console's page with all that it links and imports.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';

const demo = spawn(process.argv[2], ['demo', '--port', '0'], { stdio: ['ignore', 'pipe', 'ignore'] });
try {
  let page;
  for await (const line of createInterface(demo.stdout)) {
    page = /^Console: (\S+)/.exec(line)?.[1];
    if (page) break;
  }
  assert(page, 'the demo ended without printing the address of its console');

  const REFERENCE = /(?:\b(?:href|src)=|\bfrom |\bimport[ (]|url\()["']([./][^"']*\.(?:js|css|svg))["']/g;
  const urls = new Set([new URL(page).href]);
  for (const url of urls) {
    const reply = await fetch(url);
    assert.equal(reply.status, 200, url);
    for (const [, path] of (await reply.text()).matchAll(REFERENCE)) urls.add(new URL(path, url).href);
  }
  for (const part of ['main.js', 'base.css', 'uplot']) assert([...urls].join().includes(part), `no ${part} was loaded`);
  console.log(`The console serves its page and ${urls.size - 1} files.`);
} finally {
  demo.kill();
}
