// A trace's curves: faults against frames, TLB misses against entries, and the working set.

const curves = page.data, pageSize = curves.config["page.size"];
const logarithmic = choices.get("scale") !== "linear" && curves.pages > 24;

function sizeAxis(title) {
    const range = {min: 1, max: Math.max(2, curves.pages)};
    return logarithmic ? logAxis(title, 2, range, formatNumber) : countAxis(title, range);
}

// Each line is [label, colour, misses at each size].
function addMisses(id, title, note, unit, measure, lines) {
    const hasZero = logarithmic && lines.some(([, , misses]) => misses.at(-1) === 0);
    const datasets = lines.map(([label, colour, misses], i) => line(
        label, colour, misses.map((y, at) => ({x: curves.sizes[at], y: hasZero ? y || ZERO : y})),
        {borderDash: DASHES[i], pointRadius: curves.pages > 24 ? 0 : 4, pointStyle: MARKERS[i]}));
    draw(addPlot(addSection(id, title, note), 360), {
        datasets,
        legend: LINE_LEGEND,
        scales: {x: sizeAxis(`${unit}, of ${formatSize(pageSize)} each`),
                 y: hasZero ? logCountAxis(measure)
                    : logarithmic ? logAxis(`${measure}, logarithmic`, 10) : countAxis(measure)},
        tips: {title: ([{parsed: {x}}]) => `${formatNumber(x)} = ${formatSize(x * pageSize)}`,
               label: item => `${item.dataset.label}: ${formatNumber(Math.floor(item.parsed.y))}`},
    });
}

function addWorkingSet() {
    const {windows, mean_pages: means} = curves.working_set;
    const section = addSection("working-set", "Working set against window",
        "The distinct pages in a window of references, averaged over the trace. A plateau is a locality.");
    draw(addPlot(section, 320), {
        datasets: [line("Pages", COLOUR.blue, means.map((y, i) => ({x: windows[i], y})))],
        scales: {x: logAxis("Window, in references", 10, {min: 1, max: Math.max(2, windows.at(-1))}),
                 y: axis("Pages")},
        tips: {title: ([item]) => plural(item.parsed.x, "reference")},
    });
}

addHeader(namesOf(curves.host.traces), "Every size of memory and TLB, from one pass", alertsOf(curves));
addFigures([
    [formatCount(curves.instructions), "instructions"],
    [formatCount(curves.references), "references"],
    [formatNumber(curves.pages), `pages of ${formatSize(pageSize)}`],
    [formatSize(curves.pages * pageSize), "touched"],
]);
if (curves.references) {
    addMisses("faults", "Faults against memory",
              "Demand paging, first touches included. No policy faults less than OPT.", "Frames", "Faults",
              [["LRU", COLOUR.blue, curves.faults.lru], ["OPT", COLOUR.vermilion, curves.faults.opt]]);
    const {data, fetch} = curves.tlb_misses, isMixed = Math.max(data[0], fetch[0]) < curves.faults.lru[0];
    const split = [["Data", COLOUR.orange, data], ["Instruction", COLOUR.green, fetch]];
    addMisses("tlb", "TLB misses against entries", "Fully associative, with LRU replacement.",
              "Entries", "Misses",
              [["Unified", COLOUR.blue, curves.faults.lru], ...(isMixed ? split : [])]);
    addWorkingSet();
}
addProvenance(curves.config);
