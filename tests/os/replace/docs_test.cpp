// The pages about policies, and the example that one of them prints.
#include "tests/os/replace/paging.hpp"

static std::string document(const std::string &name)
{
    return support::read_file(support::source_path("docs/" + name));
}

static support::Outcome with_example(const std::string &arguments)
{
    return support::shell(support::build_path("tests/os/replace/mmusim_wsclock") + " " + arguments +
                          " -s os.replace=wsclock --verify --json");
}

TEST(PolicyDocs, NameEveryPolicy)
{
#define QUOTED_NAME(object, name, help) "| `" name "`",
    for (const char *row : {REPLACE_POLICIES(QUOTED_NAME) FETCH_POLICIES(QUOTED_NAME)})
        EXPECT_NE(document("policies.md").find(row), std::string::npos) << row;
}

TEST(PolicyDocs, ThePagePrintsTheFileThatIsBuilt)
{
    EXPECT_THAT(document("writing-a-policy.md"),
                testing::HasSubstr("```c\n" + document("examples/wsclock.c") + "```\n"));
}

TEST(PolicyDocs, TheExampleCleansAnOldDirtyPageAndTakesAnOldCleanOne)
{
    // A reference takes 1 ms. 4 finds no page old, and takes the oldest, 1. 5 finds 2 and 3 unused
    // for 3 ms: 2 is written and stays, and 3 leaves. So of the last two only 3 faults.
    support::write_file("string", trace_of("1 2w 3 4 4 4 5 2 3"));
    support::Outcome outcome = with_example(
        "explain string --min-faults 1 -p textbook -s mem.frames=3 -s mem.access_time=1ms");
    Pages faulted;
    for (const support::Json &instruction : support::Json::parse_lines(outcome.out))
        faulted.push_back(instruction.count("index"));
    EXPECT_THAT(faulted, testing::ElementsAre(0, 1, 2, 3, 6, 8)) << outcome.err;
}

TEST(PolicyDocs, TheExampleRunsARealProgram)
{
    support::Outcome outcome = with_example("run -s mem.frames=64 --limit 1000000 " +
                                            support::source_path("workloads/traces/sort.mmt"));
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_GT(support::Json::parse(outcome.out).count("paging.page_outs"), 0);
}
