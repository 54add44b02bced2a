// Clusters, readahead, partial emulation and prepaging.
#include "tests/os/scenario.hpp"

namespace
{

TEST(Cluster, ThreePagesForDataAndSevenForCodeInOneTransfer)
{
    Scenario run("os.fetch=cluster", "load 400K;fetch 800K");
    EXPECT_THAT(run.pages(OS_NOTE_PREFETCH), ElementsAre(101, 99, 201, 199, 202, 198, 203, 197));
    EXPECT_THAT(run.values(OS_NOTE_DISK_READ), ElementsAre(3, 7));
    EXPECT_EQ(run.total.disk_reads, 2);
}

TEST(Cluster, SizesAreKeys)
{
    Scenario run("os.cluster.data=4 os.cluster.code=1", "load 400K;fetch 800K");
    EXPECT_THAT(run.pages(OS_NOTE_PREFETCH), ElementsAre(101, 99, 102));
}

TEST(Cluster, StaysInsideTheRegion)
{
    Scenario run("", "map 0 40K r-x text from a;map 40K 12K r-x text from a offset 40K;map 52K 40K "
                     "r-x text from a offset 52K;fetch 40K");
    EXPECT_THAT(run.pages(OS_NOTE_PREFETCH), ElementsAre(11, 12));
}

TEST(Cluster, StaysInsideTheAddressSpace)
{
    Scenario run("mmu.address_bits=32", "load 0;load 0xfffff000");
    EXPECT_THAT(run.pages(OS_NOTE_PREFETCH), ElementsAre(1, 0xffffe));
}

TEST(Cluster, CountsUsedAndWastedPages)
{
    for (const char *settings :
         {"", "mmu.ad_bits=fault", "walker.mode=software", "os.replace=lru"}) {
        Scenario run(settings, "fetch 800K;fetch 804K;fetch 788K;fetch 804K");
        EXPECT_EQ(run.total.major_faults, 1);
        EXPECT_EQ(run.total.os.prefetched, 6);
        EXPECT_EQ(run.total.os.prefetch_used, 2) << settings;
        EXPECT_EQ(run.total.os.prefetch_wasted, 4);
    }
}

TEST(Cluster, LeavesNewPagesAlone)
{
    EXPECT_EQ(Scenario("", "store 400K;store 404K").fault_kinds(), "zero_fill zero_fill");
}

TEST(Cluster, ReadsNeighboursFromSwap)
{
    Scenario run("textbook os.fetch=cluster os.zero_fill=true os.replace=fifo mem.frames=16",
                 "store 0 repeat 32 stride 4K;resident 1M 64K;load 20K;load 24K;load 16K");
    EXPECT_THAT(run.pages(OS_NOTE_PREFETCH), ElementsAre(6, 4));
    EXPECT_EQ(run.total.os.swap_ins, 3);
    EXPECT_EQ(run.total.disk_reads, 1);
}

TEST(Cluster, NeverWaitsForAFrame)
{
    // Every victim is dirty, so only the page that faulted is worth a write.
    Scenario run("textbook os.fetch=cluster os.zero_fill=true mem.frames=32",
                 "store 0 repeat 32 stride 4K;fetch 800K");
    EXPECT_EQ(run.total.os.prefetched, 0);
    EXPECT_EQ(run.total.os.page_outs, 1);
}

TEST(Cluster, TakesNoMoreThanAQuarterOfAFullMemory)
{
    Scenario run("textbook os.fetch=cluster mem.frames=12", "resident 0 48K;fetch 800K");
    EXPECT_THAT(run.values(OS_NOTE_DISK_READ), ElementsAre(3));
}

TEST(Readahead, DoublesWhileReadingIsInOrderAndHalvesWhenNot)
{
    Scenario run("os.fetch=readahead os.readahead.max=16",
                 "load 1M repeat 47 stride 4K;load 8M repeat 5 stride 1M");
    EXPECT_THAT(run.values(OS_NOTE_DISK_READ), ElementsAre(1, 2, 4, 8, 16, 16, 8, 4, 2, 1, 1));
}

TEST(Readahead, CentresTheLargestWindowOnCode)
{
    Scenario run("os.fetch=readahead os.readahead.max=4", "fetch 400K");
    EXPECT_THAT(run.pages(OS_NOTE_PREFETCH), ElementsAre(101, 99, 102));
}

TEST(Readahead, ReadsAroundAProgramsDataButNotAMappedFiles)
{
    Scenario run("os.fetch=readahead os.readahead.max=4",
                 "map 0 1M rw- data from a;map 1M 1M r-- file from b;load 400K;load 1400K");
    EXPECT_THAT(run.pages(OS_NOTE_PREFETCH), ElementsAre(101, 99, 102));
}

TEST(Readahead, DoesNotReadAroundCodeThatWasEvicted)
{
    Scenario run("textbook os.fetch=readahead os.readahead.max=4 mem.frames=32",
                 "fetch 400K;resident 1M 128K;fetch 400K");
    EXPECT_THAT(run.values(OS_NOTE_DISK_READ), ElementsAre(4, 1));
}

TEST(Readahead, TakesAtMostEightPagesFromSwap)
{
    Scenario run("textbook os.fetch=readahead os.zero_fill=true mem.frames=64",
                 "store 4K repeat 31 stride 4K;resident 1M 256K;load 4K repeat 31 stride 4K");
    EXPECT_THAT(run.values(OS_NOTE_DISK_READ), ElementsAre(1, 2, 4, 8, 8, 8));
}

const std::string worst_call =
    "fetch 0x10000ffd;fetch 0x10000ffe 6, load 0x10003fff 8, store 0x10009ffa 8;fetch 0x10006fff 4";

TEST(PartialEmulation, FollowsThePointerLast)
{
    Scenario run("os.fetch=instruction", worst_call);
    EXPECT_THAT(run.pages(OS_NOTE_PREFETCH),
                ElementsAre(0x10003, 0x10004, 0x10009, 0x1000a, 0x10006, 0x10007));
    EXPECT_EQ(run.faults.size(), 2);
    EXPECT_THAT(run.values(OS_NOTE_DISK_READ), ElementsAre(1, 1, 2, 2));
}

TEST(PartialEmulation, NeedsNoMoreFramesThanDemandPaging)
{
    Scenario run("os.fetch=instruction os.table_frames=false mem.frames=6", worst_call);
    EXPECT_EQ(run.total.instructions, 3);
}

TEST(Prepaging, ReadsTheStartOfTextAndData)
{
    Scenario run("os.fetch=demand os.prepage.start=4",
                 "map 0 1M r-x text from a;map 1M 8K rw- data from a offset 1M;map 2M 1M r-- file "
                 "from b;fetch 0 repeat 5 stride 4K;load 1M");
    EXPECT_THAT(run.values(OS_NOTE_DISK_READ), ElementsAre(4, 2, 1));
    EXPECT_EQ(run.faults.size(), 1);
}

TEST(Prepaging, WithoutAMapStartsAtTheFirstFault)
{
    Scenario run("os.fetch=demand os.prepage.start=4", "fetch 1M repeat 6 stride 4K");
    EXPECT_THAT(run.values(OS_NOTE_DISK_READ), ElementsAre(4, 1, 1));
}

} // namespace
