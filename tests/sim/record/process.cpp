// Threads, forks, signals, the program's own streams, and what is refused.
#include "tests/sim/record/recorded.hpp"

namespace
{

// As in guests/hosted.c.
constexpr uint64_t marks = 0x20000000, stores = 50000;

TEST_F(Recorder, ThreadsShareOneAddressSpaceAndLoseNothing)
{
    Recorded recorded = record({guests + "hosted", "threads"});
    EXPECT_EQ(recorded.notes, "");
    for (uint64_t thread = 0; thread < 4; thread++)
        EXPECT_EQ(recorded.stores_to(marks + 4096 * thread), stores);
}

TEST_F(Recorder, AnUnmapFollowsWhatOtherThreadsDidBeforeIt)
{
    Recorded recorded = record({guests + "hosted", "handover"});
    EXPECT_EQ(recorded.notes, "");
    EXPECT_EQ(recorded.stores_to(marks), 50);
}

TEST_F(Recorder, ThreadsThatEndMakeRoomForMore)
{
    Recorded recorded = record({guests + "hosted", "short-threads"});
    EXPECT_EQ(recorded.notes, "");
    EXPECT_EQ(recorded.stores_to(marks), 1100);
}

TEST_F(Recorder, ForkedChildrenRunButStayOutOfTheTrace)
{
    Recorded recorded = record({guests + "hosted", "forks"});
    EXPECT_EQ(recorded.notes, "mmusim: not followed: 2 forked children\n");
    EXPECT_EQ(recorded.result.wait_status, 0);
    EXPECT_EQ(recorded.stores_to(marks), stores);
    EXPECT_EQ(recorded.stores_to(marks + 4096), 0);
}

TEST_F(Recorder, EndsAtAnExecThatSucceeds)
{
    Recorded recorded = record({guests + "hosted", "exec"});
    EXPECT_THAT(recorded.notes, HasSubstr("(execve), which is not followed"));
    EXPECT_EQ(recorded.result.wait_status, W_EXITCODE(3, 0));
    EXPECT_EQ(recorded.stores_to(marks), stores);
}

TEST_F(Recorder, KeepsAllThatCameBeforeAFatalSignal)
{
    signal(SIGINT, SIG_DFL); // a shell's background job ignores it
    rlimit no_core = {};
    setrlimit(RLIMIT_CORE, &no_core);
    for (auto [scenario, number] :
         {std::pair{"crash", SIGSEGV}, {"killed", SIGKILL}, {"interrupt", SIGINT}}) {
        Recorded recorded = record({guests + "hosted", scenario});
        EXPECT_EQ(recorded.notes, "") << scenario;
        EXPECT_EQ(WTERMSIG(recorded.result.wait_status), number);
        EXPECT_EQ(recorded.stores_to(marks), stores) << scenario;
        EXPECT_EQ(recorded.stores_to(marks + 4096), 0) << scenario;
    }
}

TEST_F(Recorder, AnAccessThatFaultsCountsOnlyWhenItSucceeds)
{
    Recorded recorded = record({guests + "hosted", "handled-faults"});
    EXPECT_EQ(recorded.notes, "");
    EXPECT_EQ(recorded.stores_to(marks), 100);
}

TEST_F(Recorder, TheProgramKeepsItsStreamsAndSeesNoneOfOurs)
{
    std::string input = script("input", "some input");
    testing::internal::CaptureStdout();
    std::string native = support::shell(guests + "hosted copy <" + input).out;
    ASSERT_TRUE(freopen(input.c_str(), "r", stdin));
    record({guests + "hosted", "copy"}, 0, 1000);
    EXPECT_EQ(testing::internal::GetCapturedStdout(), native);
    EXPECT_THAT(native, testing::StartsWith("some input"));
}

TEST_F(Recorder, ALimitLetsThreadsRunToTheirEnd)
{
    Recorded recorded = record({guests + "hosted", "threads"}, 0, 300000);
    EXPECT_EQ(recorded.result.instructions, 300000);
    EXPECT_EQ(recorded.result.wait_status, 0);
}

TEST_F(Recorder, WhatIsNoLongerRecordedRunsOnUnharmed)
{
    setenv("G_SLICE", "always-malloc", 1); // with these, QEMU dies if it uses what it has freed
    setenv("MALLOC_PERTURB_", "165", 1);
    for (uint64_t limit : {200000UL, 200003UL, 1000000UL, UINT64_MAX})
        EXPECT_EQ(record({guests + "hosted", "helpers"}, 0, limit).result.wait_status, 0) << limit;
    unsetenv("G_SLICE");
    unsetenv("MALLOC_PERTURB_");
}

TEST_F(Recorder, RefusesWhatItCannotRunAndWritesNothing)
{
    std::string elf = support::read_file(guests + "hosted"), for_mips = elf, homeless = elf;
    for_mips[18] = 8;
    homeless.replace(homeless.find("/lib"), 4, "/nil");
    const std::pair<std::string, const char *> cases[] = {
        {"no-such-program", "no-such-program: cannot run: not in PATH"},
        {folder, "Is a directory"},
        {MMUSIM_SOURCE_DIR "/LICENSE", "Permission denied"},
        {script("script", "#!/bin/sh\n"), "name its interpreter"},
        {script("empty", ""), "is not an ELF program"},
        {script("mips", for_mips), "is not for x86-64"},
        {script("cut", elf.substr(0, 100)), "could not start it"},
        {script("homeless", homeless), "set QEMU_LD_PREFIX"},
    };
    for (const auto &[program, cause] : cases) {
        Recorded recorded = record({program});
        EXPECT_THAT(recorded.error.text, HasSubstr(cause));
        EXPECT_EQ(recorded.error.status, STATUS_FAILED);
        EXPECT_FALSE(std::filesystem::exists(path));
    }
}

TEST_F(Recorder, NeverReplacesTheProgramOrItsInput)
{
    path = script("input", "kept");
    EXPECT_THAT(record({"cat", path}).error.text, HasSubstr("is also an input"));
    EXPECT_THAT(record({script("input", support::read_file("/bin/true"))}).error.text,
                HasSubstr("is also an input"));
}

TEST_F(Recorder, ReportsAFullDisk)
{
    path = "/dev/full";
    EXPECT_THAT(record({guests + "hosted", "threads"}).error.text, HasSubstr("No space left"));
}

} // namespace
