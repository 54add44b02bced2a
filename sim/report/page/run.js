// A run: where its cycles went, and memory over time.

const run = page.data;
const {config, series} = run;
const runTime = nanoseconds(run.cycles.total, config);

function addSummary() {
    const ideal = run.ideal ? " · ideal: the policy knows what no MMU tells" : "";
    addHeader(namesOf(run.host.traces), describeMachine(config) + ideal, alertsOf(run));
    addFigures([
        [formatTime(runTime), "simulated time"],
        [formatCount(run.instructions), "instructions"],
        [formatCount(run.accesses.total), "accesses"],
        [formatCount(run.walker.walks + run.walker.refills), "walks and refills"],
        [formatCount(run.faults.major), "major faults"],
        [formatCount(run.faults.minor), "minor faults"],
    ]);
}

function addCycles() {
    const {total, ...parts} = run.cycles;
    const section = addSection("cycles", "Where the cycles went", plural(total, "cycle"), "half");
    drawCycleParts(addPlot(section, 230), parts);
}

function addAccessTimes() {
    const {p, pat_ns: pat, pft_ns: pft, eat_ns: formula} = run.formula;
    const section = addSection("times", "Access times",
        `p = ${formatNumber(p)} faults an access, and pft = ${formatTime(pft)} a fault`, "half");
    const bars = [
        ["pat", pat, COLOUR.grey],
        ["eat, measured", run.eat_ns, COLOUR.blue],
        ["(1 − p) · pat + p · pft", formula, COLOUR.sky],
        ["mat", run.mat_ns, COLOUR.green],
    ].map(([title, value, colour]) => ({title, value, colour, text: formatTime(value)}));
    const wide = pat > 0 && run.eat_ns > 50 * pat;
    drawBars(addPlot(section, 185), bars,
             wide ? logAxis("Time, logarithmic", 10, {min: pat / 2}, formatTime)
                  : axis("Time", {}, formatTime));
    section.append(element("p", {}, "The formula leaves out translation.", element("br"),
                           "mat = (eat + (page size − 1) · pat) / page size"));
}

// Charts over time leave the same room at each side, so that they line up.
const MARGIN = 76;
const keepMargin = scale => { scale.width = MARGIN; };
const timeAxis = () => axis("Simulated time", {min: 0, max: runTime || 1}, formatTime);
const sideAxis = (title, more) => countAxis(title, {afterFit: keepMargin, ...more});
const timeTips = {title: ([item]) => formatTime(item.parsed.x),
                  label: item => `${item.dataset.label}: ${formatNumber(Math.floor(item.parsed.y))}`};
const startOf = interval => nanoseconds(interval * series.width, config);
const atEnds = values => values.map((y, i) => ({x: Math.min(startOf(i + 1), runTime), y}));

function steps(label, colour, values, more) {
    const points = values.map((y, i) => ({x: startOf(i), y}));
    return line(label, colour, [...points, {x: runTime, y: values.at(-1)}], {stepped: true, ...more});
}

function drawOverTime(section, datasets, scales, height = 250, legend = LINE_LEGEND) {
    draw(addPlot(section, height), {
        datasets, legend, tips: timeTips, scales: {x: timeAxis(), ...scales},
        layout: {padding: {right: scales.right ? 0 : MARGIN}},
    });
}

// Minor faults can come a hundred times as fast, so each kind has a scale of its own.
function addFaults() {
    const section = addSection("faults", "Faults",
                               `In each ${formatTime(startOf(1))}. A major fault waits for the disk.`);
    const add = (title, colour, counts) => drawOverTime(
        section, [steps(title, colour, counts, {fill: true, borderWidth: 0})],
        {y: sideAxis(title)}, 160, {display: false});
    add("Major faults", COLOUR.vermilion, series.faults.major);
    add("Minor faults", COLOUR.orange, series.faults.minor);
}

function addResidentSets() {
    const section = addSection("resident", "Resident sets", "The pages that each process has mapped.");
    const datasets = series.resident.map(({process, name, pages}, i) => line(
        name === null ? "All others" : `${process}: ${baseName(name)}`, PALETTE[i], atEnds(pages),
        {borderDash: DASHES[i % DASHES.length]}));
    drawOverTime(section, datasets, {y: sideAxis("Pages")});
}

