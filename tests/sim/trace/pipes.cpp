#include "tests/sim/trace/listing.hpp"

#include <csignal>
#include <thread>
#include <unistd.h>

namespace
{

// Writes its text and then stays silent, or closes.
class Pipe
{
public:
    Pipe(const std::string &text, bool closes)
    {
        signal(SIGPIPE, SIG_IGN);
        EXPECT_EQ(pipe(ends), 0);
        writer = std::thread([this, text, closes] {
            if (write(ends[1], text.data(), text.size()) < 0 || closes)
                ends[1] = close(ends[1]) - 1;
        });
    }

    ~Pipe()
    {
        close(ends[0]);
        writer.join();
        close(ends[1]);
    }

    trace *open(trace_options options, error &failure) const
    {
        return trace_open(("/dev/fd/" + std::to_string(ends[0])).c_str(), &options, &failure);
    }

private:
    int ends[2];
    std::thread writer;
};

void read_instructions(trace *opened, size_t wanted)
{
    error failure;
    trace_batch batch;
    for (size_t count = 0; count < wanted;) {
        ASSERT_EQ(trace_next(opened, &batch, &failure), TRACE_BATCH);
        for (size_t i = 0; i < batch.block_count; i++)
            count += batch.blocks[i]->instruction_count;
    }
}

TEST(Pipes, GiveWhatHasComeAndCloseWhileSilent)
{
    for (size_t count : {5000, 100000}) {
        Pipe silent(repeated("I  00401000,3\n L 00601040,8\n", count), false);
        error failure;
        trace *opened = silent.open(reading_as(), failure);
        ASSERT_TRUE(opened);
        read_instructions(opened, count - 2);
        trace_close(opened);
    }
}

TEST(Pipes, AreNotWaitedForOnceCancelled)
{
    for (size_t count : {5000, 100000}) {
        Pipe silent(repeated("0041f7a0 R\n", count), false);
        volatile sig_atomic_t cancel = 0;
        trace_options options = reading_as();
        options.cancel = &cancel;
        error failure;
        trace *opened = silent.open(options, failure);
        read_instructions(opened, count - 100);
        cancel = 1;
        EXPECT_EQ(list_trace(opened, failure).failure, "");
    }
}

TEST(Pipes, AreClosedOrCancelledWhileUnpackingWaits)
{
    write_file("long", repeated("0041f7a0 R\n", 300000));
    ASSERT_EQ(shell("gzip long").status, 0);
    for (bool cancels : {false, true}) {
        Pipe silent(read_file("long.gz"), false);
        volatile sig_atomic_t cancel = 0;
        trace_options options = reading_as();
        options.cancel = &cancel;
        error failure;
        trace *opened = silent.open(options, failure);
        read_instructions(opened, 300000 - 100);
        cancel = cancels;
        if (cancels)
            EXPECT_EQ(list_trace(opened, failure).failure, "");
        else
            trace_close(opened);
    }
}

TEST(Pipes, AreKeptForRereading)
{
    std::string text = repeated(random_lackey(3, 5000, 40), 60), expected = listed(text);
    ASSERT_GT(text.size(), 5U << 20); // more than is kept in memory
    for (bool rereadable : {true, false}) {
        Pipe source(text, true);
        trace_options options = reading_as();
        options.rereadable = rereadable;
        error failure;
        trace *first = source.open(options, failure);
        Listing again = list_trace(trace_reopen(first, 0, &failure), failure);
        EXPECT_SAME(again.text, rereadable ? expected : "");
        EXPECT_EQ(again.failure.empty(), rereadable);
        EXPECT_SAME(list_trace(first, failure).text, expected);
    }
}

TEST(Reopening, WorksOnSeveralThreadsAndOutlivesTheFile)
{
    std::string path = write_file("shared", "1 2w\n");
    trace_options options = reading_as("pages");
    error failure;
    trace *first = trace_open(path.c_str(), &options, &failure);
    ASSERT_TRUE(first);
    unlink(path.c_str());
    auto check = [first] {
        error own;
        EXPECT_EQ(list_trace(trace_reopen(first, 0, &own), own).text, "L1000,1\nS2000,1\n");
    };
    std::thread other(check);
    check();
    other.join();
    trace_close(first);
}

} // namespace
