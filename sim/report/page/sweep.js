// A sweep: one measure as lines, bars or a heat map, and all cells as a table.

const {cells, config, measures: measured, shown: shownMeasures, traces, missing} = page.data;
const names = Object.keys(cells[0]?.vary ?? {});
const valuesOf = new Map(names.map(name => [name, [...new Set(cells.map(c => c.vary[name]))]]));
const MOST_ROWS = 5000;

const quotient = (part, whole) => whole ? part / whole : null;
const DERIVED = new Map([
    ["time_ns", cell => nanoseconds(measure(cell, "cycles.total"), {...config, ...cell.config})],
    ["cycles_per_instruction",
     cell => quotient(measure(cell, "cycles.total"), measure(cell, "instructions"))],
    ...["l1i", "l1d", "l2"].map(tlb => [`tlb.${tlb}.miss_rate`, cell => quotient(
        measure(cell, `tlb.${tlb}.misses`), measure(cell, `tlb.${tlb}.lookups`))]),
]);
const measures = [...measured, ...DERIVED.keys()].sort();

function measure(cell, name) {
    if (cell.error !== null)
        return null;
    return DERIVED.has(name) ? DERIVED.get(name)(cell) : cell.values[measured.indexOf(name)];
}

const UNITS = [
    [/_ns$/, "time", formatTime], [/miss_rate$/, "misses per lookup"], [/^formula\.p$/, "per access"],
    [/^utilisation$/, "share of cycles"], [/^cycles\.|_cycles$/, "cycles"], [/per_instr/, "cycles"],
    [/^paging\.(?!daemon)/, "pages"], [/^frames\./, "frames"], [/length$/, "accesses"], [/./, "count"],
];

function unitOf(name, plainFormat = formatShort) {
    const [, unit, format = plainFormat] = UNITS.find(([pattern]) => pattern.test(name));
    return {title: `${name} (${unit})`, format};
}

// The first key that a name stands for, since it may have a *.
function keyOf(name) {
    const pattern = new RegExp(`^${name.replace(/[^\w*]/g, "\\$&").replaceAll("*", ".*")}$`);
    return Object.keys(config).find(key => pattern.test(key));
}

// What a varied key came to, where that is a number: 4096 for "4K".
function magnitude(name, value) {
    const cell = cells.find(other => other.vary[name] === value && other.error === null);
    const resolved = cell && (cell.config[keyOf(name)] ?? config[keyOf(name)]);
    return typeof resolved === "number" ? resolved : null;
}

const isNumeric = name => valuesOf.get(name).filter(v => magnitude(name, v) !== null).length > 1;
const shortValue = (name, value) => name === "trace" ? baseName(value) : value;
const labelsOf = name => valuesOf.get(name).map(value => shortValue(name, value));

function firstView() {
    const ranked = names.filter(name => valuesOf.get(name).length > 1).reverse();
    const pick = (key, among, otherwise) => among.includes(choices.get(key)) ? choices.get(key)
                                                                            : otherwise;
    const longest = ranked.filter(isNumeric).sort(
        (a, b) => valuesOf.get(b).length - valuesOf.get(a).length)[0];
    const x = pick("x", names, longest ?? ranked[0] ?? names[0]);
    const by = pick("by", names.filter(name => name !== x), ranked.find(name => name !== x) ?? "");
    const crowded = by && valuesOf.get(by).length > PALETTE.length;
    return {
        x, by,
        y: pick("y", measures, shownMeasures[0] ?? "eat_ns"),
        view: pick("view", ["lines", "bars", "heat"], crowded ? "heat" : isNumeric(x) ? "lines" : "bars"),
        scale: pick("scale", ["linear", "log"], "auto"),
        fixed: new Map(names.map(n => [n, pick(n, valuesOf.get(n), valuesOf.get(n)[0])])),
    };
}

const heldNames = view => names.filter(name => name !== view.x && name !== view.by);

