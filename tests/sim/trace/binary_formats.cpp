#include "tests/sim/trace/listing.hpp"

namespace
{

std::string champsim(uint64_t ip, uint64_t load, uint64_t store, bool cloudsuite = false)
{
    std::string record(cloudsuite ? 96 : 64, '\0');
    record.replace(0, 8, little_endian(ip, 8));
    record.replace(cloudsuite ? 48 : 24, 8, little_endian(store, 8)); // the last slot of each
    record.replace(cloudsuite ? 80 : 56, 8, little_endian(load, 8));
    return record;
}

TEST(ChampSim, ReplaysLoadsFirstInEitherLayout)
{
    for (bool cloudsuite : {false, true}) { // 6 records are a whole number of both
        Listing listing = list(repeated(champsim(0x401000, 0x5000, 0x6000, cloudsuite) +
                                            champsim(0x401004, 0, 0, cloudsuite),
                                        3));
        EXPECT_EQ(listing.format, cloudsuite ? "cloudsuite" : "champsim");
        EXPECT_EQ(listing.failure + listing.text,
                  repeated("F401000,1 L5000,1 S6000,1\nF401004,1\n", 3));
    }
}

TEST(ChampSim, NamesTheOffsetOfAFault)
{
    std::string good = repeated(champsim(0x401000, 0x5000, 0), 1000);
    EXPECT_THAT(list(good + champsim(0, 1, 1) + good).failure,
                StartsWith("t: offset 64000: not a"));
    EXPECT_THAT(list(good + "abc").failure, StartsWith("t: offset 64000: the last record is cut"));
    Listing allowed = list(good + "abc", reading_as(nullptr, true));
    EXPECT_SAME(allowed.text, repeated("F401000,1 L5000,1\n", 1000));
    EXPECT_TRUE(allowed.truncated);
    EXPECT_THAT(list(repeated(champsim(0x7f0000001000, 0x5000, 0), 2)).remark,
                HasSubstr("32 bits"));
}

TEST(ChampSim, NamesTheOffsetFarIntoACompressedTrace)
{
    std::string good = repeated(champsim(0x401000, 0x5000, 0), 100000);
    write_file("long", good + champsim(0, 1, 1) + good);
    ASSERT_EQ(shell("gzip -1 long").status, 0);
    EXPECT_THAT(list(read_file("long.gz")).failure, StartsWith("t: offset 6400000: not a"));
}

struct Entry {
    unsigned type, size;
    uint64_t value;
};

std::string drmemtrace(std::vector<Entry> entries, size_t pointer_bytes = 8)
{
    entries.insert(entries.begin(), {{25, 0, 7}, {22, 4, 100}, {24, 4, 99}});
    entries.insert(entries.end(), {{23, 4, 100}, {26, 0, 0}});
    std::string bytes;
    for (Entry entry : entries)
        bytes += little_endian(entry.type, 2) + little_endian(entry.size, 2) +
                 little_endian(entry.value, pointer_bytes);
    return bytes;
}

TEST(Drmemtrace, ReadsEachKindOfRecord)
{
    for (size_t pointer_bytes : {4, 8}) {
        std::string bytes = drmemtrace({{47, 2, 0xaaf3},
                                        {10, 2, 0x1000},
                                        {1, 1, 0x5000},
                                        {29, 2, 0x1000},
                                        {0, 1, 0x6001},
                                        {1, 1, 0x5001},
                                        {29, 2, 0x1000},
                                        {17, 2, 0x0403},
                                        {2, 1, 0x9000},
                                        {28, 99, 1},
                                        {48, 2, 0x1009},
                                        {30, 2, 0x2000},
                                        {30, 2, 0x2000},
                                        {0, 8, 0x7000}},
                                       pointer_bytes);
        EXPECT_EQ(listed(bytes), "F1000,2 S5000,1\nL6001,1 S5001,1\nF1002,3\nF1005,4\nF1009,2\n"
                                 "F2000,2\nL7000,8\n");
    }
}

TEST(Drmemtrace, NeedsItsFooter)
{
    std::string bytes = drmemtrace({{10, 2, 0x1000}});
    EXPECT_THAT(list(bytes.substr(0, 60)).failure, StartsWith("t: offset 60: the trace is cut"));
    EXPECT_TRUE(list(bytes.substr(0, 60), reading_as(nullptr, true)).truncated);
    EXPECT_THAT(list(drmemtrace({{300, 2, 0x1000}})).failure, StartsWith("t: offset 36: a record"));
}

TEST(Drmemtrace, MergesAFolderOfThreadsByTime)
{
    ASSERT_EQ(shell("mkdir -p app.dir/trace empty.dir").status, 0);
    std::string second = drmemtrace({{28, 2, 20}, {10, 1, 0xb1}, {28, 2, 25}, {10, 1, 0xb2}});
    write_file("app.dir/trace/a.trace",
               drmemtrace({{28, 2, 10}, {10, 1, 0xa1}, {0, 4, 0x50}, {28, 2, 30}, {10, 1, 0xa2}}));
    write_file("app.dir/trace/b.trace", second);
    write_file("app.dir/trace/serial_schedule.bin", "not a trace");
    Listing listing = list_file(scratch("app.dir"));
    EXPECT_EQ(listing.failure + listing.text, "Fa1,1 L50,4\nFb1,1\nFb2,1\nFa2,1\n");
    trace_options renamed = reading_as();
    renamed.name = "as it was typed";
    EXPECT_EQ(list_file(scratch("app.dir"), renamed).text, listing.text);

    write_file("app.dir/trace/b.trace", second.substr(0, 60));
    EXPECT_THAT(list_file(scratch("app.dir")).failure, HasSubstr("b.trace: offset 60"));
    EXPECT_EQ(list_file(scratch("app.dir"), reading_as(nullptr, true)).text,
              "Fa1,1 L50,4\nFb1,1\nFa2,1\n");
    EXPECT_THAT(list_file(scratch("empty.dir")).failure, HasSubstr("folder without"));
    write_file("empty.dir/gcc.trace", "0041f7a0 R\n13f5e2c0 R\n");
    EXPECT_THAT(list_file(scratch("empty.dir")).failure, HasSubstr("name other traces one by one"));
}

} // namespace
