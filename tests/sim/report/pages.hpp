// What the tests of pages and of a run's files share.
#ifndef TESTS_SIM_REPORT_PAGES_HPP
#define TESTS_SIM_REPORT_PAGES_HPP

#include "tests/support/mmusim.hpp"

#include <gmock/gmock.h>

namespace pages
{

inline void succeed(const std::string &arguments)
{
    auto outcome = support::mmusim(arguments);
    ASSERT_EQ(outcome.status, 0) << arguments << "\n" << outcome.err;
}

// Two processes that fault, and keep the page daemon busy.
inline std::string busy_run()
{
    support::write_file("a.lackey", support::random_lackey(1, 8000, 200));
    support::write_file("b.lackey", support::random_lackey(2, 5000, 100));
    return "a.lackey b.lackey -s mem.frames=96 ";
}

inline support::Json data_of(const std::string &path)
{
    std::string page = support::read_file(path), opening = "id=\"page\">";
    size_t start = page.find(opening) + opening.size();
    return support::Json::parse(page.substr(start, page.find("</script", start) - start))
        .at("data");
}

} // namespace pages

#endif
