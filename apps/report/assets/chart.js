// A chart: its frame, its axes, and the view that it shows.

const laneHeight = 17;
const leastViewShare = 1e-8;

class Chart {
  constructor(figure) {
    const source = figure.querySelector("script");
    this.spec = JSON.parse(source.textContent);
    source.remove();
    this.figure = figure;
    this.plot = figure.querySelector(".plot");
    this.linked = [this];
    const { x, shape, traces, lanes, raster } = this.spec;
    this.square = shape === "square";
    lanes.forEach(unpackLane);
    for (const trace of traces) {
      trace.rising = !this.square && trace.x.every((value, index) => index === 0 || value >= trace.x[index - 1]);
    }
    const caption = figure.querySelector("figcaption");
    const title = caption.textContent;
    if (traces.length > 1) traces.filter((trace) => trace.name).forEach((trace) => drawKey(caption, trace, traces));
    if (raster) {
      unpackRaster(raster, [x.low, x.high]);
      this.canvas = element(this.plot, "canvas");
      drawHeatKey(caption, raster);
    }
    this.svg = element(this.plot, "svg", { role: "img", "aria-label": title });
    const hasPoints = traces.some((trace) => trace.mark === "points");
    this.whole = fitView(x, [...traces.map((trace) => trace.x), ...lanes.flatMap((lane) => [lane.starts, lane.ends])],
                         hasPoints ? 0.04 : 0);
    if (this.square) {
      const sizes = traces.map((trace) => trace.x.map((across, index) => Math.hypot(across, trace.y[index])));
      this.radius = x.high ?? fitView({ ...x, low: 0 }, sizes, 0.1)[1];
      this.whole = [-1.04 * this.radius, 1.04 * this.radius];
    }
    this.view = this.whole;
    this.centreY = 0; // of a square chart
  }

  // Shows this much of the x axis, here and on the linked charts.
  show(from, to, centreY = this.centreY) {
    const [low, high] = this.whole;
    const span = clamp(to - from, leastViewShare * (high - low), high - low);
    const start = clamp((from + to - span) / 2, low, high - span);
    this.centreY = clamp(centreY, low + span / 2, high - span / 2);
    for (const chart of this.linked) {
      chart.view = [start, start + span];
      chart.draw();
    }
  }

  zoom(factor, about = (this.view[0] + this.view[1]) / 2) {
    this.show(...this.view.map((end) => about + (end - about) * factor));
  }

  pan(share) {
    this.show(...this.view.map((end) => end + share * (this.view[1] - this.view[0])));
  }

  toneBreaks() {
    return this.linked.flatMap((chart) => chart.spec.lanes).filter((lane) => lane.breaksTone);
  }

  viewOfY() {
    const { y, traces, limits } = this.spec;
    if (this.square) return [-0.5, 0.5].map((side) => this.centreY + side * (this.view[1] - this.view[0]));
    const values = traces.map((trace) => trace.y.slice(...indicesInView(trace, this.x)));
    const labelled = traces.some((trace) => trace.labels.length > 0);
    return fitView(y, [...values, limits.map((limit) => limit.y)], labelled ? 0.16 : 0.08);
  }

  // Lays the axes out, and gives the height that they need.
  place(width) {
    const { x, y, shape, lanes } = this.spec;
    const [left, top] = [shape === "wide" || lanes.length ? 104 : 64, 6];
    const right = this.square ? Math.min(width - 18, left + 400) : width - 18;
    const tall = shape === "half" || x.scale !== "time" || y.scale === "signedLog" || this.canvas;
    const bottom = top + (lanes.length * laneHeight || (this.square ? right - left : tall ? 220 : 140));
    this.x = placeAxis(x, this.view, left, right);
    this.y = placeAxis(y, this.viewOfY(), bottom, top);
    return bottom + (x.scale === "time" ? 20 : 38);
  }

  drawAxes(width) {
    const { svg, x, y, spec } = this;
    let grid = "";
    for (const tick of x.ticks(spec.x.scale === "time" ? 95 : 60)) {
      const left = x.pixel(tick.value);
      grid += `M${left} ${y.from + 4}V${this.canvas || this.square ? y.from : y.to}`;
      const nudged = Math.min(left, width - 3.4 * tick.text.length);
      element(svg, "text", { x: nudged, y: y.from + 15, "text-anchor": "middle" }, tick.text);
    }
    for (const tick of spec.lanes.length ? [] : y.ticks(26)) {
      const top = y.pixel(tick.value);
      grid += `M${x.from - 4} ${top}H${this.canvas || this.square ? x.from : x.to}`;
      element(svg, "text", { x: x.from - 7, y: top + 4, "text-anchor": "end" }, tick.text);
    }
    element(svg, "path", { class: "grid", d: grid });
    if (spec.x.start) {
      element(svg, "text", { x: 0, y: y.from + 15 }, timeOfDay(spec.x.start, x.low, 3).date);
    } else if (spec.x.scale !== "time") {
      element(svg, "text", { x: (x.from + x.to) / 2, y: y.from + 32, "text-anchor": "middle" }, axisTitle(spec.x));
    }
    const turned = `translate(${Math.max(11, x.from - 72)} ${(y.from + y.to) / 2}) rotate(-90)`;
    element(svg, "text", { transform: turned, "text-anchor": "middle" }, axisTitle(spec.y));
  }