// Where the watermarks would be lost at the foot of the axis, it is logarithmic, with a place for 0.
function addFreeMemory() {
    const marks = config["os.replace"] !== "two-hand" ? [] : ["lotsfree", "desfree", "minfree"].map(
        name => ({name, frames: config[`os.two_hand.${name}`]}));
    const free = series.frames.least_free, scans = largest(series.paging.peak_scan_rate) > 0;
    const logarithmic = marks.length > 0 && largest(free) > 10 * marks[0].frames;
    const placed = counts => counts.map(count => logarithmic ? count || ZERO : count);
    const section = addSection("free", "Free memory", "The fewest free frames in each interval." +
        (scans ? " Below lotsfree the page daemon scans, and the faster the less is free." : ""));
    const datasets = [
        steps("Free", COLOUR.blue, placed(free)),
        ...marks.map(({name, frames}, i) => steps(
            `${name} ${formatNumber(frames)}`, [COLOUR.green, COLOUR.black, COLOUR.vermilion][i],
            placed([frames]), {borderWidth: 1.5, borderDash: [[10, 3], DASHES[1], DASHES[2]][i]})),
    ];
    const scales = {y: !logarithmic ? sideAxis("Frames") : logCountAxis("Frames", {afterFit: keepMargin})};
    if (scans) {
        datasets.push(steps("Scan rate", COLOUR.orange, series.paging.peak_scan_rate,
                            {yAxisID: "right", borderWidth: 1.5}));
        scales.right = sideAxis("Pages scanned a second", {position: "right", grid: {display: false}});
    }
    drawOverTime(section, datasets, scales, 300);
}

const MAP_FAULT = {1: COLOUR.orange, 2: COLOUR.vermilion};
const mapLevel = cell => cell.charCodeAt(0) - "@".charCodeAt(0);

// Rows that follow a gap in the addresses.
function regionStarts({rows, row_shift: shift}) {
    const follows = (row, last) => last && row.process === last.process &&
        BigInt(row.address) - BigInt(last.address) <= 4n << BigInt(shift);
    return rows.flatMap((row, i) => follows(row, rows[i - 1]) ? [] : [i]);
}

function paintCells(chart, field, colourOf) {
    const {ctx, chartArea: area, scales: {x, y}} = chart;
    const edge = column => Math.round(
        Math.min(x.getPixelForValue(column * 2 ** run.map.column_shift), area.right));
    run.map.rows.forEach((row, i) => {
        const top = Math.round(y.getPixelForValue(i + 1));
        const height = Math.max(1, Math.round(y.getPixelForValue(i)) - top);
        [...row[field]].forEach((cell, column) => {
            const colour = colourOf(cell);
            if (!colour)
                return;
            ctx.fillStyle = colour;
            ctx.fillRect(edge(column), top, Math.max(1, edge(column + 1) - edge(column)), height);
        });
    });
}

function addressAxis(map) {
    const starts = regionStarts(map), least = map.rows.length / 20, ticks = [];
    const size = i => (starts[i + 1] ?? map.rows.length) - starts[i];
    const bySize = [...starts.keys()].sort((a, b) => size(b) - size(a)).map(i => starts[i]);
    const add = (value, room) => {
        if (ticks.every(tick => Math.abs(tick.value - value) >= room))
            ticks.push({value});
    };
    bySize.forEach(row => add(row, least));
    map.rows.forEach((_, row) => add(row, 3 * least));
    const label = i => (run.processes > 1 ? `${map.rows[i].process}: ` : "") + map.rows[i].address;
    return axis(run.processes > 1 ? "Process and virtual address" : "Virtual address", {
        min: 0, max: map.rows.length, ticks: {autoSkip: false},
        afterBuildTicks: scale => { scale.ticks = ticks.sort((a, b) => a.value - b.value); },
    }, label);
}

