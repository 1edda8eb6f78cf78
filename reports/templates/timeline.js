// A timeline: the whole run, and below it a window that the reader moves. All times are in seconds.
const DAY = 86400;
const MONDAY = 4 * DAY;
const windows = new EventTarget();

// The run's local time, from the offsets that came with the data. The reader's own zone plays no part.
function localClock(offsets) {
  const offset = (time) => (offsets.findLast(([from]) => from <= time) ?? offsets[0])[1];
  const wall = (time) => time + offset(time);
  const instant = (local) => local - offset(local - offset(local));
  // The letters are strftime's.
  const text = (time, pattern) => {
    const date = new Date(wall(time) * 1000);
    const [a, e, b, Y, R] = date.toUTCString().split(/,? /);
    const fields = { a, e: Number(e), b, Y, R: R.slice(0, 5), F: date.toISOString().slice(0, 10) };
    return pattern.replace(/%(\w)/g, (_, letter) => fields[letter]);
  };
  const midnight = (time, daysLater = 0) => instant((Math.floor(wall(time) / DAY) + daysLater) * DAY);
  const zone = (time) => {
    const size = new Date(Math.abs(offset(time)) * 1000).toISOString().slice(11, 16);
    return `UTC${offset(time) < 0 ? "−" : "+"}${size}`;
  };
  return { wall, instant, text, midnight, zone };
}

// Ticks on round local times, as many as there is room for.
function timeTicks(clock, from, to, width) {
  const wanted = (to - from) / Math.max(3, width / 80);
  const [first, last] = [clock.wall(from), clock.wall(to)];
  const size = [60, 300, 900, 1800, 3600, 10800, 21600, 43200, DAY, 2 * DAY, 7 * DAY].find((round) => round >= wanted);
  const walls = [];
  if (size) {
    const origin = size > DAY ? MONDAY : 0;
    for (let at = Math.ceil((first - origin) / size) * size + origin; at <= last; at += size) walls.push(at);
  } else {
    const months = [1, 2, 3, 6, 12, 24].find((count) => count * 31 * DAY >= wanted) ?? 60;
    const year = Number(clock.text(from, "%Y"));
    for (let month = 0; Date.UTC(year, month) < last * 1000; month += months) walls.push(Date.UTC(year, month) / 1000);
  }
  const ticks = [...new Set(walls.map(clock.instant))].filter((tick) => tick >= from && tick <= to);
  const labels = ticks.map((tick) => {
    if (!size) return clock.text(tick, to - from > 367 * DAY ? "%b %Y" : "%b");
    if (clock.wall(tick) % DAY) return clock.text(tick, "%R");
    return clock.text(tick, size > DAY ? "%e %b" : "%a %e %b");
  });
  return { ticks, labels };
}

function lengthText(seconds) {
  if (seconds >= 23 * 3600) return Math.round(seconds / DAY) === 1 ? "1 day" : `${Math.round(seconds / DAY)} days`;
  return seconds % 3600 ? `${seconds / 60} min` : `${seconds / 3600} h`;
}

// Groups the steps from `first` up to `last` into at most about `most`, on round local times.
function groupSteps(edges, clock, first, last, most) {
  const own = (edges[last] - edges[first]) / (last - first);
  const wanted = (edges[last] - edges[first]) / most;
  const rounds = [900, 1800, 3600, 7200, 10800, 21600, DAY, 2 * DAY, 7 * DAY, 28 * DAY];
  const size = last - first <= most ? 0 : rounds.find((round) => round >= wanted) ?? rounds.at(-1);
  const groups = [];
  let previous;
  for (let step = first; step < last; step += 1) {
    const slot = size ? Math.floor((clock.wall(edges[step]) - MONDAY) / size) : step;
    if (slot !== previous) groups.push([step, step]);
    groups.at(-1)[1] = step + 1;
    previous = slot;
  }
  if (groups.length === last - first) return { groups, text: `steps of ${lengthText(Math.round(own / 60) * 60)}` };
  return { groups, text: { [DAY]: "daily means", [7 * DAY]: "weekly means" }[size] ?? `means over ${lengthText(size)}` };
}

function summarise(series, edges, [first, last], divisor) {
  let sum = 0, time = 0, low = Infinity, high = -Infinity;
  for (let step = first; step < last; step += 1) {
    if (series.mean[step] === null) continue;
    sum += series.mean[step] * (edges[step + 1] - edges[step]);
    time += edges[step + 1] - edges[step];
    low = Math.min(low, (series.low ?? series.mean)[step]);
    high = Math.max(high, (series.high ?? series.mean)[step]);
  }
  if (!time) return { mean: null, low: null, high: null };
  return { mean: sum / time / divisor, low: low / divisor, high: high / divisor };
}

// The rows of the specification's data sets.
function timelineRows(data, edges, clock, groups) {
  const rows = { areas: [], ranges: [], lines: [], steps: [], window: [] };
  const digits = { minimumFractionDigits: data.decimals, maximumFractionDigits: data.decimals };
  const numbers = new Intl.NumberFormat("en", digits);
  const figure = (value) => numbers.format(value).replace("-", "−");
  for (const group of groups) {
    const [time, end] = group.map((step) => edges[step]);
    const stacked = [0, 0];
    const told = [];
    data.series.forEach((series, index) => {
      const { mean, low, high } = summarise(series, edges, group, 10 ** data.decimals);
      const add = (set, value, base) => {
        for (const at of group === groups.at(-1) ? [time, end] : [time]) {
          rows[set].push({ time: at, series: index, colour: series.colour, value, base });
        }
      };
      if (series.shape === "area") {
        const side = series.below ? 1 : 0;
        add("areas", stacked[side] + mean, stacked[side]);
        stacked[side] += mean;
      } else {
        add("lines", mean);
        if (data.ranges) add("ranges", high, low);
      }
      if (mean === null || (!mean && series.shape === "area")) return;
      if (data.ranges && low < high) told.push(["Range", `${figure(low)} to ${figure(high)}`]);
      told.push([series.label, `${figure(mean)} ${data.unit}`, series.colour]);
    });
    if (!data.ranges) told.reverse();
    if (data.setters && group[1] - group[0] === 1) told.push(["Set by", data.setters.names[data.setters.index[group[0]]]]);
    const until = clock.text(end, end - time < 23 * 3600 ? "%R" : "%e %b %R");
    const heading = `${clock.text(time, "%a %e %b %Y %R")} to ${until} (${clock.zone(time)})`;
    rows.steps.push({ time, end, tip: [heading, ...told] });
  }
  return rows;
}

