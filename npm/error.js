export class BeatprintError extends Error {
  /**
   * @param {string} kind
   * @param {string} what
   * @param {string} remedy
   * @param {unknown} [cause]
   */
  constructor(kind, what, remedy, cause) {
    super(`${what}; ${remedy}`, cause === undefined ? {} : { cause });
    this.name = 'BeatprintError';
    this.kind = kind;
    this.remedy = remedy;
  }
}

/**
 * @param {boolean} isSound
 * @param {string} argument
 * @param {string} wanted
 */
export function expect(isSound, argument, wanted) {
  if (!isSound) throw new BeatprintError('Invalid', `${argument} cannot be used`, `give ${wanted}`);
}

/**
 * Calls into the module, which throws its refusals as plain objects.
 * @template T
 * @param {() => T} call
 */
export function refusing(call) {
  try {
    return call();
  } catch (thrown) {
    if (thrown instanceof Error) throw thrown;
    const { kind, cause, remedy } = /** @type {Record<string, string>} */ (thrown);
    throw new BeatprintError(kind, cause, remedy);
  }
}
