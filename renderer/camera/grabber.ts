import type { SentFrame } from '../../shared/work/camera';
import type { Grabbed } from './frame-worker';

/** Chromium's. Unlike a video element, it goes on giving frames while the window is hidden. */
declare const MediaStreamTrackProcessor:
  | (new (options: { track: MediaStreamTrack; maxBufferSize: number }) => {
      readable: ReadableStream<VideoFrame>;
    })
  | undefined;

/** Gives a frame that arrives after the call, or undefined once the track has ended. */
type NextFrame = () => Promise<Grabbed | undefined>;

function framesOf(track: MediaStreamTrack): NextFrame {
  if (typeof MediaStreamTrackProcessor !== 'undefined') {
    const reader = new MediaStreamTrackProcessor({ track, maxBufferSize: 1 }).readable.getReader();
    return async () => {
      // The one in the buffer is of any age.
      (await reader.read()).value?.close();
      return (await reader.read()).value;
    };
  }
  const video = Object.assign(document.createElement('video'), { muted: true });
  video.srcObject = new MediaStream([track]);
  return async () => {
    await video.play();
    await new Promise((resolve) => video.requestVideoFrameCallback(resolve));
    return createImageBitmap(video);
  };
}

let worker: Worker | undefined;

/** Takes single frames from a track. Nothing is copied or converted in between. */
export function grabberFor(track: MediaStreamTrack): (afterMs: number) => Promise<SentFrame | undefined> {
  const next = framesOf(track);
  const converter = (worker ??= new Worker(new URL('./frame-worker.ts', import.meta.url)));
  return async (afterMs) => {
    if (afterMs > 0) await new Promise((resolve) => setTimeout(resolve, afterMs));
    const frame = await next();
    if (!frame) return undefined;
    const { port1, port2 } = new MessageChannel();
    converter.postMessage(frame, [frame, port2]);
    const { data } = await new Promise<MessageEvent<SentFrame | null>>(
      (resolve) => (port1.onmessage = resolve),
    );
    port1.close();
    return data ?? undefined;
  };
}
