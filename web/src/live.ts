// A sketch of the first run while it goes on. The finished plot then takes its place.

import { byId, rounded } from "./dom";
import type { Moment } from "./protocol";

const COLOURS = ["#6a5acd", "#cc6677", "#22a04a", "#ddaa33", "#4aa8d8", "#b04a80", "#44aa99", "#999933"];
/** Beyond this, every other moment is dropped. */
const MOST_MOMENTS = 1000;
const MARGIN = { left: 62, right: 130, top: 12, bottom: 24 };

export class LivePlot {
  private canvas = byId<HTMLCanvasElement>("live");
  private moments: Moment[] = [];
  private isDue = false;

  clear(): void {
    this.moments = [];
    this.canvas.hidden = true;
  }

  add(moment: Moment): void {
    this.moments.push(moment);
    if (this.moments.length > MOST_MOMENTS)
      this.moments = this.moments.filter((_, position) => position % 2 === 0);
    if (this.isDue) return;
    this.isDue = true;
    requestAnimationFrame(() => {
      this.isDue = false;
      this.draw();
    });
  }

  private draw(): void {
    const last = this.moments.at(-1);
    const pen = this.canvas.getContext("2d");
    if (!last || !pen || this.moments.length < 2) return;
    this.canvas.hidden = false;
    const { clientWidth: width, clientHeight: height } = this.canvas;
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    pen.scale(devicePixelRatio, devicePixelRatio);

    const curves = this.largestCurves(last);
    const heights = curves.flatMap(({ heights }) => heights);
    const [low, high] = [Math.min(0, ...heights), Math.max(0, ...heights) || 1];
    const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
    const x = (time: number) => MARGIN.left + (time / (last.time || 1)) * (right - MARGIN.left);
    const y = (value: number) => bottom - ((value - low) / (high - low)) * (bottom - MARGIN.top);

    pen.font = "12px system-ui, sans-serif";
    pen.fillStyle = pen.strokeStyle = getComputedStyle(byId("progress")).color;
    pen.strokeRect(MARGIN.left, MARGIN.top, right - MARGIN.left, bottom - MARGIN.top);
    pen.textAlign = "right";
    for (const value of [low, high]) pen.fillText(rounded(value), MARGIN.left - 6, y(value) + 4);
    pen.fillText(`time ${rounded(last.time)}`, right, height - 6);
    pen.textAlign = "left";
    pen.lineWidth = 1.75;
    curves.forEach(({ name, heights }, position) => {
      pen.fillStyle = pen.strokeStyle = COLOURS[position] ?? "gray";
      pen.beginPath();
      this.moments.forEach(({ time }, moment) => pen.lineTo(x(time), y(heights[moment] ?? 0)));
      pen.stroke();
      pen.fillText(name, right + 8, MARGIN.top + 12 + 17 * position, MARGIN.right - 10);
    });
  }

  /** In the model's order, so that a curve mostly keeps its colour. */
  private largestCurves(last: Moment): { name: string; heights: number[] }[] {
    const curves = last.values.map(([name], column) => {
      const heights = this.moments.map(({ values }) => values[column]?.[1] ?? 0);
      return { name, column, heights, peak: Math.max(...heights.map(Math.abs)) };
    });
    const largest = curves.sort((one, other) => other.peak - one.peak).slice(0, COLOURS.length);
    return largest.sort((one, other) => one.column - other.column);
  }
}
