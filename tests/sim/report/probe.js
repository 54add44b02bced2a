// Added to a page by browser_test.cpp: uses every control, and reports what the page shows.
addEventListener("load", () => {
    const all = selector => [...document.querySelectorAll(selector)];
    const colouredPixels = canvas => {
        const {left, top, width, height} = Chart.getChart(canvas).chartArea;
        const {data} = canvas.getContext("2d").getImageData(left, top, width, height);
        let count = 0;
        for (let i = 0; i < data.length; i += 4)
            count += data[i + 3] > 200 && Math.abs(data[i] - data[i + 2]) > 20;
        return count;
    };
    const report = {
        page: location.pathname.split("/").pop(),
        pixels: all("canvas").map(colouredPixels),
        text: document.querySelector("main").textContent,
        configuration: document.getElementById("configuration")?.textContent ?? "",
        command: document.querySelector("#repeat pre").textContent,
        injected: all("img").length,
    };

    const column = () => all("#cells tbody tr").map(row => row.cells[0].textContent).join(" ");
    all("th button").forEach(button => button.click());
    report.sorted = [1, 2].map(() => (all("#cells th button")[2]?.click(), column()));

    for (const chart of Object.values(Chart.instances).filter(one => one.data.datasets.length))
        chart.tooltip.setActiveElements([{datasetIndex: 0, index: 0}], {x: 0, y: 0});
    for (let i = 0; i < all("select").length; i++) {
        for (const {value} of [...all("select")[i].options].slice(0, 4).reverse()) {
            const select = all("select")[i];
            select.value = value;
            select.dispatchEvent(new Event("change"));
        }
    }
    console.log(`REPORT ${JSON.stringify(report)} END`);
});
