import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describeIf } from '../support/environment.js';
import { booked, counts, histogram, report, sample } from './support.js';

const BROWSER = process.env.EVENTLOOM_CHROMIUM ?? '/usr/bin/chromium';
const HOSTILE = '<b>&_%</script><img src=x>"';

describeIf(existsSync(BROWSER), 'Chromium is absent')('the report in a browser without a network', () => {
  let browser, page, address;
  const [requests, complaints] = [[], []];

  beforeAll(async () => {
    const entries = [
      booked('sr/mass', [1, 2]),
      booked('cr/mass', [3, 4]),
      booked('cr/met', histogram([5, 6], { label: `Missing energy ${HOSTILE}` })),
      counts('yields', { global: 21, sr: 3, cr: 18 }),
      counts('cutflow', { total: 30, [HOSTILE]: 21 }),
    ];
    const { out } = await report(
      [sample('a', { label: HOSTILE }, ...entries)],
      { reportFile: '${out}/report.html' },
      { warnings: [HOSTILE], provenance: { commit: HOSTILE } },
    );
    const { chromium } = await import('playwright-core');
    browser = await chromium.launch({ executablePath: BROWSER });
    page = await browser.newPage({ offline: true });
    page.on('request', (request) => requests.push(request.url()));
    page.on('console', (message) => complaints.push(message.text()));
    page.on('pageerror', (error) => complaints.push(error.message));
    await page.goto((address = pathToFileURL(join(out, 'report.html')).href));
  });
  afterAll(() => browser?.close());

  const shown = (selector) => page.locator(`${selector}:visible`).allTextContents();

  test('shows every plot, loads nothing, and keeps labels as text', async () => {
    const widths = await page.$$eval('figure img', (images) =>
      Promise.all(
        images.map((image) => ((image.loading = 'eager'), image.decode().then(() => image.naturalWidth > 0))),
      ),
    );
    expect(widths).toEqual([true, true, true]);
    expect(await shown('h2')).toEqual(['Plots', 'Books', 'Yields', 'Cutflows', 'Warnings', 'Samples', 'Provenance']);
    for (const selector of ['th', 'li', 'pre']) expect(await shown(selector)).toContain(HOSTILE);
    expect(await page.locator('b, img[src=x]').count()).toBe(0);
    expect(requests.filter((url) => !url.startsWith('data:'))).toEqual([address]);
    expect(complaints).toEqual([]);
  });

  test('finds plots by every word of a search', async () => {
    for (const [words, found] of [
      ['mass', ['sr/mass', 'cr/mass']],
      ['mass CR', ['cr/mass']],
      ['missing energy', ['cr/met']],
      ['zzz', []],
    ]) {
      await page.fill('input', words);
      expect(await shown('figcaption')).toEqual(found);
      expect(await page.isVisible('#nothing')).toBe(found.length === 0);
    }
    await page.fill('input', '');
  });

  test('enlarges a plot on a click', async () => {
    await page.click('img[alt="cr/met"]');
    expect(await page.getAttribute('dialog[open] img', 'alt')).toBe('cr/met');
    await page.keyboard.press('Escape');
    expect(await page.isVisible('dialog')).toBe(false);
  });
});
