// Scheduling, allocation and load control.
#include "tests/os/scenario.hpp"

namespace
{

// Reads each of the pages `each` times, and all that `laps` times.
std::string cycling(unsigned pages, unsigned laps, unsigned each = 1)
{
    std::string lap = "load 0 repeat " + std::to_string(pages * each) + " stride " +
                      std::to_string(4096 / each) + ";";
    return times(laps, lap);
}

TEST(Scheduler, GoesRoundByTheQuantum)
{
    // 50 accesses of 50 ns are two and a half quanta.
    Scenario run("textbook os.quantum=1us",
                 std::vector<std::string>(3, "resident 0 4K;load 0 repeat 50"));
    EXPECT_THAT(run.processes(OS_NOTE_SWITCH), ElementsAre(0, 1, 2, 0, 1, 2, 0, 1, 2));
    EXPECT_EQ(counters_cycles(&run.total), 150 * 50);
}

TEST(Scheduler, RunsOneWhileAnotherWaitsForTheDisk)
{
    Scenario run("textbook disk.read_time=1ms", {"load 0", "resident 0 4K;load 0 repeat 15000"});
    EXPECT_EQ(run.total.cycles[PART_IDLE], 1000000 - 15000 * 50);
}

TEST(Scheduler, TakesNoTimerInterruptWhenNothingIsDue)
{
    for (const Trap &trap : Scenario("textbook os.replace=two-hand", cycling(200, 1)).traps)
        EXPECT_NE(trap.entry, OS_ENTRY_TIMER);
}

// They all sleep at the end, and the first to wake finds the others as they were.
uint64_t frames_at_first_exit(const Scenario &run, size_t process)
{
    uint64_t held = 0;
    for (const note_event &note : run.notes(OS_NOTE_MAP))
        held += note.process == process;
    for (const note_event &note : run.notes(OS_NOTE_EVICT))
        held -= note.process == process;
    return held;
}

TEST(Allocation, EqualShares)
{
    std::vector<std::string> traces;
    for (unsigned pages : {200, 30, 21, 20, 5})
        traces.push_back(cycling(pages, 2) + "sleep 100s");
    Scenario run("textbook os.allocation=equal mem.frames=100", traces);
    for (size_t process = 0; process < 4; process++)
        EXPECT_EQ(frames_at_first_exit(run, process), 20);
    EXPECT_EQ(run.of(2).major_faults, 42);
    EXPECT_EQ(run.of(3).major_faults, 20);
}

TEST(Allocation, ProportionalShares)
{
    Scenario run("textbook os.allocation=proportional mem.frames=64",
                 {"map 0 40K rw- heap;" + cycling(10, 30) + "sleep 100s",
                  "map 0 508K rw- heap;" + cycling(127, 2) + "sleep 100s"});
    EXPECT_EQ(frames_at_first_exit(run, 0), 5);
    EXPECT_EQ(frames_at_first_exit(run, 1), 59);
}

TEST(Allocation, TheLastToComeDoesNotPayForEveryonesTables)
{
    // Each has 4 tables, so 10 shares of 200 frames leave it 16 pages.
    for (const char *policy : {"equal", "proportional"}) {
        std::vector<std::string> traces;
        for (unsigned turn = 0; turn < 10; turn++)
            traces.push_back("map 0 1M r-- from f" + std::to_string(turn) + ";sleep " +
                             std::to_string(1 + turn) + "s;" + cycling(30, 1) + "sleep 100s");
        Scenario run(std::string("textbook os.table_frames=true mmu.address_bits=48 "
                                 "mem.frames=200 os.allocation=") +
                         policy,
                     traces);
        for (size_t process = 0; process < 10; process++)
            EXPECT_EQ(frames_at_first_exit(run, process), 16) << policy << " " << process;
    }
}

TEST(Allocation, LocalScopeShieldsAProcessFromItsNeighbour)
{
    std::vector<std::string> traces = {cycling(4, 1) + "sleep 5s;" + cycling(4, 1),
                                       cycling(100, 1) + "sleep 10s"};
    EXPECT_EQ(Scenario("textbook mem.frames=16 os.scope=local", traces).of(0).major_faults, 4);
    EXPECT_EQ(Scenario("textbook mem.frames=16 os.scope=global", traces).of(0).major_faults, 8);
}

TEST(Allocation, UnderLocalScopeALatecomerGetsItsShare)
{
    Scenario run("textbook mem.frames=16 os.scope=local",
                 {cycling(16, 1) + "sleep 10s", "sleep 1s;" + cycling(20, 1) + "sleep 10s"});
    EXPECT_EQ(frames_at_first_exit(run, 1), 8);
}

TEST(Allocation, FixedWithGlobalIsRefusedWithTheReason)
{
    support::Outcome outcome = support::mmusim("config -s os.allocation=equal -s os.scope=global");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("os.scope: global replacement moves frames"));
}

