// Marks: what is drawn inside a chart's frame. `x` and `y` are placed axes.

function element(parent, tag, attributes = {}, text = "") {
  const inSvg = tag === "svg" || parent instanceof SVGElement;
  const made = inSvg ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return parent.appendChild(made);
}

// Traces differ in dash and shape as well as in colour.
const colours = Array.from({ length: 8 }, (_, index) => `var(--trace-${index})`);
const dashes = ["none", "7 3", "2 2", "9 3 2 3"];
const shapes = ["m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0", "m-3-3h6v6h-6z", "m0-4.5l4 7.5h-8z",
                "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z", "m0 4.5l4-7.5h-8z"];

// How a trace is painted, and the shape of its points if it has any.
function styleOf(trace, traces) {
  const colour = colours[traces.indexOf(trace) % colours.length];
  const kindOf = ({ mark }) => (mark === "steps" ? "line" : mark);
  const rank = traces.filter((other) => kindOf(other) === kindOf(trace)).indexOf(trace);
  if (trace.mark === "points") return { shape: shapes[rank % shapes.length], paint: { style: `fill:${colour}` } };
  if (trace.mark === "targets") return { shape: "m-7-7h14v14h-14z", paint: { fill: "none", style: "stroke:var(--ink)" } };
  return { paint: { fill: "none", style: `stroke:${colour}`, "stroke-width": 1.5, "stroke-linejoin": "round",
                    "stroke-linecap": rank ? "butt" : "round", "stroke-dasharray": dashes[rank % dashes.length] } };
}

// The indices of a trace's points that are in view, with one more at each side.
function indicesInView(trace, x) {
  if (!trace.rising) return [0, trace.x.length];
  return [Math.max(0, lowerBound(trace.x, x.low) - 1), Math.min(trace.x.length, lowerBound(trace.x, x.high) + 1)];
}

// Of the points in one column of pixels, only the first, lowest, highest and last are drawn.
function linePath(trace, x, y) {
  const [first, end] = indicesInView(trace, x);
  const known = (index) => trace.y[index] !== null && !Number.isNaN(y.pixel(trace.y[index]));
  let path = "";
  let penDown = false;
  for (let index = first; index < end; ) {
    const across = x.pixel(trace.x[index]);
    if (!known(index)) {
      if (penDown && trace.mark === "steps") path += `H${across.toFixed(1)}`;
      penDown = false;
      index++;
      continue;
    }
    const heights = [y.pixel(trace.y[index++])];
    while (trace.rising && index < end && known(index) && x.pixel(trace.x[index]) < across + 0.5) {
      heights.push(y.pixel(trace.y[index++]));
    }
    const [left, top] = [across.toFixed(1), heights[0].toFixed(1)];
    path += !penDown ? `M${left} ${top}h0.1` : trace.mark === "steps" ? `H${left}V${top}` : `L${left} ${top}`;
    if (heights.length > 1) {
      const ends = [heights.reduce((a, b) => Math.min(a, b)), heights.reduce((a, b) => Math.max(a, b)), heights.at(-1)];
      path += ends.map((height) => `V${height.toFixed(1)}`).join("");
    }
    penDown = true;
  }
  return path;
}

function drawTrace(parent, trace, traces, x, y) {
  const { shape, paint } = styleOf(trace, traces);
  const [first, end] = indicesInView(trace, x);
  const places = new Set();
  for (let index = first; index < end && (shape || index < trace.labels.length); index++) {
    if (trace.y[index] === null) continue;
    const [left, top] = [x.pixel(trace.x[index]), y.pixel(trace.y[index])];
    if (Number.isNaN(left + top)) continue;
    places.add(`M${Math.round(2 * left) / 2} ${Math.round(2 * top) / 2}${shape}`);
    if (trace.labels[index]) {
      element(parent, "text", { class: "label", x: left, y: top - 11, "text-anchor": "middle" }, trace.labels[index]);
    }
  }
  element(parent, "path", { class: "trace", d: shape ? [...places].join("") : linePath(trace, x, y), ...paint });
}

function drawKey(parent, trace, traces) {
  const { shape, paint } = styleOf(trace, traces);
  const key = element(parent, "span", { class: "key" });
  const sample = element(key, "svg", { width: 24, height: 16 });
  element(sample, "path", { d: shape ? `M12 8${shape}` : "M0 8h24", ...paint });
  key.append(trace.name);
}

