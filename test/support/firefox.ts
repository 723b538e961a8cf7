import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { programPath } from './browser.js';
import { tempFolder } from './home.js';

/** Marionette's messages are JSON, each after its length and a colon. */
async function* messagesOf(socket) {
  let buffer = Buffer.alloc(0);
  for await (const chunk of socket) {
    buffer = Buffer.concat([buffer, chunk]);
    for (let start = buffer.indexOf(':') + 1; start > 0; start = buffer.indexOf(':') + 1) {
      const end = start + Number(buffer.subarray(0, start - 1));
      if (buffer.length < end) break;
      yield JSON.parse(buffer.subarray(start, end));
      buffer = buffer.subarray(end);
    }
  }
}

/** Debian's Firefox, driven by its own protocol, Marionette. Playwright needs commands that the ESR does not have yet. */
export async function openFirefox(url) {
  const profile = tempFolder();
  writeFileSync(join(profile, 'user.js'), 'user_pref("marionette.port", 0);');
  const child = spawn(programPath('firefox-esr'), ['--headless', '--marionette', '--offline', '--profile', profile], {
    stdio: 'ignore',
    env: { ...process.env, HOME: profile },
  });
  const exited = once(child, 'exit');
  onTestFinished(async () => {
    child.kill();
    await exited;
  });
  const port = await vi.waitFor(
    () => Number(/\d+/.exec(readFileSync(join(profile, 'MarionetteActivePort'), 'utf8'))[0]),
    {
      timeout: 120_000,
      interval: 200,
    },
  );
  const socket = connect(port, '127.0.0.1').on('error', () => {});
  const messages = messagesOf(socket);
  await messages.next();
  async function command(name, parameters = {}) {
    const text = JSON.stringify([0, 1, `WebDriver:${name}`, parameters]);
    socket.write(`${Buffer.byteLength(text)}:${text}`);
    const [, , error, result] = (await messages.next()).value;
    if (error) throw new Error(`${name}: ${error.message}`);
    return result?.value;
  }
  await command('NewSession');
  await command('Navigate', { url });
  return {
    evaluate: (work, ...args) => command('ExecuteScript', { script: `return (${work})(...arguments)`, args }),
    async click(selector) {
      const [id] = Object.values(await command('FindElement', { using: 'css selector', value: selector }));
      await command('ElementClick', { id });
    },
    picture: async () => Buffer.from(await command('TakeScreenshot'), 'base64'),
  };
}