TEST(Allocation, FaultFrequencyGrowsHoldsAndShrinks)
{
    // The bounds are a fault in 100 instructions, and one in 10.
    std::string settings = "textbook os.allocation=pff os.pff.lower=10000 os.pff.upper=100000";
    auto after_gap = [&](unsigned instructions) {
        return Scenario(settings, cycling(5, 1) + "load 0 repeat " +
                                      std::to_string(instructions - 1) + ";load 1M")
            .resident(0);
    };
    EXPECT_EQ(after_gap(9), 6);
    EXPECT_EQ(after_gap(10), 5);
    EXPECT_EQ(after_gap(100), 5);
    EXPECT_EQ(after_gap(101), 4);
}

TEST(LoadControl, SuspendsWhenTheWorkingSetsExceedMemory)
{
    std::string settings =
        "textbook os.load_control=working-set os.load_control.window=100 mem.frames=";
    std::vector<std::string> traces(3, cycling(10, 20));
    EXPECT_EQ(Scenario(settings + "30", traces).total.os.suspensions, 0);
    Scenario run(settings + "25", traces);
    EXPECT_THAT(run.processes(OS_NOTE_SUSPEND), ElementsAre(2));
    EXPECT_THAT(run.processes(OS_NOTE_RESUME), ElementsAre(2));
}

TEST(LoadControl, APageInSeveralWorkingSetsCountsOnce)
{
    // Four processes use 10 pages between them, or after their copies 40.
    std::string settings = "textbook os.load_control=working-set os.quantum=1us mem.frames=25";
    std::string family = cycling(10, 1) + times(4, "fork 1;") + "process 1;" + cycling(10, 20);
    EXPECT_EQ(Scenario(settings, family + "load 1M").total.os.suspensions, 0);
    EXPECT_GT(
        Scenario(settings, family + times(20, "store 0 repeat 10 stride 4K;")).total.os.suspensions,
        0);
}

TEST(LoadControl, OldPagesLeaveTheWorkingSet)
{
    std::string settings =
        "textbook os.load_control=working-set mem.frames=20 os.load_control.window=";
    std::vector<std::string> traces(2, cycling(50, 1));
    EXPECT_EQ(Scenario(settings + "10", traces).total.os.suspensions, 0);
    EXPECT_GT(Scenario(settings + "11", traces).total.os.suspensions, 0);
}

const std::string swapping = "textbook os.load_control=swapper mem.frames=20 ";

TEST(LoadControl, TheSwapperFreesUpToItsHighMark)
{
    std::vector<std::string> traces(3, cycling(4, 1) + "sleep 1s;" + cycling(4, 1));
    traces.push_back("sleep 500ms;" + cycling(9, 1));
    EXPECT_THAT(Scenario(swapping + "os.load_control.margin=4", traces).processes(OS_NOTE_SUSPEND),
                ElementsAre(0));
    EXPECT_THAT(Scenario(swapping + "os.load_control.margin=5", traces).processes(OS_NOTE_SUSPEND),
                ElementsAre(0, 1));
}

TEST(LoadControl, AnInstructionIsNotSwappedOutOverAndOver)
{
    // Each instruction touches one page. It may lose that once, when its process first goes out.
    Scenario run("unix os.quantum=20us mem.frames=16",
                 std::vector(6, times(3, "store 0 repeat 40 stride 4K;")));
    EXPECT_GT(run.total.os.suspensions, 0);
    for (uint64_t faults = 3; faults < 100; faults++)
        EXPECT_EQ(map_find(&run.results->total.faults_per_instruction, faults), nullptr) << faults;
}