  draw(width = Math.max(this.plot.clientWidth, 240)) {
    const height = this.place(width);
    const { svg, x, y, spec } = this;
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
    this.drawAxes(width);
    const box = { x: x.from, y: y.to, width: x.to - x.from, height: y.from - y.to };
    const inside = element(svg, "svg", { ...box, viewBox: Object.values(box).join(" ") });
    if (this.canvas) {
      drawRaster(this.canvas, inside, spec.raster, this.toneBreaks(), x, y);
      outlineCloseUps(inside, spec.raster, x, y);
      this.canvas.style.cssText = `left:${(100 * box.x) / width}%;width:${(100 * box.width) / width}%;` +
                                  `top:${(100 * box.y) / height}%;height:${(100 * box.height) / height}%`;
    }
    if (this.square) drawGraticule(inside, this.radius, x, y);
    spec.lanes.forEach((lane, row) => {
      const top = y.to + row * laneHeight;
      if (row % 2) element(inside, "rect", { class: "band", ...box, y: top, height: laneHeight });
      element(svg, "text", { x: x.from - 7, y: top + 12, "text-anchor": "end" }, lane.name);
      drawLane(inside, lane, x, top, laneHeight);
    });
    spec.traces.forEach((trace) => drawTrace(inside, trace, spec.traces, x, y));
    spec.limits.forEach((limit) => drawLimit(inside, limit, x, y));
    drawGaps(inside, spec.x.gaps, x, y);
    drawMarkers(inside, spec.markers, x, y);
    element(svg, "rect", { class: "frame", ...box });
  }

  // The lines of the readout for a place on the chart.
  describe(left, top) {
    const { x, y, traces, lanes, raster } = this.spec;
    const [across, up] = [this.x.valueAt(left), this.y.valueAt(top)];
    if (this.square) {
      const degrees = ((Math.atan2(up, across) * 180) / Math.PI + 360) % 360;
      return [`${numberText(Math.hypot(across, up), 3)} ${x.unit} at ${degrees.toFixed(1)}°`];
    }
    const lines = [fullValueText(x, across)];
    if (x.gaps.some(([from, to]) => from <= across && across < to)) return [...lines, "not recorded"];
    const lane = lanes[Math.floor((top - this.y.to) / laneHeight)];
    const found = lane ? lowerBound(lane.ends, this.x.valueAt(left - 3)) : 0;
    if (lane && lane.starts[found] <= this.x.valueAt(left + 3)) {
      const [start, end, share] = [lane.starts[found], lane.ends[found], lane.shares[found]];
      const length = end - start < 60 ? nanosecondsText(1e9 * (end - start)) : clockText(end - start, 1);
      lines.push(`${lane.name} from ${valueText(x, start)} for ${length}` +
                 (share < 1 ? `, ${numberText(100 * share, 2)}% of the time` : ""));
    }
    if (raster) {
      const row = Math.floor((raster.rows * (this.y.from - top)) / (this.y.from - this.y.to));
      const cells = rasterColumn(raster, this.toneBreaks(), across, this.x.valueAt(left + 1));
      const level = raster.low + ((raster.high - raster.low) * cells?.[row]) / 255;
      lines.push(cells ? `${Math.round(up)} ${y.unit}: ${numberText(level, 3)} ${raster.unit}`
                       : "too coarse to show the fault here");
    }
    for (const trace of traces.filter((each) => each.rising && each.x.length > 0)) {
      let index = Math.min(lowerBound(trace.x, across), trace.x.length - 1);
      const nearer = trace.mark === "steps" ? trace.x[index] > across : trace.x[index] + trace.x[index - 1] > 2 * across;
      if (index > 0 && nearer) index--;
      const reached = trace.mark !== "points" || Math.abs(this.x.pixel(trace.x[index]) - left) < 12;
      if (trace.y[index] !== null && reached) lines.push(`${trace.name || y.label}: ${valueText(y, trace.y[index])}`);
    }
    return lines;
  }
}