function drawPageMap(canvas, shown) {
    const deepest = largest(run.map.rows.map(row => largest([...row.accesses].map(mapLevel))));
    const blue = level => shade(0.2 + 0.8 * (level - 1) / Math.max(1, deepest - 1));
    const busiest = deepest > 1 ? [[`${formatCount(2 ** (deepest - 1))} or more`, blue(deepest)]] : [];
    const layers = {
        accesses: {colourOf: cell => mapLevel(cell) && blue(mapLevel(cell)),
                   key: [[run.map.weight > 1 ? "Few accesses" : "1 access", blue(1)], ...busiest]},
        faults: {colourOf: cell => MAP_FAULT[cell],
                 key: [["Minor fault", MAP_FAULT[1]], ["Major fault", MAP_FAULT[2]]]},
    };
    draw(canvas, {
        events: [],
        paint: chart => shown.forEach(name => paintCells(chart, name, layers[name].colourOf)),
        scales: {x: countAxis("Time, in instructions retired",
                              {min: 0, max: run.instructions, grid: {drawOnChartArea: false}}),
                 y: addressAxis(run.map)},
        legend: fixedLegend(shown.flatMap(name => layers[name].key)),
    });
}

function addPageMap() {
    const {map} = run;
    const omitted = run.processes > map.most_processes
        ? ` Only the first ${map.most_processes} processes are shown.` : "";
    const sampled = map.weight > 1 ? " Accesses are estimated from samples; every fault is shown." : "";
    const section = addSection("map", "Pages against time",
        `A cell is ${formatSize(2 ** map.row_shift)} for ${plural(2 ** map.column_shift, "instruction")}. ` +
        `Addresses that were never touched are left out.${sampled}${omitted}`);
    const controls = section.appendChild(element("div", {className: "controls"}));
    const canvas = addPlot(section, 600), all = ["accesses", "faults"];
    const show = layers => drawPageMap(canvas, layers.split(","));
    controls.append(menu("Show", [[all, "accesses and faults"], ...all.map(one => [one, one])], all, show));
    drawPageMap(canvas, all);
}

function addFaultsPerInstruction() {
    const MOST_BARS = 12, counts = Object.entries(run.faults_per_instruction);
    const rest = counts.splice(MOST_BARS);
    if (rest.length)
        counts.push([`${rest[0][0]} or more`, sum(rest.map(([, count]) => count))]);
    counts.unshift(["0", run.instructions - sum(counts.map(([, count]) => count))]);
    const section = addSection("restarts", "Faults per instruction",
                               "mmusim explain tells the story of those that fault again and again.");
    const bars = counts.map(([title, value]) => (
        {title, value, text: formatNumber(value), colour: title === "0" ? COLOUR.grey : COLOUR.blue}));
    drawBars(addPlot(section, 80 + 30 * bars.length), bars,
             logAxis("Instructions, logarithmic", 10, {min: 0.6, suggestedMax: 10}), "Faults");
}

function addCostliest(id, title, spots, columns) {
    if (spots.length === 0)
        return;
    addSection(id, title, "By the cycles lost to walks, refills and faults.").append(table([
        ...(run.processes > 1 ? [numberColumn("Process", spot => spot.process)] : []),
        ...columns.filter(([, field]) => spots.some(spot => spot[field])).map(
            ([name, field]) => ({title: name, show: spot => code(spot[field])})),
        numberColumn("Walks", spot => spot.walks),
        numberColumn("Faults", spot => spot.faults),
        numberColumn("Cycles", spot => spot.cycles),
        numberColumn("Of the run", spot => spot.cycles, lost => formatShare(lost, run.cycles.total)),
    ], spots));
}

addSummary();
addCycles();
addAccessTimes();
if (run.map.rows.length) {
    addFaults();
    addResidentSets();
    addFreeMemory();
    addPageMap();
    addFaultsPerInstruction();
}
addCostliest("instructions", "The costliest instructions", run.costliest.instructions,
             [["Address", "pc"], ["Symbol", "symbol"], ["Instruction", "text"]]);
addCostliest("regions", "The costliest regions", run.costliest.regions,
             [["Address", "address"], ["Kind", "kind"], ["Name", "name"]]);
addProvenance(config);