function drawLimit(parent, limit, x, y) {
  const top = y.pixel(limit.y);
  const [left, right] = [limit.from === null ? x.from : x.pixel(limit.from), limit.to === null ? x.to : x.pixel(limit.to)];
  if (right < x.from || left > x.to) return;
  element(parent, "path", { class: "limit", d: `M${left} ${top}H${right}` });
  const place = { x: Math.min(right, x.to) - 4, y: top < y.to + 15 ? top + 12 : top - 4, "text-anchor": "end" };
  element(parent, "text", { class: "label", ...place }, limit.label);
}

// Labels that would run into one another go on separate rows.
function drawMarkers(parent, markers, x, y) {
  const rowEnds = [];
  for (const marker of [...markers].sort((a, b) => a.x - b.x)) {
    const [left, right] = [x.pixel(marker.x), x.pixel(marker.to ?? marker.x)];
    if (right < x.from || left > x.to) continue;
    const height = y.from - y.to;
    if (marker.to === null) element(parent, "path", { class: "marker", d: `M${left} ${y.to}v${height}` });
    else element(parent, "rect", { class: "range", x: left, y: y.to, width: Math.max(right - left, 1), height });
    const width = 6.5 * marker.label.length + 8;
    const flipped = left + width > x.to;
    const start = flipped ? left - width : Math.max(left, x.from);
    const row = [...rowEnds, -Infinity].findIndex((end) => end <= start);
    rowEnds[row] = start + width;
    const place = { x: flipped ? left - 4 : start + 4, y: y.to + 12 + 13 * row, "text-anchor": flipped ? "end" : "start" };
    element(parent, "text", { class: "label", ...place }, marker.label);
  }
}

function unpackLane(lane) {
  Object.assign(lane, { starts: [], ends: [], shares: [] });
  for (let index = 0, now = 0; index < lane.ticks.length; index += 3) {
    const [gap, length, idle] = lane.ticks.slice(index, index + 3);
    lane.starts.push((now += gap) * lane.tick);
    lane.ends.push((now += length) * lane.tick);
    lane.shares.push(idle > 0 ? 1 - idle / length : 1);
  }
}

// However brief, a stretch is drawn wide enough to see. One whose gaps were closed is paler.
function drawLane(parent, lane, x, top, height) {
  let last = null;
  const bars = [];
  for (let index = lowerBound(lane.ends, x.low); lane.starts[index] <= x.high; index++) {
    const left = Math.max(x.pixel(lane.starts[index]), x.from - 1);
    const right = Math.max(Math.min(x.pixel(lane.ends[index]), x.to + 1), left + (lane.fault ? 2.5 : 1));
    const mixed = lane.shares[index] < 1 && right - left > 3;
    if (last && left <= last.right && mixed === last.mixed) last.right = Math.max(last.right, right);
    else bars.push((last = { left, right, mixed }));
  }
  for (const { left, right, mixed } of bars) {
    element(parent, "rect", { class: `lane${lane.fault ? " fault" : ""}${mixed ? " mixed" : ""}`, "data-lane": lane.name,
                              x: left.toFixed(1), y: top + 2, width: (right - left).toFixed(1), height: height - 4 });
  }
}

// Gaps cover the traces, which would otherwise be joined across them.
function drawGaps(parent, gaps, x, y) {
  for (const [from, to] of gaps.filter((gap) => gap[1] >= x.low && gap[0] <= x.high)) {
    const left = Math.max(x.pixel(from), x.from - 1);
    const width = Math.max(Math.min(x.pixel(to), x.to + 1) - left, 2);
    element(parent, "rect", { class: "gap", x: left, y: y.to - 1, width, height: y.from - y.to + 2 });
    const middle = { x: left + width / 2, y: (y.from + y.to) / 2 + 4, "text-anchor": "middle" };
    if (width > 80) element(parent, "text", middle, "not recorded");
  }
}

function drawGraticule(parent, radius, x, y) {
  const [left, top, size] = [x.pixel(0), y.pixel(0), x.pixel(radius) - x.pixel(0)];
  let path = `M${left - size} ${top}h${2 * size}M${left} ${top - size}v${2 * size}`;
  for (let degrees = 0; degrees < 360; degrees += 10) {
    const [across, up] = [Math.cos, Math.sin].map((part) => size * part((degrees * Math.PI) / 180));
    const inward = degrees % 30 === 0 ? 0.06 : 0.03;
    path += `M${left + across} ${top + up}l${-inward * across} ${-inward * up}`;
  }
  element(parent, "circle", { class: "graticule", cx: left, cy: top, r: size });
  element(parent, "path", { class: "graticule", d: path });
}

