// Each cell equals its own run.
#include "tests/sim/sweep/sweep_rig.hpp"

TEST_F(Sweep, CellsEqualTheirRunsInOrderWhateverTheJobs)
{
    Texts runs;
    for (const char *size : {"1K", "16K"})
        for (const char *policy : {"two-hand", "opt", "random"})
            runs.push_back(std::string("a.lackey b.lackey -s mem.frames=40 -s page.size=") + size +
                           " -s os.replace=" + policy);
    for (const char *jobs : {"1", "5"})
        expect_equal_to_runs(sweep(std::string("a.lackey b.lackey -s mem.frames=40 --vary "
                                               "page.size=1K,16K --vary "
                                               "os.replace=two-hand,opt,random -j ") +
                                   jobs),
                             runs);
}

TEST_F(Sweep, TheSystemcEngineGivesTheCellsOfItsRuns)
{
    expect_equal_to_runs(sweep("a.lackey --engine systemc --verify --vary tlb.l1d.entries=4,8"),
                         {"a.lackey -s tlb.l1d.entries=4", "a.lackey -s tlb.l1d.entries=8"});
}

TEST_F(Sweep, APipeIsReadOnceForAllCells)
{
    Outcome piped = shell("gzip <a.lackey | mmusim sweep - --vary mem.frames=30,50 --json");
    std::vector<Json> cells = Json::parse_lines(piped.out);
    ASSERT_EQ(cells.size(), 2U) << piped.err;
    EXPECT_EQ(cells[0].figures(), support::run("a.lackey -s mem.frames=30").figures());
    EXPECT_EQ(cells[1].figures(), support::run("a.lackey -s mem.frames=50").figures());
}

TEST_F(Sweep, ALimitEndsTheReadingOfAnEndlessTrace)
{
    Outcome outcome = shell("yes 'I  00400000,4' | mmusim sweep - --limit 50k --warmup 7 --json");
    EXPECT_EQ(Json::parse(outcome.out).count("instructions"), 50000U) << outcome.err;
}

TEST_F(Sweep, WindowsMeanWhatTheyDoInARun)
{
    for (std::string window : {"--skip 101 --warmup 33 --limit 1000", "--limit 0", "--skip 2500",
                               "--limit 3000", "--warmup 500 --limit 9000"}) {
        std::string common = "a.lackey b.lackey -s mem.frames=40 " + window;
        expect_equal_to_runs(sweep(common + " --vary os.replace=opt,clock"),
                             {common + " -s os.replace=opt", common + " -s os.replace=clock"});
    }
}

TEST_F(Sweep, PageNumbersFollowEachCellsPageSize)
{
    write_file("list", "1 2 3 4 1 2 5 1 2 3 4 5\n");
    std::string common = "list --format pages -p textbook -s mem.frames=3";
    expect_equal_to_runs(sweep(common + " --vary page.size=256,1M"),
                         {common + " -s page.size=256", common + " -s page.size=1M"});
}

TEST_F(Sweep, ForksMapsAndSymbolsSurviveTheCopy)
{
    std::string recorded = support::source_path("workloads/traces/call-ptr.mmt");
    ASSERT_EQ(mmusim("convert " + recorded + " real.txt").status, 0);
    write_file("fork.txt",
               "map 0x600000 64K rw- heap\nstore 0x600000 8 repeat 8 stride 4K\nfork 1\n"
               "load 0x600000 8\nprocess 1\nstore 0x600000 8 repeat 4 stride 4K\n");
    for (std::string limit : {"", " --limit 11"})
        expect_equal_to_runs(sweep("--vary trace=real.txt,fork.txt" + limit),
                             {"real.txt" + limit, "fork.txt" + limit});
}

TEST_F(Sweep, TracesAreListedJoinedAndMatched)
{
    shell("mkdir set && cp a.lackey set/g++ && cp b.lackey set/z");
    std::vector<Json> cells = sweep("b.lackey --vary 'trace=a.lackey + b.lackey,set/*'");
    EXPECT_THAT(labels(cells, "trace"), ElementsAre("a.lackey + b.lackey", "set/g++", "set/z"));
    expect_equal_to_runs(cells,
                         {"b.lackey a.lackey b.lackey", "b.lackey set/g++", "b.lackey set/z"});
}

TEST_F(Sweep, SettingsApplyFromLeftToRightAndVariedKeysLast)
{
    write_file("mine.cfg", "disk.read_time = 3ms\nmem.frames = 44\n");
    expect_equal_to_runs(
        sweep(
            "a.lackey --vary tlb.l1d.entries=8 -s disk.write_time=1 --vary preset=hdd,skylake+ssd "
            "-s disk.bandwidth=1M --vary config=mine.cfg"),
        {"a.lackey -p hdd -s disk.bandwidth=1M -c mine.cfg -s tlb.l1d.entries=8",
         "a.lackey -p skylake -p ssd -s disk.bandwidth=1M -c mine.cfg -s tlb.l1d.entries=8"});
    expect_equal_to_runs(sweep("a.lackey -s mem.frames=99 --vary mem.size=1M"),
                         {"a.lackey -s mem.size=1M"});
}

TEST_F(Sweep, AFailingCellLosesNoOther)
{
    write_file("bad.lackey", support::random_lackey(3, 500, 9) + "I  zz,4\n");
    Outcome outcome =
        mmusim("sweep --vary trace=bad.lackey,a.lackey --vary mem.frames=1,50 --json");
    std::vector<Json> cells = Json::parse_lines(outcome.out);
    EXPECT_EQ(outcome.status, 1);
    ASSERT_EQ(cells.size(), 4U);
    EXPECT_EQ("mmusim: " + cells[1].text("error") + "\n", mmusim("run bad.lackey").err);
    EXPECT_EQ("mmusim: " + cells[2].text("error") + "\n",
              mmusim("run a.lackey -s mem.frames=1").err);
    EXPECT_EQ(cells[3].figures(), support::run("a.lackey -s mem.frames=50").figures());
    EXPECT_THAT(outcome.err, HasSubstr("cell 2 (trace=a.lackey, mem.frames=1): a.lackey"));
    EXPECT_THAT(outcome.err, HasSubstr("3 of 4 cells failed"));
}

TEST_F(Sweep, AKilledWorkerLosesOnlyItsCell)
{
    SKIP_WITHOUT_TOOL("pgrep");
    Outcome outcome =
        shell("mmusim sweep --engine systemc -j 1 --resume kept --json --vary trace=a.lackey," +
              endless_mix() + ",b.lackey & " + await("[ -s kept/cells-* ] && pgrep -P $! >pid") +
              "kill -KILL $(cat pid); wait $!");
    std::vector<Json> cells = Json::parse_lines(outcome.out);
    EXPECT_EQ(outcome.status, 1);
    ASSERT_EQ(cells.size(), 3U);
    EXPECT_THAT(cells[1].text("error"), HasSubstr("signal 9"));
    EXPECT_EQ(cells[2].figures(), support::run("b.lackey").figures());
}

TEST_F(Sweep, WarningsAreThoseOfARunAndComeOnce)
{
    shell("gzip <a.lackey | head -c 9000 >cut.gz");
    std::string common = "cut.gz --allow-truncated --limit 1M";
    Outcome outcome = mmusim("sweep " + common + " --vary mem.frames=50,60");
    EXPECT_THAT(outcome.err, HasSubstr("cut short"));
    EXPECT_EQ(outcome.err, mmusim("run " + common).err);
    EXPECT_THAT(outcome.out, HasSubstr("truncated"));
}
