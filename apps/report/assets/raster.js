// Spectrograms: one picture of the whole time, with close-ups of parts of it.

// Lightness falls steadily from weak to strong, so that the picture prints well. On a dark page the style sheet inverts it.
const heatStops = [[255, 255, 255], [226, 236, 244], [150, 193, 219], [52, 124, 181], [24, 58, 122], [10, 10, 35]];
const heat = Array.from({ length: 256 }, (_, cell) => {
  const place = (cell / 256) * (heatStops.length - 1);
  const [from, to] = heatStops.slice(Math.floor(place));
  return [...from.map((part, index) => part + (to[index] - part) * (place % 1)), 255];
});

// A column that is wider than so many pixels would seem to show detail.
const widestCoarseColumn = 2;

function unpackRaster(raster, [from, to]) {
  raster.start = from;
  for (const picture of [raster, ...raster.closeUps]) {
    picture.cells = Uint8Array.from(atob(picture.cells), (letter) => letter.charCodeAt(0));
    picture.columns = picture.cells.length / picture.rows;
    picture.step ??= (to - from) / picture.columns;
    picture.end = picture.start + picture.columns * picture.step;
  }
  raster.closeUpEnds = raster.closeUps.map((closeUp) => closeUp.end);
}

// Whether the tone was broken for a part of this time, but not for all of it.
function partlyBroken(lanes, from, to) {
  return lanes.some((lane) => {
    const index = lowerBound(lane.ends, from);
    return lane.starts[index] < to && !(lane.starts[index] <= from && lane.ends[index] >= to && lane.shares[index] === 1);
  });
}

// The cells from the bottom up, for the pixel between two times, or null if they would hide a break in one of the lanes.
// Where several columns share the pixel, the strongest shows.
function rasterColumn(raster, lanes, from, to) {
  const zoomed = raster.step > widestCoarseColumn * (to - from);
  const closeUp = raster.closeUps[lowerBound(raster.closeUpEnds, (from + to) / 2)];
  const picture = raster.step > to - from && closeUp?.start <= (from + to) / 2 ? closeUp : raster;
  const columnAt = (time) => Math.floor((time - picture.start) / picture.step);
  const first = clamp(columnAt(from), 0, picture.columns - 1);
  const end = clamp(columnAt(to), first + 1, picture.columns);
  const start = raster.start + first * raster.step;
  if (picture === raster && zoomed && partlyBroken(lanes, start, start + raster.step)) return null;
  const cells = new Uint8Array(picture.rows);
  for (let column = first; column < end; column++) {
    for (let row = 0; row < picture.rows; row++) cells[row] = Math.max(cells[row], picture.cells[column * picture.rows + row]);
  }
  if (picture === raster) return cells;
  return Uint8Array.from({ length: raster.rows }, (_, row) => {
    const place = Math.min((row * raster.rowHeight) / picture.rowHeight, picture.rows - 1);
    return cells[Math.floor(place)] + (cells[Math.ceil(place)] - cells[Math.floor(place)]) * (place % 1);
  });
}

// A hidden column is left clear, and the style sheet's hatching shows through.
function drawRaster(canvas, labels, raster, lanes, x, y) {
  const [width, rows] = [x.to - x.from, raster.rows];
  Object.assign(canvas, { width, height: rows });
  const context = canvas.getContext("2d");
  const image = context.createImageData(width, rows);
  for (let pixel = 0, hidden = 0; pixel <= width; pixel++) {
    const cells = pixel === width ? [] : rasterColumn(raster, lanes, x.valueAt(x.from + pixel), x.valueAt(x.from + pixel + 1));
    if (cells && hidden > 130) {
      const middle = { x: x.from + pixel - hidden / 2, y: (y.from + y.to) / 2, "text-anchor": "middle" };
      element(labels, "text", { class: "label", ...middle }, "no detail kept here");
    }
    hidden = cells ? 0 : hidden + 1;
    cells?.forEach((cell, row) => image.data.set(heat[cell], 4 * ((rows - 1 - row) * width + pixel)));
  }
  context.putImageData(image, 0, 0);
}

// A close-up has a wider tone and rougher noise, which without an outline might be taken for a change on the line.
function outlineCloseUps(parent, raster, x, y) {
  const showing = raster.step > (x.high - x.low) / (x.to - x.from) ? raster.closeUps : [];
  for (const { start, end } of showing.filter((closeUp) => closeUp.end > x.low && closeUp.start < x.high)) {
    const [left, right] = [Math.max(x.pixel(start), x.from - 1), Math.min(x.pixel(end), x.to + 1)];
    if (right - left > 8) element(parent, "path", { class: "close-up", d: `M${left} ${y.to}V${y.from}M${right} ${y.to}V${y.from}` });
    if (right - left > 60) element(parent, "text", { class: "label", x: left + 5, y: y.to + 12 }, "close-up");
  }
}

function drawHeatKey(parent, raster) {
  const key = element(parent, "span", { class: "key" }, numberText(raster.low, 3));
  const stops = heatStops.map((colour) => `rgb(${colour})`);
  element(key, "span", { class: "heat", style: `background:linear-gradient(90deg,${stops})` });
  key.append(`${numberText(raster.high, 3)} ${raster.unit}`);
}
