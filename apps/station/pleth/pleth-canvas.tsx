import { type ReactNode, useEffect, useRef } from 'react';
import type { PlethFeed } from './pleth-feed.js';
import { Sweep, SWEEP_POINTS } from './sweep.js';

const FULL_SCALE = 255;
const TRACE_COLOUR = '#4fd3f5';

function draw(context: CanvasRenderingContext2D, { points }: Sweep): void {
  const { width, height } = context.canvas;
  const lineWidth = 2 * devicePixelRatio;
  context.clearRect(0, 0, width, height);
  Object.assign(context, { lineWidth, lineJoin: 'bevel', strokeStyle: TRACE_COLOUR });
  context.beginPath();
  points.forEach((value, i) => {
    if (Number.isNaN(value)) return;
    const x = (i / (SWEEP_POINTS - 1)) * width;
    const y = lineWidth + (1 - value / FULL_SCALE) * (height - 2 * lineWidth);
    if (Number.isNaN(points[i - 1] ?? NaN)) context.moveTo(x, y);
    else context.lineTo(x, y);
  });
  context.stroke();
}

/** Mounted only while the patient's signal is current, so an old trace never stays on the screen. */
export function PlethCanvas({
  feed,
  patient,
  device,
}: {
  feed: PlethFeed;
  patient: string;
  device: string;
}): ReactNode {
  const canvasRef = useRef<HTMLCanvasElement>(null);
  useEffect(() => {
    const canvas = canvasRef.current!;
    const context = canvas.getContext('2d')!;
    const sweep = new Sweep();
    const stopListening = feed.listen(patient, device, ({ pleth, time }) =>
      sweep.add(pleth, Date.parse(time)),
    );
    const resizes = new ResizeObserver(() => {
      canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
      canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
      draw(context, sweep);
    });
    resizes.observe(canvas);
    let lastFrameMs: number | undefined;
    let frame = requestAnimationFrame(function onFrame(nowMs) {
      if (sweep.advance(nowMs - (lastFrameMs ?? nowMs))) draw(context, sweep);
      lastFrameMs = nowMs;
      frame = requestAnimationFrame(onFrame);
    });
    return () => {
      cancelAnimationFrame(frame);
      resizes.disconnect();
      stopListening();
    };
  }, [feed, patient, device]);
  return <canvas ref={canvasRef} role="img" aria-label="Pulse wave, scaled to fit" />;
}
