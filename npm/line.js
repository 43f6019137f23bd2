// One opening of a serial port, whose bytes go to the module's receiver.

import { BeatprintError } from './error.js';

/** @typedef {Parameters<typeof import('./types/serial.js').Sensor.open>[0]} Port */

/** Eleven seconds of a full wire at 115200 baud. */
const BUFFER_BYTES = 128 * 1024;
const TICK_MS = 250;
/** At a wrong baud rate one error follows another, and the page must get a turn between them. */
const AFTER_FAULT_MS = 10;
/** The errors that spoil some bytes and leave the port as good as it was. */
const LINE_FAULTS = ['BufferOverrunError', 'BreakError', 'FramingError', 'ParityError'];

export class Line {
  /** @type {BeatprintError | undefined} Why no more bytes will come. */
  #ending;
  /** @type {ReadableStreamDefaultReader<Uint8Array> | undefined} */
  #reader;
  #news = new EventTarget();
  #openedMs = performance.now();
  #port;
  #ticks;
  #reading;

  /**
   * @param {Port} port
   * @param {import('./module.js').Receiver} receiver
   */
  static async open(port, receiver) {
    try {
      await port.open({ baudRate: receiver.baud(), bufferSize: BUFFER_BYTES });
    } catch (cause) {
      throw new BeatprintError('Device', 'the port is busy, or this account may not open it', 'close whatever else uses it; on Linux, join the dialout group', cause);
    }
    // A board with its own USB sends nothing until both are up. An adapter without them refuses, and needs none.
    await port.setSignals?.({ dataTerminalReady: true, requestToSend: true }).catch(() => {});
    return new Line(port, receiver);
  }

  /**
   * @param {Port} port
   * @param {import('./module.js').Receiver} receiver
   */
  constructor(port, receiver) {
    this.#port = port;
    this.#ticks = setInterval(() => this.#tell((nowS) => receiver.push(new Uint8Array(), nowS)), TICK_MS);
    this.#reading = this.#read(receiver);
  }

  /**
   * Asks now, and after each chunk and tick, until there is an answer.
   * @template T
   * @param {() => T | null | undefined} ask
   * @param {AbortSignal} [signal]
   * @returns {Promise<T>}
   */
  until(ask, signal) {
    const over = new AbortController();
    return new Promise((resolve, reject) => {
      const look = () => {
        try {
          if (signal?.aborted) throw new BeatprintError('Cancelled', 'the capture was cancelled', 'start it again', signal.reason);
          if (this.#ending) throw this.#ending;
          const answer = ask();
          if (answer === null || answer === undefined) return;
          resolve(answer);
        } catch (error) {
          reject(error);
        }
        over.abort();
      };
      this.#news.addEventListener('news', look, over);
      signal?.addEventListener('abort', look, over);
      look();
    });
  }

  /** Each step fails on an unplugged port, and the next is needed all the same. */
  async close() {
    this.#end(new BeatprintError('Cancelled', 'the sensor was closed', 'open it again'));
    await this.#reader?.cancel().catch(() => {});
    await this.#reading;
    await this.#port.close().catch(() => {});
  }

  /** @param {(nowS: number) => void} change */
  #tell(change) {
    if (!this.#ending) change((performance.now() - this.#openedMs) / 1000);
    this.#news.dispatchEvent(new Event('news'));
  }

  /** @param {BeatprintError} ending */
  #end(ending) {
    clearInterval(this.#ticks);
    this.#tell(() => (this.#ending = ending));
  }

  /** @param {import('./module.js').Receiver} receiver */
  async #read(receiver) {
    // After a recoverable error the port has a new stream; after a fatal one it has none.
    while (!this.#ending && this.#port.readable) {
      const reader = (this.#reader = this.#port.readable.getReader());
      try {
        for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
          const { value } = chunk;
          this.#tell((nowS) => receiver.push(value, nowS));
        }
        break;
      } catch (error) {
        if (!LINE_FAULTS.includes(/** @type {Error} */ (error).name)) break;
        this.#tell((nowS) => receiver.fault(nowS));
        await new Promise((wake) => setTimeout(wake, AFTER_FAULT_MS));
      } finally {
        reader.releaseLock();
      }
    }
    this.#end(new BeatprintError('Device', 'the sensor was unplugged, or its port has failed', 'close it, plug it in and open it again'));
  }
}
