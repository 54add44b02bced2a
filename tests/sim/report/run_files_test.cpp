#include "tests/sim/report/pages.hpp"

#include <cmath>
#include <map>
#include <numeric>
#include <sstream>

namespace
{

using support::Json;
using support::mmusim;
using testing::HasSubstr;
using Columns = std::map<std::string, std::vector<double>>;

Columns read_columns(const std::string &path)
{
    std::istringstream lines(support::read_file(path));
    std::vector<std::string> names;
    Columns columns;
    std::string line, field;
    std::getline(lines, line);
    for (std::istringstream fields(line); std::getline(fields, field, ',');)
        names.push_back(field);
    while (std::getline(lines, line)) {
        std::istringstream fields(line);
        for (size_t i = 0; std::getline(fields, field, ','); i++)
            columns[names.at(i)].push_back(std::stod(field));
    }
    return columns;
}

uint64_t total_of(const std::vector<double> &column)
{
    return static_cast<uint64_t>(std::accumulate(column.begin(), column.end(), 0.0));
}

TEST(RunFiles, WatchingChangesNoResult)
{
    std::string run = pages::busy_run() + "--warmup 2k";
    EXPECT_EQ(support::run(run + " --html p.html -o s.csv --perfetto e.json").figures(),
              support::run(run).figures());
}

TEST(RunFiles, TheSeriesAddsUpToTheRun)
{
    for (const char *more : {"", "--warmup 3k", "--limit 1", "--warmup 1M", "-p textbook"}) {
        SCOPED_TRACE(more);
        Json run = support::run(pages::busy_run() + "-s cpu.freq=1GHz -o s.csv " + more);
        Columns series = read_columns("s.csv");
        EXPECT_LE(series["end_ns"].size(), 256U);
        EXPECT_EQ(series["end_ns"].back(), run.count("cycles.total"));
        EXPECT_EQ(series["frames.free"].back(), run.count("frames.free"));
        for (const char *name : {"faults.minor", "faults.major", "paging.page_ins",
                                 "paging.page_outs", "paging.scanned"})
            EXPECT_EQ(total_of(series[name]), run.count(name));
    }
}

// Each of the three faults takes 10 ms, and its access 50 ns more.
TEST(RunFiles, TheSeriesPutsEachFaultAtItsTime)
{
    support::write_file("three", "1 2 3\n");
    pages::succeed("run three --format pages -p textbook -s mem.frames=5 -o s.csv");
    Columns series = read_columns("s.csv");
    for (size_t i = 0; i < series["end_ns"].size(); i++) {
        double begun = std::ceil(series["end_ns"][i] / 10000050);
        EXPECT_EQ(series["faults.major"][i], begun - std::ceil(series["start_ns"][i] / 10000050));
        EXPECT_EQ(series["frames.least_free"][i], 5 - begun);
        EXPECT_EQ(series["resident.0"][i], i + 1 == series["end_ns"].size() ? 3 : begun - 1);
    }
}

TEST(RunFiles, TheMapHasEachAccessAndFaultInItsCell)
{
    support::write_file("five", "9 2 9 9 4\n");
    pages::succeed("run five --format pages -p textbook --html p.html");
    std::string map;
    for (const Json &row : pages::data_of("p.html").items("map.rows"))
        map += row.text("address") + " " + row.text("accesses") + " " + row.text("faults") + "\n";
    EXPECT_EQ(map, "0x2000 @A@@@ 02000\n0x4000 @@@@A 00002\n0x9000 A@AA@ 20000\n");
}

TEST(RunFiles, TheMapMergesCellsToStayBounded)
{
    support::shell("seq 0 65535 >sweep");
    pages::succeed("run sweep --format pages -p textbook --html p.html");
    auto rows = pages::data_of("p.html").items("map.rows");
    ASSERT_EQ(rows.size(), 256U);
    for (size_t i = 0; i < rows.size(); i++) // 256 accesses take nine bits
        ASSERT_EQ(rows[i].text("accesses"), std::string(256, '@').replace(i, 1, 1, '@' + 9));
    EXPECT_LT(support::read_file("p.html").size(), 500000U);
}

// Its accesses are sampled. A cell gives a count to within a factor of two.
TEST(RunFiles, TheMapOfALongRunStillAccountsForItsAccesses)
{
    std::string traces;
    for (const char *name : {"sort", "stream"})
        traces += support::source_path("workloads/traces/") + name + ".mmt ";
    Json run = support::run(traces + "--html p.html"), map = pages::data_of("p.html").at("map");
    EXPECT_EQ(run.figures(), support::run(traces).figures());
    ASSERT_GT(map.count("weight"), 1U);
    uint64_t at_least = 0;
    for (const Json &row : map.items("rows"))
        for (char cell : row.text("accesses"))
            at_least += (1ULL << (cell - '@')) / 2;
    EXPECT_LT(at_least, run.count("accesses.total"));
    EXPECT_GT(at_least, run.count("accesses.total") * 2 / 3);
}

TEST(RunFiles, PerfettoGetsEveryFaultAndTransfer)
{
    Json run = support::run(pages::busy_run() + "-s cpu.freq=1GHz --warmup 1k --perfetto e.json");
    std::map<std::string, uint64_t> counts;
    std::map<uint64_t, int64_t> free_from; // of each track
    std::map<std::string, int> under_way;
    std::map<std::string, std::string> names; // a track keeps that of its first event
    uint64_t firmware = 0;
    for (const Json &event : Json::parse(support::read_file("e.json")).items("traceEvents")) {
        std::string phase = event.text("ph");
        counts[phase + " " + event.text("name")]++;
        if (phase == "b" || phase == "e") {
            std::string track = event.text("cat") + event.text("id2.local");
            ASSERT_EQ(under_way[track] += phase == "b" ? 1 : -1, phase == "b");
            ASSERT_EQ(names.emplace(track, event.text("name")).first->second, event.text("name"));
        }
        if (phase != "X")
            continue;
        int64_t start = std::llround(event.real("ts") * 1000);
        int64_t length = std::llround(event.real("dur") * 1000);
        ASSERT_GE(start, free_from[event.count("tid")]) << event.dump();
        free_from[event.count("tid")] = start + length;
        firmware += event.count("tid") == 2 ? length : 0;
    }
    EXPECT_EQ(firmware, run.count("cycles.firmware"));
    EXPECT_EQ(counts["X major fault"], run.count("faults.major"));
    EXPECT_EQ(counts["X minor fault"], run.count("faults.minor"));
    EXPECT_EQ(counts["b disk read"], run.count("disk.reads"));
    EXPECT_EQ(counts["b disk write"], run.count("disk.writes"));
    EXPECT_GT(counts["C free"] * counts["X process 0"] * counts["X process 1"], 0U);
}

TEST(RunFiles, AnOutputReplacesNeitherAnInputNorAnother)
{
    std::string run = "run " + pages::busy_run();
    for (const char *flags :
         {"--html a.lackey", "-o x --perfetto ./x", "-o - --html -", "-o - --json"})
        EXPECT_EQ(mmusim(run + flags).status, 2) << flags;
    EXPECT_EQ(mmusim(run + "-o x --html absent/p.html").status, 1);
    EXPECT_EQ(mmusim(run + "-o x absent.lackey").status, 1);
    EXPECT_NE(support::shell("test -e x").status, 0);
    EXPECT_THAT(mmusim(run + "--perfetto /dev/full").err, HasSubstr("No space left"));
}

TEST(RunFiles, ThePageOfManyInstructionsIsBounded)
{
    pages::succeed("explain " + pages::busy_run() + "--limit 3k --min-faults 0 --html p.html");
    Json page = pages::data_of("p.html");
    EXPECT_EQ(page.count("told"), 3000U);
    EXPECT_EQ(page.items("stories").size(), 100U);
}

} // namespace
