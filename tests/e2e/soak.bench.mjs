// The kiosk's soak, with its log full from the start, and its memory meanwhile. Build the site and run `cargo test` first.

import { browserTest } from './support/index.mjs';
import { pageMemory } from './support/memory.mjs';
import { SOAK_OPTIONS, soak } from './support/soak.mjs';

browserTest('a kiosk through a simulated week', { ...SOAK_OPTIONS, timeout: 7_200_000 }, async (fixtures) => {
  const rows = [];
  const measure = async (touch) => void rows.push({ touch, ...(await pageMemory(fixtures.page)) });
  console.log(await soak(fixtures, { touches: Number(process.env.BEATPRINT_TOUCHES ?? 1000), faultEvery: 20, withFullLog: true, measure }));
  console.table(rows);
});