TEST(LoadControl, PrepagingBringsAProcessBackInOneTransfer)
{
    std::vector<std::string> traces = {cycling(8, 1) + "sleep 1s;" + cycling(8, 1),
                                       "sleep 500ms;" + cycling(20, 1)};
    EXPECT_EQ(Scenario(swapping, traces).of(0).major_faults, 16);
    Scenario run(swapping + "os.prepage.swap_in=true", traces);
    EXPECT_EQ(run.of(0).major_faults, 8);
    EXPECT_EQ(run.values(OS_NOTE_DISK_READ).back(), 8);
}

// The sleeper's shared pages wait on the modified list. Making room for one can compress it.
TEST(LoadControl, PrepagingPassesOverAPageThatItsOwnRequestCompresses)
{
    std::string start = "map 0 16K rw- name segment shared;map 1M 1M rw- heap;store 0 repeat 4 "
                        "stride 4K;";
    uint64_t compressed = 0;
    for (unsigned pages = 10; pages < 30; pages++) {
        Scenario run("textbook os.zero_fill=true mem.frames=20 os.replace=page-buffer "
                     "os.load_control=working-set os.prepage.swap_in=true os.compress.limit=50 "
                     "os.modified.high=4 os.free.low=4 os.load_control.turn=1ms",
                     {start + "sleep 1s;load 0 repeat 4 stride 4K",
                      start + "store 1M repeat " + std::to_string(pages) + " stride 4K;sleep 2s"});
        EXPECT_EQ(run.total.instructions, 12 + pages);
        compressed += run.total.os.compressed * run.of(0).os.suspensions;
    }
    EXPECT_GT(compressed, 0);
}

TEST(LoadControl, NobodyStarves)
{
    // Only one fits at a time, and the run ends long before any of them would.
    for (const char *policy : {"working-set", "swapper"}) {
        Scenario run(std::string("textbook disk.read_time=10us mem.frames=12 "
                                 "os.load_control.turn=300us os.load_control=") +
                         policy,
                     std::vector(4, cycling(8, 400, 64)), 160000);
        for (size_t process = 0; process < 4; process++)
            EXPECT_GT(run.of(process).instructions, 160000 / 8) << policy << " " << process;
    }
}

support::Json crowd(unsigned processes, const std::string &control,
                    const std::string &replace = "lru")
{
    // Each keeps 20 pages busy, and waits for something else for three quarters of its time.
    std::string trace = "mmt 1\n" + times(40, "load 0 repeat 2560 stride 32\nsleep 384us\n");
    return support::run("-p textbook -s disk.read_time=100us -s os.quantum=20us -s mem.frames=100 "
                        "-s os.load_control=" +
                        control + " -s os.replace=" + replace +
                        times(processes, " " + support::write_file("crowd", trace)));
}

TEST(Thrashing, IsIdleTimeAlone)
{
    // Four first touches, then two pages come back at 10 ms each. Traps are slow, but not idle.
    support::Json result = support::run(support::write_file("refaults", "1 2 3 4 1 2") +
                                        " --format pages -p textbook"
                                        " -s mem.frames=2 -s cpu.trap_time=1ms");
    EXPECT_EQ(result.count("cycles.idle"), 6 * 10'000'000);
    EXPECT_EQ(result.count("paging.thrash_cycles"), 2 * 10'000'000);
}

TEST(Thrashing, UtilisationRisesAndCollapsesUnlessLoadIsControlled)
{
    double one = crowd(1, "none").real("utilisation");
    support::Json fitting = crowd(4, "none"), crowded = crowd(12, "none");
    EXPECT_GT(fitting.real("utilisation"), 2.5 * one);
    EXPECT_FALSE(fitting.flag("thrashing"));
    EXPECT_LT(crowded.real("utilisation"), one / 2);
    EXPECT_TRUE(crowded.flag("thrashing"));
    for (const char *control : {"working-set", "swapper"})
        for (const char *replace : {"lru", "two-hand", "stealer"}) {
            SCOPED_TRACE(std::string(control) + " with " + replace);
            support::Json controlled = crowd(12, control, replace);
            EXPECT_GT(controlled.real("utilisation"), 0.7 * fitting.real("utilisation"));
            EXPECT_FALSE(controlled.flag("thrashing"));
        }
}

} // namespace
