// What end-to-end tests and benchmarks share.

export { SPEED, appOf, eventually, expectCount, expectTexts, until } from './app.mjs';
export { boardOf, installBoard, tenBits } from './board.mjs';
export { launch } from './chromium.mjs';
export { lbds, readNpy, realData, skipOutsideCi } from './data.mjs';
export { installLag } from './lag.mjs';
export { serve } from './server.mjs';
export { damage, dump, loseDatabase, skipTime } from './storage.mjs';
export { browserTest, expectAccessible } from './test.mjs';