function timeline(figure) {
  const { spec, data } = JSON.parse(figure.querySelector("script").textContent);
  const part = (selector) => figure.querySelector(selector);
  const clock = localClock(data.offsets);
  const edges = [data.start];
  for (const [length, count] of data.lengths) for (let n = 0; n < count; n += 1) edges.push(edges.at(-1) + length);
  for (const series of data.series) series.below = series.mean.some((value) => value < 0);
  const steps = edges.length - 1;
  const [start, end] = [edges[0], edges[steps]];
  const zoomable = steps > 200;
  const lengths = part("select");
  for (const option of [...lengths.options]) {
    const seconds = option.value * DAY;
    if (seconds >= end - start || seconds < (4 * (end - start)) / steps) option.remove();
  }
  const zooms = zoomable && lengths.length > 0;
  figure.classList.toggle("zoomable", zooms);
  part(".zoom").hidden = !zooms;
  let [from, middle] = [start, start];
  const to = () => Math.min(end, clock.midnight(from, Number(lengths.value)));
  const marked = () => (zooms ? [{ time: from, end: to() }] : []);

  function panel(plot, first, last, most, height, window) {
    const { groups, text } = groupSteps(edges, clock, first, last, most);
    const extent = [edges[first], edges[last]];
    const params = Object.entries({ extent, ...timeTicks(clock, ...extent, plot.clientWidth) });
    const datasets = { ...timelineRows(data, edges, clock, groups), window };
    const filled = { ...structuredClone(spec), height, datasets, params: params.map(([name, value]) => ({ name, value })) };
    // A layer with only gaps has no extent to give the axis.
    filled.layer = filled.layer.filter((layer) => !layer.encoding.y || datasets[layer.data.name].some((row) => row.value !== null));
    // A window without spikes needs no compressed axis.
    if (datasets.ranges.every((row) => Math.max(row.value, -row.base) <= data.linear_up_to)) {
      for (const { encoding } of filled.layer) for (const part of ["scale", "axis"]) delete encoding.y?.[part];
    }
    return { text, drawn: draw(plot, filled) };
  }

  function drawDetail() {
    if (!zooms) return null;
    const first = Math.max(0, edges.findLastIndex((edge) => edge <= from));
    const last = edges.findIndex((edge) => edge >= to());
    const { text, drawn } = panel(part(".detail"), first, last, data.ranges ? 2100 : 750, 250, []);
    const days = new Set([from, to() - 1].map((time) => clock.text(time, "%e %b %Y")));
    part(".part").replaceChildren([...days].join(" to "), element("span", `, ${text}`));
    const day = (time) => clock.text(time, "%F");
    Object.assign(part("input"), { min: day(start), max: day(end - 1), value: day(from) });
    part("[data-move='-1']").disabled = from <= start;
    part("[data-move='1']").disabled = to() >= end;
    return drawn;
  }

  function place(time) {
    from = Math.max(start, Math.min(clock.midnight(time), clock.midnight(end - 1, 1 - lengths.value)));
    middle = (from + to()) / 2;
  }
  const around = (time) => clock.midnight(time, -Math.floor(lengths.value / 2));

  // The timelines of a zone move together, so that a price is read beside its supply mix.
  const zone = figure.closest(".zone")?.dataset.zone ?? "all";
  const move = (time) => windows.dispatchEvent(new CustomEvent(zone, { detail: { time, days: lengths.value } }));
  windows.addEventListener(zone, ({ detail }) => {
    if (!zooms) return;
    if ([...lengths.options].some((option) => option.value === detail.days)) lengths.value = detail.days;
    place(detail.time);
    part(".overview").view?.data("window", marked()).runAsync();
    drawDetail();
  });
  for (const button of figure.querySelectorAll("[data-move]")) {
    button.addEventListener("click", () => move(clock.midnight(from, button.dataset.move * lengths.value)));
  }
  lengths.addEventListener("change", () => move(around(middle)));
  part("input").addEventListener("change", ({ target }) => {
    if (target.value && target.validity.valid) move(clock.instant(target.valueAsNumber / 1000));
  });
  if (zooms) place(around(data.focus));

  return async () => {
    const overview = part(".overview");
    // A year's stack is a blur day by day, but its prices are not.
    const most = zooms && !data.ranges && end - start > 250 * DAY ? 120 : 400;
    const { text, drawn } = panel(overview, 0, steps, most, zooms ? 190 : 260, marked());
    const hint = Object.assign(element("span", ". Click to choose the window below."), { className: "hint" });
    part(".whole").replaceChildren("Whole run", element("span", `, ${text}`), zooms ? hint : "");
    const view = await drawn;
    const choose = (step) => step?.tip && move(around((step.time + step.end) / 2));
    if (zooms) view.addEventListener("click", (_, item) => choose(item?.datum));
    await drawDetail();
  };
}
