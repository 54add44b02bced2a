// Runs proof/prove.sh on the RTL, and on copies with a fault, which it must refute.
#include "tests/support/mmusim.hpp"

#include <gmock/gmock.h>

namespace
{

std::string verdict_after(const std::string &edit)
{
    return support::shell("cp -r '" + support::source_path("hw/rtl") + "' . && sed -i '" + edit +
                          "' rtl/mmu_tlb.sv && '" +
                          support::source_path("tests/hw/proof/prove.sh") + "' rtl")
        .out;
}

TEST(Proof, AtMostOneEntryMatchesAndAFlushedOneNeverHits)
{
    SKIP_WITHOUT_TOOL("yosys-abc");
    EXPECT_THAT(verdict_after(""), testing::HasSubstr("Property proved"));
}

TEST(Proof, FailsIfALargePageLeavesItsRivals)
{
    SKIP_WITHOUT_TOOL("yosys-abc");
    EXPECT_THAT(verdict_after("s/found || leaf_i.size != .0 ||/found ||/"),
                testing::HasSubstr("was asserted in frame"));
}

TEST(Proof, FailsIfAFlushOverlooksLargePages)
{
    SKIP_WITHOUT_TOOL("yosys-abc");
    EXPECT_THAT(verdict_after("s/set_is_done && next_size == .0/set_is_done/"),
                testing::HasSubstr("was asserted in frame"));
}

} // namespace