// A list of series, each with a value, or null, for every value of x.
function seriesOf(view) {
    const shown = cells.filter(c => heldNames(view).every(n => c.vary[n] === view.fixed.get(n)));
    return (view.by ? valuesOf.get(view.by) : [view.y]).map(value => {
        const own = shown.filter(cell => !view.by || cell.vary[view.by] === value);
        const byX = new Map(own.map(cell => [cell.vary[view.x], measure(cell, view.y)]));
        return {label: shortValue(view.by, value),
                data: valuesOf.get(view.x).map(x => byX.get(x) ?? null)};
    });
}

function rangeOf(view, series) {
    const all = series.flatMap(one => one.data).filter(value => value !== null);
    const least = smallest(all), most = largest(all);
    const wide = least > 0 && most > 100 * least;
    const logarithmic = most > 0 && (view.scale === "log" || (view.scale === "auto" && wide));
    return {logarithmic, most, least: logarithmic ? smallest(all.filter(value => value > 0)) : least};
}

function measureAxis(view, series) {
    const {title, format} = unitOf(view.y), {logarithmic, least, most} = rangeOf(view, series);
    const room = {suggestedMin: least / 2, suggestedMax: most * 1.2};
    return logarithmic ? logAxis(`${title}, logarithmic`, 10, room, format) : axis(title, {}, format);
}

// Numbers stand at their true distances, labelled as they were typed. Anything else is evenly spaced.
function placesOf(name) {
    const labels = labelsOf(name), places = valuesOf.get(name).map(value => magnitude(name, value));
    const rising = places.every((place, i) => place !== null && (i === 0 || place > places[i - 1]));
    if (!rising || places.length < 2)
        return {places: labels.map((_, i) => i), scale: categoryAxis(name, labels)};
    const gaps = places.slice(1).map((place, i) => place - places[i]);
    const more = {
        type: places[0] > 0 && largest(gaps) > 3 * smallest(gaps) ? "logarithmic" : "linear",
        min: places[0], max: places.at(-1),
        afterBuildTicks: scale => { scale.ticks = places.map(value => ({value})); },
    };
    return {places, scale: axis(name, more, place => labels[places.indexOf(place)])};
}

function drawSeries(canvas, view, series) {
    const bars = view.view === "bars", labels = labelsOf(view.x);
    const {places, scale} = placesOf(view.x), y = measureAxis(view, series);
    const plotted = value => y.type === "logarithmic" && value === 0 ? null : value;
    const datasets = series.map(({label, data}, i) => {
        const colour = PALETTE[i % PALETTE.length];
        if (bars)
            return {label, data: data.map(plotted), backgroundColor: colour, maxBarThickness: 70};
        return line(label, colour, data.map((value, j) => ({x: places[j], y: plotted(value)})), {
            pointRadius: 4, pointStyle: MARKERS[i % MARKERS.length], borderDash: DASHES[i % DASHES.length],
        });
    });
    draw(canvas, {
        type: bars ? "bar" : "line",
        datasets,
        scales: {x: bars ? categoryAxis(view.x, labels) : scale, y},
        legend: {labels: {usePointStyle: !bars, boxWidth: 10, boxHeight: 8, padding: 14}},
        tips: {title: ([item]) => `${view.x} = ${labels[item.dataIndex]}`},
    });
}

function drawHeatMap(canvas, view, series) {
    const {logarithmic, least, most} = rangeOf(view, series), {title, format} = unitOf(view.y, formatCount);
    const stretch = value => logarithmic ? Math.log(Math.max(value, least)) : value;
    const share = value => (stretch(value) - stretch(least)) / (stretch(most) - stretch(least)) || 0;
    const paint = chart => {
        const {left, top, width, height} = chart.chartArea;
        const w = width / series[0].data.length, h = height / series.length;
        series.forEach(({data}, row) => data.forEach((value, column) => {
            const x = left + column * w, y = top + row * h;
            chart.ctx.fillStyle = value === null ? "white" : shade(share(value));
            chart.ctx.fillRect(x + 0.5, y + 0.5, w - 1, h - 1);
            if (w > 56 && h > 16)
                write(chart, value === null ? "no result" : format(value), x + w / 2, y + h / 2,
                      "center", value !== null && share(value) > 0.5 ? "white" : COLOUR.black);
        }));
    };
    const key = most < least ? [] : [[format(least), shade(0)], [format(most), shade(1)]];
    draw(canvas, {
        paint,
        scales: {x: categoryAxis(view.x, labelsOf(view.x), {offset: true}),
                 y: categoryAxis(view.by, series.map(one => one.label), {offset: true})},
        legend: fixedLegend([[title + (logarithmic ? ", logarithmic:" : ":"), "white"], ...key]),
    });
}

