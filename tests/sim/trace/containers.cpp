#include "tests/sim/trace/listing.hpp"

extern "C" {
#include "sim/trace/input/codec.h"
}

namespace
{

std::string packed(const std::string &bytes, const std::string &command)
{
    write_file("plain", bytes);
    Outcome outcome = shell("(" + command + ") < plain > packed");
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return read_file("packed");
}

struct Packer {
    const char *tool, *command;
    bool has_members, has_checksum;
};

class Container : public testing::TestWithParam<Packer>
{
protected:
    void SetUp() override
    {
        SKIP_WITHOUT_TOOL(GetParam().tool);
        std::string text = random_lackey(1, 8000, 50);
        expected = listed(text);
        bytes = packed(text, GetParam().command);
    }

    std::string expected, bytes;
};

TEST_P(Container, GivesWhatWasPutIn)
{
    EXPECT_SAME(listed(bytes), expected);
    if (GetParam().has_members) {
        EXPECT_SAME(listed(bytes + bytes), expected + expected);
        EXPECT_THAT(list(bytes + "?" + bytes).failure, HasSubstr("stray bytes"));
    }
    write_file("expected", converted(read_file("plain"), FORM_TEXT));
    EXPECT_EQ(shell("cat packed | mmusim convert - - --text | cmp - expected").status, 0);
}

// Only a long trace is unpacked on a thread of its own.
TEST_P(Container, KeepsItsOrderAndItsEndWhenLong)
{
    std::string text = repeated(random_lackey(2, 8000, 50), 16), whole = listed(text);
    ASSERT_GT(text.size(), 2U << 20);
    std::string long_bytes = packed(text, GetParam().command);
    EXPECT_SAME(listed(long_bytes), whole);
    EXPECT_THAT(list(long_bytes.substr(0, long_bytes.size() * 9 / 10)).failure,
                HasSubstr("data is cut short"));
}

TEST_P(Container, NeverPassesACutAsWhole)
{
    for (size_t size = 1; size < bytes.size();
         size += size < 12 ? 1 : (bytes.size() - size) / 3 + 1) {
        Listing strict = list(bytes.substr(0, size));
        if (strict.failure.empty()) { // an archive may lose its directory or its padding
            EXPECT_TRUE(!GetParam().has_members && strict.text == expected) << size;
            continue;
        }
        Listing allowed = list(bytes.substr(0, size), reading_as(nullptr, true));
        EXPECT_EQ(allowed.truncated, !strict.text.empty()) << size << strict.failure;
        size_t whole = allowed.text.empty() ? 0 : allowed.text.size() - 1;
        EXPECT_EQ(expected.compare(0, whole, allowed.text, 0, whole), 0);
    }
}

TEST_P(Container, NeverPassesAFlippedBitAsData)
{
    for (size_t at = 0; GetParam().has_checksum && at < bytes.size();
         at += (bytes.size() - at) / 4 + 1) {
        std::string damaged = bytes;
        damaged[at] ^= 0x10;
        Listing listing = list(damaged);
        EXPECT_TRUE(!listing.failure.empty() || listing.text == expected) << at;
    }
}

INSTANTIATE_TEST_SUITE_P(
    Each, Container,
    testing::Values(Packer{"gzip", "gzip", true, true}, Packer{"xz", "xz -1", true, true},
                    Packer{"zstd", "zstd", true, true}, Packer{"pzstd", "pzstd", true, true},
                    Packer{"bzip2", "bzip2 -1", true, true}, Packer{"lz4", "lz4 -B4", true, true},
                    Packer{"zip", "rm -f z.zip; zip -q z.zip plain; cat z.zip", false, true},
                    Packer{"tar", "tar c plain", false, false},
                    Packer{"sh", "mkdir -p d; gzip > d/t; tar c d | gzip", false, true}),
    [](const auto &packer) { return std::string(packer.param.tool); });

TEST(Containers, CheckGzipsTrailer)
{
    std::string bytes = packed(sample("hexrw"), "gzip"), wrong = bytes;
    wrong[wrong.size() - 6] ^= 1;
    EXPECT_THAT(list(wrong, reading_as(nullptr, true)).failure, HasSubstr("wrong CRC"));
    EXPECT_EQ(list(bytes + std::string(512, '\0')).failure, "");
}

TEST(Containers, NestToALimit)
{
    EXPECT_EQ(list(packed(sample("hexrw"), "gzip | gzip | gzip | gzip")).failure, "");
    EXPECT_THAT(list(packed(sample("hexrw"), "gzip | gzip | gzip | gzip | gzip")).failure,
                HasSubstr("limit of 4"));
}

TEST(Containers, HoldOneTrace)
{
    EXPECT_THAT(list(packed(sample("hexrw"), "cat > other; tar c plain other")).failure,
                HasSubstr("several files (plain, other)"));
    EXPECT_THAT(list(packed(sample("hexrw"), "cat > a; tar cf in a plain; tar c in a")).failure,
                HasSubstr("several files (in, a)"));
    EXPECT_EQ(list(packed(sample("hexrw"), "cat > ._plain; tar c ._plain plain")).failure, "");
    EXPECT_EQ(list(packed("", "gzip")).failure, "t: is empty");
}

// The program uses zlib only where ISA-L is missing.
std::string inflated_by_zlib(const std::string &bytes)
{
    std::string text(1 << 16, '\0');
    auto *from = reinterpret_cast<const uint8_t *>(bytes.data());
    auto *to = reinterpret_cast<uint8_t *>(text.data());
    codec_buffers buffers = {from, from, to, to + text.size(), false};
    void *state = zlib_codec.start();
    const char *flaw = nullptr;
    while (!flaw && !buffers.member_ended && buffers.from_end++ < from + bytes.size())
        flaw = zlib_codec.decode(state, &buffers);
    zlib_codec.finish(state);
    return flaw ? flaw : buffers.member_ended ? text.substr(0, buffers.to - to) : "cut";
}

TEST(Containers, FallBackOnZlib)
{
    std::string text = random_lackey(2, 500, 20), bytes = packed(text, "gzip");
    EXPECT_SAME(inflated_by_zlib(bytes), text);
    EXPECT_EQ(inflated_by_zlib(bytes.substr(0, bytes.size() - 1)), "cut");
    bytes[bytes.size() - 6] ^= 1;
    EXPECT_EQ(inflated_by_zlib(bytes), "wrong CRC or length");
}

} // namespace
