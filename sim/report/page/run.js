// A run: where its cycles went, and memory over time.

const run = page.data;
const {config, series} = run;
const runTime = nanoseconds(run.cycles.total, config);

function addSummary() {
    const names = run.host.traces.map(trace => baseName(trace.name));
    const title = names.length > 4 ? `${names[0]} and ${names.length - 1} more` : names.join(", ");
    const ideal = run.ideal ? " · ideal: the policy knows what no MMU tells" : "";
    addHeader(title, describeMachine(config) + ideal, alertsOf(run));
    addFigures([
        [formatTime(runTime), "simulated time"],
        [formatShort(run.instructions), "instructions"],
        [formatShort(run.accesses.total), "accesses"],
        [formatShort(run.walker.walks + run.walker.refills), "walks and refills"],
        [formatNumber(run.faults.major), "major faults"],
        [formatNumber(run.faults.minor), "minor faults"],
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
    section.append(element("p", {}, "The measured eat includes translation, which the formula " +
                           "leaves out. mat = (eat + (page size − 1) · pat) / page size."));
}

// Charts over time leave the same room at each side, so that they line up.
const MARGIN = 76;
const keepMargin = scale => { scale.width = MARGIN; };
const timeAxis = () => axis("Simulated time", {min: 0, max: runTime || 1}, formatTime);
const sideAxis = (title, more) => countAxis(title, {afterFit: keepMargin, ...more});
const timeTips = {title: ([item]) => formatTime(item.parsed.x)};
const startOf = interval => nanoseconds(interval * series.width, config);
const atEnds = values => values.map((y, i) => ({x: Math.min(startOf(i + 1), runTime), y}));

function steps(label, colour, values, more) {
    const points = values.map((y, i) => ({x: startOf(i), y}));
    return line(label, colour, [...points, {x: runTime, y: values.at(-1)}], {stepped: true, ...more});
}

function drawOverTime(section, datasets, scales) {
    draw(addPlot(section, 250), {
        datasets, tips: timeTips, legend: {display: true}, scales: {x: timeAxis(), ...scales},
        layout: {padding: {right: scales.right ? 0 : MARGIN}},
    });
}

function addFaults() {
    const section = addSection("faults", "Faults", "A major fault waits for the disk.");
    const area = {fill: "stack", borderWidth: 0};
    drawOverTime(section, [steps("Major", COLOUR.vermilion, series.major_faults, area),
                           steps("Minor", COLOUR.sky, series.minor_faults, area)],
                 {y: sideAxis(`Faults in ${formatTime(startOf(1))}`, {stacked: true})});
}

function addResidentSets() {
    const section = addSection("resident", "Resident sets", "The pages that each process has mapped.");
    const datasets = series.resident.map(({process, name, pages}, i) => line(
        name === null ? "All others" : `${process}: ${baseName(name)}`, PALETTE[i], atEnds(pages),
        {borderDash: DASHES[i % DASHES.length]}));
    drawOverTime(section, datasets, {y: sideAxis("Pages")});
}

// Free memory starts far above the watermarks, so the axis is cut off to show where they act.
function addFreeMemory() {
    const marks = config["os.replace"] !== "two-hand" ? [] : ["lotsfree", "desfree", "minfree"].map(
        name => ({name, frames: config[`os.two_hand.${name}`]}));
    const free = series.least_free_frames, scans = largest(series.most_scan_rate) > 0;
    const cut = scans && largest(free) > 3 * marks[0]?.frames ? 3 * marks[0].frames : undefined;
    const section = addSection("free", "Free memory", "The least in each interval." +
        (cut ? ` The axis ends at three times lotsfree, of ${plural(config["mem.frames"], "frame")}.` : ""));
    const datasets = [
        steps("Free", COLOUR.blue, free, {clip: 0}),
        ...marks.map(({name, frames}, i) => steps(
            `${name} ${formatNumber(frames)}`, [COLOUR.green, COLOUR.black, COLOUR.vermilion][i],
            [frames], {borderWidth: 1.5, borderDash: [[9, 4], [5, 4], [2, 3]][i]})),
    ];
    const scales = {y: sideAxis("Frames", {max: cut})};
    if (scans) {
        datasets.push(steps("Scan rate", `${COLOUR.orange}55`, series.most_scan_rate,
                            {yAxisID: "right", fill: true, borderWidth: 0}));
        scales.right = sideAxis("Pages scanned a second", {position: "right", grid: {display: false}});
    }
    drawOverTime(section, datasets, scales);
}

const MAP_FAULT = {1: COLOUR.orange, 2: COLOUR.vermilion};
const mapLevel = cell => cell.charCodeAt(0) - "@".charCodeAt(0);

// Rows that follow a gap in the addresses.
function regionStarts({rows, row_shift: shift}) {
    const follows = (row, last) => last && row.process === last.process &&
        BigInt(row.address) - BigInt(last.address) <= 4n << BigInt(shift);
    return rows.flatMap((row, i) => follows(row, rows[i - 1]) ? [] : [i]);
}

// A fault covers only part of its cell, so that a page that always faults still shows its use.
function paintMap(chart, map, deepest) {
    const {ctx, chartArea: area, scales: {x, y}} = chart;
    const edge = column => Math.min(x.getPixelForValue(column * 2 ** map.column_shift), area.right);
    const eachCell = (field, paint) => map.rows.forEach((row, i) => {
        const top = Math.round(y.getPixelForValue(i + 1));
        const height = Math.max(1, Math.round(y.getPixelForValue(i)) - top);
        [...row[field]].forEach((cell, column) => {
            const left = Math.round(edge(column));
            paint(cell, left, top, Math.max(1, Math.round(edge(column + 1)) - left), height);
        });
    });
    eachCell("accesses", (cell, ...box) => {
        if (mapLevel(cell) === 0)
            return;
        ctx.fillStyle = shade(0.2 + 0.8 * (mapLevel(cell) - 1) / Math.max(1, deepest - 1));
        ctx.fillRect(...box);
    });
    eachCell("faults", (cell, left, top, width, height) => {
        if (!MAP_FAULT[cell])
            return;
        const side = Math.min(12, Math.max(2, Math.round(Math.min(width, height) * 0.7)));
        ctx.fillStyle = MAP_FAULT[cell];
        ctx.fillRect(left + Math.floor((width - side) / 2), top + Math.floor((height - side) / 2), side, side);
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

function addPageMap() {
    const {map} = run;
    const omitted = run.processes > map.most_processes
        ? ` Only the first ${map.most_processes} processes are shown.` : "";
    const section = addSection("map", "Pages against time",
        `A cell is ${formatSize(2 ** map.row_shift)} for ${plural(2 ** map.column_shift, "instruction")}. ` +
        `Addresses that were never touched are left out.${omitted}`);
    const deepest = largest(map.rows.map(row => largest([...row.accesses].map(mapLevel))));
    draw(addPlot(section, 600), {
        events: [],
        paint: chart => paintMap(chart, map, deepest),
        scales: {x: countAxis("Time, in instructions retired",
                              {min: 0, max: run.instructions, grid: {drawOnChartArea: false}}),
                 y: addressAxis(map)},
        legend: fixedLegend([["1 access", shade(0.2)],
                             ...(deepest > 1 ? [[`${formatShort(2 ** (deepest - 1))} or more`, shade(1)]] : []),
                             ["Minor fault", MAP_FAULT[1]], ["Major fault", MAP_FAULT[2]]]),
    });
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
