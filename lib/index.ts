export { type ErrorCode, PixmillError } from './errors/pixmill-error.js';
