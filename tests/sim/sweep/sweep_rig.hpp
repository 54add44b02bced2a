// What the tests of sweeps share.
#ifndef TESTS_SIM_SWEEP_SWEEP_RIG_HPP
#define TESTS_SIM_SWEEP_SWEEP_RIG_HPP

#include "tests/support/mmusim.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

using support::Json;
using support::mmusim;
using support::Outcome;
using support::shell;
using support::write_file;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using Texts = std::vector<std::string>;

// Each test has a.lackey and b.lackey, and nothing else.
class Sweep : public testing::Test
{
    void SetUp() override
    {
        shell("rm -rf ./*");
        write_file("a.lackey", support::random_lackey(1, 3000, 60));
        write_file("b.lackey", support::random_lackey(2, 2000, 40));
    }
};

inline std::vector<Json> sweep(const std::string &arguments)
{
    Outcome outcome = mmusim("sweep --json " + arguments);
    if (outcome.status != 0)
        throw std::runtime_error(arguments + ": " + outcome.err);
    return Json::parse_lines(outcome.out);
}

inline Texts labels(const std::vector<Json> &cells, const std::string &name)
{
    Texts texts(cells.size());
    for (size_t i = 0; i < cells.size(); i++)
        texts[i] = cells[i].text("host.sweep.vary." + name);
    return texts;
}

inline void expect_equal_to_runs(const std::vector<Json> &cells, const Texts &runs)
{
    ASSERT_EQ(cells.size(), runs.size());
    for (size_t i = 0; i < cells.size(); i++) {
        Json alone = support::run(runs[i]);
        EXPECT_EQ(cells[i].figures(), alone.figures()) << runs[i];
        EXPECT_EQ(cells[i].at("host.traces").dump(), alone.at("host.traces").dump()) << runs[i];
    }
}

inline void expect_refusal(const std::string &arguments, int status, const std::string &words)
{
    Outcome outcome = mmusim(arguments);
    EXPECT_EQ(outcome.status, status) << arguments;
    EXPECT_EQ(outcome.out, "") << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(words)) << arguments;
}

// A value of `--vary trace` that takes minutes on the systemc engine, and so is there to be killed.
inline std::string endless_mix()
{
    shell("cp '" + support::source_path("workloads/traces/sort.mmt") + "' s.mmt");
    std::string mix = "s.mmt";
    for (int i = 0; i < 60; i++)
        mix += "+s.mmt";
    return mix;
}

// Shell text that waits for a condition, and gives up after a minute.
inline std::string await(const std::string &condition)
{
    return "n=0; until " + condition +
           "; do n=$((n + 1)); [ $n -lt 1200 ] || break; sleep 0.05; done; ";
}

#endif
