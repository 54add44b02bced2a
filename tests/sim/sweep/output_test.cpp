// The table, CSV and page.
#include "tests/sim/sweep/sweep_rig.hpp"

// Belady's string: FIFO takes 9 faults with three frames and 10 with four.
static std::string belady(const std::string &flags)
{
    write_file("string", "1 2 3 4 1 2 5 1 2 3 4 5\n");
    return mmusim("sweep string --format pages -p textbook -s os.replace=fifo " + flags).out;
}

TEST_F(Sweep, TheTableHasARowACell)
{
    EXPECT_EQ(belady("--vary mem.frames=3,4 --show 'faults.m*or,cycles.idle'"),
              "mem.frames  faults.major  faults.minor  cycles.idle\n"
              "3                      9             0   90,000,000\n"
              "4                     10             0  100,000,000\n");
}

TEST_F(Sweep, CsvHasAColumnForEachVariableAndTheKeysAsNumbers)
{
    write_file("t.csv", belady("--vary mem.size=12K,16K -o -"));
    auto column = [](const std::string &name) {
        return shell("awk -F, -v name=" + name +
                     " 'NR == 1 { for (i = 1; i <= NF; i++) if ($i == name) c = i; n = NF; next }"
                     " c && NF == n { printf \"%s;\", $c }' t.csv")
            .out;
    };
    EXPECT_EQ(column("cell"), "0;1;");
    EXPECT_EQ(column("mem.size"), "12K;16K;");
    EXPECT_EQ(column("config.mem.size"), "12288;16384;");
    EXPECT_EQ(column("faults.total"), "9;10;");
    EXPECT_EQ(column("formula.p"), "0.75;0.833333333333333;");
    EXPECT_EQ(column("error"), ";;");
    EXPECT_EQ(column("config.page.size"), "");
}

TEST_F(Sweep, NamesStayTextInCsvAndPages)
{
    shell("mkdir d && for n in '=1+1' '@x' 'a,\"b\"' '<script>'; do cp b.lackey \"d/$n\"; done");
    Outcome outcome = shell("cd d && mmusim sweep --vary 'trace=*' -o ../t.csv");
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    std::string csv = support::read_file("t.csv");
    EXPECT_THAT(csv, HasSubstr("\n1,'=1+1,"));
    EXPECT_THAT(csv, HasSubstr("\n2,'@x,"));
    EXPECT_THAT(csv, HasSubstr("\n3,\"a,\"\"b\"\"\","));

    outcome = mmusim("sweep --vary 'trace=d/*' --html -");
    if (outcome.status == 2)
        GTEST_SKIP() << outcome.err;
    EXPECT_THAT(outcome.out, HasSubstr("d/\\u003cscript>"));
    EXPECT_THAT(outcome.out, Not(HasSubstr("d/<script>")));
}
