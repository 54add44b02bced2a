// What the charts share: colours, axes and the ways to draw.

// Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
const COLOUR = {
    blue: "#0072b2", vermilion: "#d55e00", green: "#009e73", orange: "#e69f00",
    purple: "#cc79a7", sky: "#56b4e9", black: "#222222", grey: "#9aa1ab",
};
const PALETTE = Object.values(COLOUR);
const MARKERS = ["circle", "rect", "triangle", "rectRot", "crossRot"];
const DASHES = [[], [7, 4], [2, 3]];

const PARTS = {
    execute: {colour: COLOUR.green, title: "Execution"},
    memory: {colour: COLOUR.blue, title: "Memory"},
    tlb: {colour: COLOUR.sky, title: "TLB lookups"},
    walk: {colour: COLOUR.orange, title: "Page walks"},
    firmware: {colour: COLOUR.vermilion, title: "Firmware"},
    idle: {colour: COLOUR.grey, title: "Waiting"},
    others: {colour: COLOUR.purple, title: "Others"},
};
const partOf = name => PARTS[name] ?? {colour: COLOUR.black, title: name};

Object.assign(Chart.defaults, {animation: false, maintainAspectRatio: false, color: "#3d4654",
                               borderColor: "#e8ebef", locale: "en-US"});
Object.assign(Chart.defaults.font, {family: getComputedStyle(document.body).fontFamily, size: 13});
Object.assign(Chart.defaults.plugins.legend, {align: "end"});
Object.assign(Chart.defaults.plugins.legend.labels, {boxWidth: 14, boxHeight: 10});

// From light to dark as `share` goes from 0 to 1, so that it reads without colour too.
function shade(share) {
    const stops = [[222, 235, 247], [107, 174, 214], [33, 113, 181], [8, 40, 92]];
    const place = share * (stops.length - 1), low = Math.min(Math.floor(place), stops.length - 2);
    const mix = stops[low].map((from, i) => from + (stops[low + 1][i] - from) * (place - low));
    return `rgb(${mix.map(Math.round)})`;
}

function axis(title, more = {}, format = formatShort) {
    return {type: "linear", beginAtZero: true, title: {display: Boolean(title), text: title},
            ...more, ticks: {callback: format, maxRotation: 0, includeBounds: false, ...more.ticks}};
}

const countAxis = (title, more = {}) => axis(title, {...more, ticks: {precision: 0}});

// Ticks stand at powers of the base, and at 2 and 5 times those of ten where there is room.
// `more.zeroAt` adds one for the place where 0 is drawn.
function logAxis(title, base, more = {}, format = formatShort) {
    const afterBuildTicks = scale => {
        const steps = base === 10 && scale.max / scale.min < 300 ? [1, 2, 5] : [1];
        const ticks = [];
        let power = Math.floor(Math.log(scale.min) / Math.log(base));
        for (; Number.isFinite(power) && base ** power <= scale.max; power++)
            ticks.push(...steps.map(step => ({value: step * base ** power})));
        const within = ticks.filter(({value}) => value >= scale.min && value <= scale.max &&
                                                 value !== more.zeroAt);
        if (within.length > 1)
            scale.ticks = [...(more.zeroAt ? [{value: more.zeroAt}] : []), ...within];
    };
    return axis(title, {type: "logarithmic", beginAtZero: false, afterBuildTicks, ...more}, format);
}

// A logarithmic axis for counts, whose foot stands for 0. Plot `count || ZERO` on it.
const ZERO = 0.5;
const logCountAxis = (title, more) => logAxis(
    `${title}, logarithmic`, 10, {min: ZERO, zeroAt: ZERO, ...more}, at => formatShort(Math.floor(at)));

function categoryAxis(title, labels, more = {}) {
    return {type: "category", labels, title: {display: Boolean(title), text: title},
            grid: {display: false}, ...more};
}

// A legend that shows a piece of each line, with its dashes. Chart.js draws the piece there and
// back, so the gaps stay open only where twice its width is whole periods and one dash.
const LINE_LEGEND = {display: true, labels: {boxWidth: 31, boxHeight: 0}};

function line(label, colour, data, more = {}) {
    return {type: "line", label, data, borderColor: colour, backgroundColor: colour,
            borderWidth: 2, pointRadius: 0, clip: 8, ...more};
}

function addPlot(section, height) {
    const canvas = element("canvas");
    canvas.setAttribute("role", "img");
    canvas.setAttribute("aria-label", section.querySelector("h2").textContent);
    section.append(element("div", {className: "plot", style: `height: ${height}px`}, canvas));
    return canvas;
}

// `tips` are the tooltip's callbacks; `paint` draws on the chart's area, over its datasets.
function draw(canvas, {type = "line", datasets = [], scales, legend, tips, paint, ...options}) {
    Chart.getChart(canvas)?.destroy();
    return new Chart(canvas, {
        type,
        data: {datasets},
        plugins: paint ? [{id: "paint", afterDatasetsDraw: chart => void paint(chart)}] : [],
        options: {
            scales,
            interaction: {mode: "nearest", axis: options.indexAxis ?? "x", intersect: false},
            plugins: {legend: {display: datasets.length > 1, ...legend},
                      tooltip: {callbacks: tips ?? {}}},
            ...options,
        },
    });
}

// A legend of colours that belong to no dataset. Each entry is [text, colour].
function fixedLegend(entries) {
    const labels = entries.map(([text, colour]) => ({text, fillStyle: colour, lineWidth: 0}));
    return {display: true, onClick: null, labels: {generateLabels: () => labels}};
}

function write(chart, text, x, y, align, colour = Chart.defaults.color) {
    chart.ctx.save();
    Object.assign(chart.ctx, {font: `13px ${Chart.defaults.font.family}`, fillStyle: colour,
                              textAlign: align, textBaseline: "middle"});
    chart.ctx.fillText(text, x, y);
    chart.ctx.restore();
}

// Bars from left to right. Each is {title, value, colour, text}, and its text stands at its end.
function drawBars(canvas, bars, valueAxis, title = "") {
    draw(canvas, {
        type: "bar",
        indexAxis: "y",
        events: [],
        layout: {padding: {right: 8 * largest([1, ...bars.map(bar => bar.text.length)])}},
        datasets: [{data: bars.map(bar => bar.value), maxBarThickness: 30,
                    backgroundColor: bars.map(bar => bar.colour)}],
        scales: {x: valueAxis, y: categoryAxis(title, bars.map(bar => bar.title))},
        paint: chart => chart.getDatasetMeta(0).data.forEach((bar, i) => write(
            chart, bars[i].text, Math.max(bar.x || 0, chart.chartArea.left) + 6, bar.y, "left")),
    });
}

// `cycles` has a number for each part.
function drawCycleParts(canvas, cycles) {
    const total = sum(Object.values(cycles));
    const bars = Object.entries(cycles).map(
        ([name, value]) => ({...partOf(name), value, text: formatShare(value, total)}));
    drawBars(canvas, bars, axis("Cycles", {ticks: {precision: 0, maxTicksLimit: 6}}));
}
