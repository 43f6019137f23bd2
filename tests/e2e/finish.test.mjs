// Each screen, narrow and wide, light and dark: accessible, and no wider than the window.

import assert from 'node:assert/strict';
import { browserTest, eventually, expectAccessible } from './support/index.mjs';

for (const [width, colorScheme] of [[360, 'dark'], [1440, 'light']]) {
  browserTest(`every screen at ${width} px, ${colorScheme}`, { context: { viewport: { width, height: 600 }, colorScheme } }, async ({ page, site, app, board }) => {
    const check = async () => {
      await expectAccessible(page);
      assert.ok((await page.evaluate('document.documentElement.scrollWidth')) <= width, `${page.url()} scrolls sideways`);
      const summaries = await page.locator('canvas').evaluateAll((all) => all.map((canvas) => canvas.ariaLabel));
      assert.ok(summaries.every((summary) => /\. \S/.test(summary)), `a plot has no summary: ${summaries}`);
    };
    await page.goto(site.url);
    await app.sees('Your heartbeat is the key');
    await check();
    await app.button(/^Try it/).press('Enter');
    for (const who of ['The same person', 'A stranger']) {
      await app.attempt(() => app.button(who).press('Enter'));
      await eventually(async () => {
        const { y, height } = await page.locator('.verdict').boundingBox();
        assert.ok(y >= 0 && y + height <= 600, 'the verdict is out of sight');
      });
      await check();
    }
    await page.getByRole('status').filter({ hasText: 'Rejected' }).waitFor();
    await app.go('People');
    await board.connect();
    await app.choose('Simulated person 1');
    await check();
    await app.button('View').first().click();
    await app.sees('Beats after repair');
    await check();
    await app.go('Settings');
    await page.getByLabel(/dissertation’s engine/).click();
    await app.sees('Trained on');
    await check();
    await page.goto(`${site.url}#/sensor`);
    await app.sees('Electrical safety');
    await check();
  });
}
