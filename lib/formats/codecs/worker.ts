import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { PixmillError } from '../../errors/pixmill-error.js';
import type { CodecName } from '../packages.js';
import type { Codec, OpenFile, Reply, Request } from './codec.js';

const CODECS: Record<CodecName, () => Promise<Codec>> = {
  avif: () => import('./avif.js'),
  heic: () => import('./heic.js'),
  jp2: () => import('./jp2.js'),
  jxl: () => import('./jxl.js'),
  pdf: () => import('./pdf.js'),
};

const port = parentPort as MessagePort;
const codec = await CODECS[workerData as CodecName]();
let file: OpenFile | undefined;

function send(reply: Reply, owned?: Uint8Array): void {
  port.postMessage(reply, owned ? [owned.buffer as ArrayBuffer] : []);
}

async function answer(request: Request): Promise<void> {
  if (request.call === 'open') {
    const { buffer, byteOffset, byteLength } = request.bytes;
    file = await codec.open(Buffer.from(buffer, byteOffset, byteLength), request.density);
    send({ value: file.header });
  } else if (request.call === 'picture') {
    const picture = await (file as OpenFile).picture(request.frame, request.size);
    send({ value: picture }, picture.data);
  } else if (request.call === 'save') {
    const bytes = await codec.save?.(request.job);
    send({ value: bytes }, bytes);
  } else {
    file?.close();
    file = undefined;
  }
}

port.on('message', (request: Request) =>
  answer(request).catch((error) => {
    // After a trap, the codec's memory cannot be trusted with another file.
    if (error?.name === 'RuntimeError' || request.call === 'close') throw error;
    send({ code: error instanceof PixmillError ? error.code : undefined, message: String(error?.message ?? error) });
  }),
);
