import { DEFAULT_LEVEL, Gallery, expectLevel, expectLoaded, expectName, innerGallery } from './engine.js';
import { BeatprintError, expect, refusing } from './error.js';
import { Line } from './line.js';
import { Receiver } from './module.js';

/** @typedef {import('./types/serial.js').Sensor} Declared */

/** @param {unknown} options */
const expectOptions = (options) => expect(typeof options === 'object' && options !== null, 'the options', 'an object');

/** @implements {Pick<Declared, keyof Declared>} */
export class Sensor {
  #line;
  #receiver;
  #isBusy = false;
  /** @type {Promise<void> | undefined} */
  #closing;

  /** @param {import('./line.js').Port} port */
  static async open(port) {
    expectLoaded();
    expect(typeof port?.open === 'function' && typeof port.close === 'function', 'the port', 'one from navigator.serial.requestPort()');
    const receiver = Receiver.create();
    for (;;) {
      const line = await Line.open(port, receiver);
      let isFound = false;
      try {
        isFound = await line.until(() => (receiver.try_next_baud() ? false : refusing(() => receiver.has_sketch()) || null));
      } finally {
        if (!isFound) await line.close();
      }
      if (isFound) return new Sensor(line, receiver);
    }
  }

  /**
   * @param {Line} line
   * @param {Receiver} receiver
   */
  constructor(line, receiver) {
    expect(line instanceof Line, 'this constructor', 'the port to Sensor.open');
    this.#line = line;
    this.#receiver = receiver;
  }

  /** @param {Parameters<Declared['capture']>[0]} options */
  async capture(options = {}) {
    expectOptions(options);
    const { seconds = 10 } = options;
    expect(typeof seconds === 'number' && seconds >= 4 && seconds <= 60, 'the length', 'from 4 to 60 seconds');
    const begin = () => this.#receiver.begin_capture(seconds);
    return Uint8Array.from(await this.#listen(new Gallery(), options, begin, ({ template }) => template));
  }

  /**
   * @param {import('./types/index.js').Gallery} gallery
   * @param {Parameters<Declared['recognise']>[1]} options
   */
  async recognise(gallery, options = {}) {
    expectOptions(options);
    const { name, level = DEFAULT_LEVEL } = options;
    if (name !== undefined) expectName(name);
    expectLevel(level);
    const begin = () => this.#receiver.begin_attempt(innerGallery(gallery), name, level);
    return this.#listen(gallery, options, begin, ({ decision }) => decision);
  }

  close() {
    return (this.#closing ??= this.#line.close());
  }

  /**
   * @template T
   * @param {object} gallery
   * @param {NonNullable<Parameters<Declared['capture']>[0]>} options
   * @param {() => void} begin
   * @param {(progress: import('./module.js').Progress) => T | null} resultOf
   */
  async #listen(gallery, { signal, onSamples, onAdvice }, begin, resultOf) {
    expect(signal === undefined || signal instanceof AbortSignal, 'the signal', 'an AbortSignal');
    for (const callback of [onSamples, onAdvice]) expect(callback === undefined || typeof callback === 'function', 'the callback', 'a function');
    if (this.#isBusy) throw new BeatprintError('Invalid', 'the sensor is in use', 'await the capture that is going on, or abort it');
    refusing(begin);
    this.#isBusy = true;
    let advised = '';
    const ask = () => {
      const progress = refusing(() => this.#receiver.progress(innerGallery(gallery)));
      if (progress.samples.length > 0) onSamples?.(Float32Array.from(progress.samples), progress.rate_hz);
      if (progress.advice && progress.advice !== advised) onAdvice?.((advised = progress.advice));
      return resultOf(progress);
    };
    try {
      return await this.#line.until(ask, signal);
    } finally {
      this.#receiver.stop();
      this.#isBusy = false;
    }
  }
}
