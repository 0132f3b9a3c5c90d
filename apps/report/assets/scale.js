// Scales: from values to places along an axis, and to text.

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const numberText = (value, digits = 6) => String(Number(value.toPrecision(digits))).replace(/^-/, "−");

// The first index at which a rising list reaches the value.
function lowerBound(list, value) {
  let low = 0;
  for (let high = list.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (list[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function clockText(seconds, decimals) {
  const [whole, fraction] = Math.abs(seconds).toFixed(decimals).split(".");
  const two = (value) => String(value % 60).padStart(2, "0");
  const minutes = Math.floor(whole / 60);
  const start = minutes >= 60 ? `${Math.floor(minutes / 60)}:${two(minutes)}` : minutes;
  return `${seconds < 0 ? "−" : ""}${start}:${two(whole)}${fraction ? "." + fraction : ""}`;
}

const day = 86400;

// The date and the time of day, at so many seconds along an axis that has a start.
function timeOfDay(start, seconds, decimals) {
  const [whole, fraction] = (start.seconds + seconds * start.speed).toFixed(decimals).split(".");
  const [date, time] = new Date(Date.parse(start.date) + 1000 * whole).toISOString().split("T");
  return { date, time: time.slice(0, 8) + (fraction ? "." + fraction : "") };
}

function nanosecondsText(value) {
  const power = clamp(Math.floor(Math.log10(Math.abs(value)) / 3 + 1e-9), 0, 3);
  return value === 0 ? "0" : `${numberText(value / 1000 ** power, 4)} ${["ns", "µs", "ms", "s"][power]}`;
}

// The first of 1, 2 and 5 times a power of ten that is at least as large.
function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * [1, 2, 5, 10].find((factor) => factor * decade >= least * 0.999);
}

function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
}

const linearTicks = (low, high, most) => multiples(low, high, roundStep((high - low) / most));
const withText = (values, text) => values.map((value) => ({ value, text: text(value) }));

// Each scale warps values onto a line, and gives up to `most` ticks between two values.
const scales = {
  linear: {
    warp: (value) => value,
    unwarp: (place) => place,
    ticks: (low, high, most) => withText(linearTicks(low, high, most), (value) => numberText(value, 10)),
  },
  log: {
    warp: Math.log10,
    unwarp: (place) => 10 ** place,
    ticks(low, high, most) {
      if (high / low < 4) return scales.linear.ticks(low, high, most);
      const decades = Math.log10(high / low);
      const factors = most >= 7 * decades ? [1, 2, 3, 5, 7] : most >= 3 * decades ? [1, 2, 5] : [1];
      const powers = multiples(Math.log10(low) - 1, Math.log10(high), Math.ceil(decades / most));
      const values = powers.flatMap((power) => factors.map((factor) => factor * 10 ** power));
      return withText(values.filter((value) => value >= 0.9999 * low && value <= 1.0001 * high), numberText);
    },
  },
  signedLog: {
    warp: (value) => Math.asinh(value / 2) / Math.LN10,
    unwarp: (place) => 2 * Math.sinh(place * Math.LN10),
    ticks(low, high, most, { unit }) {
      const step = Math.ceil((this.warp(high) - this.warp(low)) / most);
      const powers = multiples(1, 15, step).map((power) => 10 ** power);
      const values = [0, ...powers, ...powers.map((value) => -value)].filter((value) => value >= low && value <= high);
      return withText(values.length > 1 ? values : linearTicks(low, high, most / 2),
                      unit === "ns" ? nanosecondsText : numberText);
    },
  },
  time: {
    warp: (value) => value,
    unwarp: (place) => place,
    ticks(low, high, most, { start }) {
      const least = (high - low) * (start?.speed ?? 1) / most;
      const clockSteps = [10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];
      const step = least <= 5 ? roundStep(least)
                              : clockSteps.find((size) => size >= least) ?? day * Math.ceil(least / day);
      const decimals = Math.max(0, -Math.floor(Math.log10(step) + 1e-9));
      if (start) {
        return multiples(start.seconds + low * start.speed, start.seconds + high * start.speed, step).map((clock) => {
          const value = (clock - start.seconds) / start.speed;
          const { date, time } = timeOfDay(start, value, decimals);
          return { value, text: /^[0:.]+$/.test(time) ? date : step < 60 ? time : time.slice(0, 5) };
        });
      }
      return withText(multiples(low, high, step),
                      (value) => (high < 60 ? `${value.toFixed(decimals)} s` : clockText(value, decimals)));
    },
  },
};

const showsTimeUnits = (axis) => axis.scale === "signedLog" && axis.unit === "ns";
const axisTitle = (axis) => (axis.unit && !showsTimeUnits(axis) ? `${axis.label} (${axis.unit})` : axis.label);

function valueText(axis, value) {
  if (axis.start) return timeOfDay(axis.start, value, 3).time;
  if (axis.scale === "time") return Math.abs(value) < 60 ? `${value.toFixed(4)} s` : clockText(value, 3);
  return showsTimeUnits(axis) ? nanosecondsText(value) : `${numberText(value, 5)} ${axis.unit}`;
}

// As valueText, with the date and the position if the axis shows the time of day.
function fullValueText(axis, value) {
  if (!axis.start) return valueText(axis, value);
  const { date, time } = timeOfDay(axis.start, value, 3);
  return `${date} ${time}${axis.start.zone} (${valueText({ scale: "time" }, value)} in)`;
}

// An axis laid between two pixel positions. `view` is its two ends, warped.
function placeAxis(axis, view, from, to) {
  const scale = scales[axis.scale];
  const [low, high] = view.map(scale.unwarp);
  const warpedAt = (pixel) => view[0] + ((pixel - from) / (to - from)) * (view[1] - view[0]);
  return {
    low, high, from, to, warpedAt,
    pixel: (value) => clamp(from + ((scale.warp(value) - view[0]) / (view[1] - view[0])) * (to - from), -1e6, 1e6),
    valueAt: (pixel) => scale.unwarp(warpedAt(pixel)),
    ticks: (spacing) => scale.ticks(low, high, Math.max(2, Math.abs(to - from) / spacing), axis),
  };
}

// The warped ends of an axis that holds these lists of values, with a margin at its open ends.
function fitView(axis, lists, margin) {
  const { warp } = scales[axis.scale];
  let low = Infinity, high = -Infinity;
  for (const list of lists) {
    for (const value of list) {
      if (value === null || (axis.scale === "log" && value <= 0)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  if (low > high) low = high = axis.low ?? axis.high ?? 1;
  const lack = Math.max(0, axis.leastSpan - (high - low)) / 2;
  [low, high] = [warp(axis.low ?? low - lack), warp(axis.high ?? high + lack)];
  if (!(high > low)) return axis.low === null ? [high - 1, high + (axis.high === null ? 1 : 0)] : [low, low + 1];
  const extra = margin * (high - low);
  return [low - (axis.low === null ? extra : 0), high + (axis.high === null ? extra : 0)];
}

