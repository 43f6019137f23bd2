// Fewer frames for the page. Without a graphics card, drawing the live trace at the full rate takes most of a core.

const FRAME_MS = 125;

/** Runs in the page. @param {number} frameMs */
function slowFrames(frameMs) {
  // Taken now, since some tests replace the page's timers and clock.
  const nextFrame = requestAnimationFrame.bind(globalThis);
  const later = setTimeout.bind(globalThis);
  const nowMs = performance.now.bind(performance);
  let drawnAtMs = -Infinity;
  globalThis.requestAnimationFrame = (draw) => {
    const ask = () =>
      nextFrame((timeMs) => {
        drawnAtMs = nowMs();
        draw(timeMs);
      });
    const waitMs = drawnAtMs + frameMs - nowMs();
    return waitMs > 0 ? Number(later(ask, waitMs)) : ask();
  };
}

/**
 * Makes the page's own animation frames come as seldom as a slow display's. A frame after a pause comes at once.
 * @param {import('playwright-core').BrowserContext} context
 */
export const installSlowFrames = (context) => context.addInitScript(slowFrames, FRAME_MS);
