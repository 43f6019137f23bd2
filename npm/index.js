export { BeatprintError } from './error.js';
export { Gallery, createTemplate, init } from './engine.js';
