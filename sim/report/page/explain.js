// Instructions' timelines. Steps stand side by side, with their cycles on a logarithmic scale,
// so that a TLB hit shows beside a disk wait.

const {config, stories, told} = page.data;
const timeOf = cycles => formatTime(nanoseconds(cycles, config));

function titleOf(story) {
    return [`Instruction ${story.index} of process ${story.process}`, story.pc && ` at ${story.pc}`,
            story.symbol && ` in ${story.symbol}`, story.text && `: ${story.text}`].filter(Boolean).join("");
}

function paintAttempts(chart, story, steps) {
    const {ctx, chartArea: area} = chart, width = area.width / steps.length;
    const starts = steps.flatMap((step, i) => step.attempt === steps[i - 1]?.attempt ? [] : [i]);
    starts.forEach((start, i) => {
        const left = area.left + start * width;
        const room = ((starts[i + 1] ?? steps.length) - start) * width;
        const {attempt} = steps[start], fault = story.faults[attempt - 1];
        ctx.fillStyle = COLOUR.grey;
        ctx.fillRect(Math.round(left), area.top, 1, area.height);
        if (room > 20)
            write(chart, room > 75 ? `attempt ${attempt}` : attempt, left + 5, area.top + 9, "left");
        if (fault && room > 7 * `${fault.access} ${fault.address}`.length)
            write(chart, `${fault.access} ${fault.address}`, left + 5, area.top + 26, "left",
                  COLOUR.vermilion);
    });
}

function drawTimeline(canvas, story) {
    const steps = story.steps.filter(step => step.cycles > 0);
    const longest = largest([1, ...steps.map(step => step.cycles)]);
    const parts = [...new Set(steps.map(step => step.part))].map(partOf);
    draw(canvas, {
        type: "bar",
        datasets: [{data: steps.map(step => step.cycles), barPercentage: 0.95, categoryPercentage: 0.9,
                    backgroundColor: steps.map(step => partOf(step.part).colour)}],
        scales: {x: categoryAxis("Steps, in order", steps.map(step => step.text), {ticks: {display: false}}),
                 y: logAxis("Cycles, logarithmic", 10, {min: 0.5, max: 2 * longest ** 1.15})},
        legend: fixedLegend(parts.map(part => [part.title, part.colour])),
        tips: {label: ({raw, dataIndex}) => `${plural(raw, "cycle")} = ${timeOf(raw)}, ` +
            `from cycle ${formatNumber(steps[dataIndex].start)}`},
        paint: chart => paintAttempts(chart, story, steps),
    });
}

function cyclesByPart(story) {
    const cycles = {};
    for (const step of story.steps.filter(one => one.cycles > 0))
        cycles[step.part] = (cycles[step.part] ?? 0) + step.cycles;
    return Object.fromEntries(Object.keys(PARTS).filter(part => part in cycles).map(
        part => [part, cycles[part]]));
}

function faultTable(story) {
    return table([
        {title: "Address", show: fault => code(fault.address)},
        {title: "Access", show: fault => fault.access},
        {title: "Kind", show: fault => `${fault.kind}, ${fault.cause.replaceAll("_", " ")}`},
        numberColumn("Time", fault => fault.cycles, timeOf),
    ], story.faults);
}

function stepTable(story) {
    const bar = step => {
        const percent = 100 * Math.log1p(step.cycles) / Math.log1p(story.cycles);
        return element("span", {className: "track"}, element("span", {
            className: "bar", style: `width: ${percent}%; background: ${partOf(step.part).colour}`}));
    };
    return table([
        numberColumn("At", step => step.start),
        numberColumn("Cycles", step => step.cycles || null),
        {title: "Logarithmic", show: step => step.cycles ? bar(step) : ""},
        {title: "Step", show: step => element("div", {className: `indent-${step.depth}`}, step.text)},
    ], story.steps);
}

function addStories() {
    const timeline = addSection("timeline", "Timeline", "");
    const controls = timeline.appendChild(element("div", {className: "controls"}));
    const canvas = addPlot(timeline, 380);
    const parts = addPlot(addSection("cycles", "Where the cycles went", "To scale.", "half"), 230);
    const faults = addSection("faults", "Faults", "", "half").appendChild(element("div"));
    const steps = addSection("steps", "Every step", "").appendChild(element("div"));
    const show = story => {
        timeline.querySelector("h2").textContent = titleOf(story);
        timeline.querySelector("p").textContent = `${plural(story.faults.length, "fault")}, ` +
            `${plural(story.cycles, "cycle")} = ${timeOf(story.cycles)}. Point at a step to read it.`;
        drawTimeline(canvas, story);
        drawCycleParts(parts, cyclesByPart(story));
        faults.replaceChildren(faultTable(story));
        steps.replaceChildren(stepTable(story));
    };
    const options = stories.map((story, i) => [
        i, `${titleOf(story)} · ${plural(story.faults.length, "fault")} · ${timeOf(story.cycles)}`]);
    if (stories.length > 1)
        controls.append(menu("Show", options, 0, i => show(stories[i])));
    show(stories[0]);
}

addHeader(told ? `${plural(told, "instruction")}, cycle by cycle` : "No instruction was chosen",
          describeMachine(config),
          [...alertsOf(page.data),
           ...(told > stories.length ? [`The page holds the first ${stories.length}.`] : [])]);
if (stories.length)
    addStories();
addProvenance(config);
