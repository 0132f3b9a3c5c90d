// The page: pointer and buttons, linked time axes, printing. An address that ends in #t=10,20 opens at those seconds.

const printWidths = { wide: 760, half: 372, square: 372 };

function addTools(chart) {
  const tools = element(chart.figure.querySelector("figcaption"), "span", { class: "tools" });
  for (const [text, title, act] of [
    ["‹", "Pan left", () => chart.pan(-0.4)],
    ["›", "Pan right", () => chart.pan(0.4)],
    ["+", "Zoom in", () => chart.zoom(0.4)],
    ["−", "Zoom out", () => chart.zoom(2.5)],
    ["All", "Show all", () => chart.show(...chart.whole)],
  ]) {
    element(tools, "button", { title, "aria-label": title }, text).addEventListener("click", act);
  }
}

function addPointer(chart) {
  const { plot } = chart;
  const readout = element(plot, "div", { class: "readout", hidden: "" });
  const selection = element(plot, "div", { class: "selection", hidden: "" });
  let drag = null;
  const placeOf = (event) => {
    const box = plot.getBoundingClientRect();
    return { left: clamp(event.clientX - box.left, chart.x.from, chart.x.to - 0.01),
             top: clamp(event.clientY - box.top, chart.y.to + 0.01, chart.y.from - 0.01) };
  };
  const endDrag = () => {
    drag = null;
    selection.hidden = true;
  };
  plot.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    drag = { ...placeOf(event), pans: event.shiftKey };
    if (event.isTrusted) plot.setPointerCapture(event.pointerId);
  });
  plot.addEventListener("pointermove", (event) => {
    const { left, top } = placeOf(event);
    if (drag?.pans) {
      chart.centreY += chart.y.warpedAt(drag.top) - chart.y.warpedAt(top);
      chart.pan((drag.left - left) / (chart.x.to - chart.x.from));
      Object.assign(drag, { left, top });
    } else if (drag) {
      const [upper, lower] = chart.square ? [Math.min(top, drag.top), Math.max(top, drag.top)] : [chart.y.to, chart.y.from];
      selection.style.cssText = `left:${Math.min(left, drag.left)}px;width:${Math.abs(left - drag.left)}px;` +
                                `top:${upper}px;height:${lower - upper}px`;
      selection.hidden = false;
    }
    readout.textContent = chart.describe(left, top).join("\n");
    readout.hidden = false;
    const fits = left + 14 + readout.offsetWidth < plot.clientWidth;
    readout.style.cssText = `left:${fits ? left + 14 : left - 14 - readout.offsetWidth}px;top:${top + 12}px`;
  });
  plot.addEventListener("pointerup", (event) => {
    const { left, top } = placeOf(event);
    if (drag && !drag.pans && Math.abs(left - drag.left) > 4) {
      chart.show(chart.x.warpedAt(Math.min(left, drag.left)), chart.x.warpedAt(Math.max(left, drag.left)),
                 chart.y.warpedAt((top + drag.top) / 2));
    }
    endDrag();
  });
  plot.addEventListener("pointercancel", endDrag);
  plot.addEventListener("pointerleave", () => (readout.hidden = true));
  plot.addEventListener("dblclick", () => chart.show(...chart.whole));
  plot.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    chart.zoom(Math.exp(clamp(event.deltaY, -50, 50) / 100), chart.x.warpedAt(placeOf(event).left));
  }, { passive: false });
}

// Makes a section's charts, and joins their time axes to one another and to its findings.
function chartsOf(section) {
  const made = [...section.querySelectorAll("figure")].map((figure) => new Chart(figure));
  const timed = made.filter((chart) => chart.spec.x.scale === "time");
  const whole = [Math.min(...timed.map((chart) => chart.whole[0])), Math.max(...timed.map((chart) => chart.whole[1]))];
  for (const chart of timed) Object.assign(chart, { linked: timed, whole, view: whole });
  for (const button of section.querySelectorAll("button[data-start]")) {
    const [start, length] = [Number(button.dataset.start), Number(button.dataset.length)];
    const margin = length > 0 ? Math.max(length / 2, 0.2) : 5;
    button.hidden = timed.length === 0;
    button.addEventListener("click", () => {
      timed[0].show(start - margin, start + length + margin);
      timed[0].figure.scrollIntoView({ behavior: "smooth" });
    });
  }
  return made;
}

const charts = [...document.querySelectorAll("section")].flatMap(chartsOf);
const drawAll = () => charts.forEach((chart) => chart.draw());
charts.forEach(addTools);
charts.forEach(addPointer);
drawAll();
drawAll(); // the first drawing may have brought a scroll bar
addEventListener("resize", drawAll);
addEventListener("beforeprint", () => charts.forEach((chart) => chart.draw(printWidths[chart.spec.shape])));
addEventListener("afterprint", drawAll);

const asked = /^#t=([\d.]+),([\d.]+)$/.exec(location.hash)?.slice(1).map(Number);
if (asked?.every(Number.isFinite)) {
  charts.filter((chart) => chart.spec.x.scale === "time" && chart === chart.linked[0])
        .forEach((chart) => chart.show(...asked));
}