function controlsOf(view, redraw) {
    const control = (label, options, chosen, take) => menu(
        label, options.map(value => [value, value || "nothing"]), chosen, value => {
            take(value);
            redraw();
        });
    const setting = (label, key, options) => control(label, options, view[key], value => {
        if (key === "x" && value === view.by)
            view.by = view.x;
        view[key] = value;
    });
    return [
        setting("Measure", "y", measures),
        setting("against", "x", names),
        setting("for each", "by", ["", ...names.filter(name => name !== view.x)]),
        setting("as", "view", ["lines", "bars", "heat"]),
        setting("Scale", "scale", ["auto", "linear", "log"]),
        ...heldNames(view).filter(name => valuesOf.get(name).length > 1).map(name => control(
            name, valuesOf.get(name), view.fixed.get(name), value => view.fixed.set(name, value))),
    ];
}

function cellTable(view) {
    const remark = cell => cell.error ?? cell.remark;
    const changes = cell => Object.entries(cell.config).map(pair => pair.join(" = ")).join("\n");
    const columns = [
        ...names.map(name => ({
            title: name,
            show: cell => element("span", {title: changes(cell)}, cell.vary[name]),
            key: cell => valuesOf.get(name).indexOf(cell.vary[name]),
        })),
        ...[...new Set([view.y, ...shownMeasures])].map(name => numberColumn(name, c => measure(c, name))),
        ...(cells.some(remark) ? [{title: "", show: remark}] : []),
    ];
    return table(columns, cells.slice(0, MOST_ROWS));
}

function titleOf(view) {
    const held = heldNames(view).filter(name => valuesOf.get(name).length > 1);
    return [`${view.y} against ${view.x}`, ...(view.by ? [`by ${view.by}`] : []),
            ...held.map(name => `${name} = ${shortValue(name, view.fixed.get(name))}`)].join(", ");
}

function addChartAndTable() {
    const view = firstView();
    const section = addSection("sweep", view.y, "");
    const controls = section.appendChild(element("div", {className: "controls"}));
    const canvas = addPlot(section, 440);
    const listing = addSection("cells", "Cells", "A click on a heading sorts." +
        (cells.length > MOST_ROWS ? ` These are the first ${formatNumber(MOST_ROWS)}.` : ""));
    const rows = listing.appendChild(element("div"));
    const redraw = () => {
        section.querySelector("h2").textContent = titleOf(view);
        controls.replaceChildren(...controlsOf(view, redraw));
        (view.view === "heat" ? drawHeatMap : drawSeries)(canvas, view, seriesOf(view));
        rows.replaceChildren(cellTable(view));
    };
    redraw();
}

const failed = cells.filter(cell => cell.error !== null).length;
const subject = traces && !names.includes("trace") ? `Sweep of ${namesOf(traces)}` : "Sweep";
addHeader(page.data.title ?? subject, [plural(cells.length, "cell"), ...names].join(" · "),
          [missing && `This result is partial: it lacks ${plural(missing, "cell")}.`,
           failed && `${plural(failed, "cell")} failed; the table says why.`].filter(Boolean));
if (names.length)
    addChartAndTable();
else
    addSection("cells", "Cells", "Nothing varies.").append(cellTable({y: shownMeasures[0] ?? "eat_ns"}));
addProvenance(config, "The first cell's configuration; point at a cell to see what differs");
