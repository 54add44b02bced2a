// Runs traces in the text form through the whole machine, verified, and keeps what the firmware
// did.
#ifndef TESTS_OS_SCENARIO_HPP
#define TESTS_OS_SCENARIO_HPP

#include "tests/sim/machine/machine_rig.hpp"
#include "tests/support/mmusim.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <iterator>
#include <sstream>

using Numbers = std::vector<uint64_t>;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// One entry into the firmware.
struct Trap {
    os_entry entry;
    uint64_t time;
    os_gauges before, after;
    std::vector<note_event> notes;

    uint64_t sum(os_note kind) const
    {
        uint64_t total = 0;
        for (const note_event &note : notes)
            total += note.kind == kind ? note.value : 0;
        return total;
    }
};

class Scenario
{
public:
    std::vector<Trap> traps;
    std::vector<fault_event> faults;
    std::string failure;
    const struct results *results;
    struct counters total;

    // `settings` is presets and KEY=VALUE, parted by spaces.
    Scenario(const std::string &settings, const std::vector<std::string> &traces,
             uint64_t limit = UINT64_MAX)
        : paths(write_all(traces)), rig(paths, words(settings))
    {
        rig.job.verify = true;
        rig.job.limit = limit;
        rig.open();
        unsigned events = EVENT_BIT(EVENT_TRAP) | EVENT_BIT(EVENT_RETURN) | EVENT_BIT(EVENT_NOTE) |
                          EVENT_BIT(EVENT_FAULT);
        machine_watch(rig.machine, {events, see, this});
        if (rig.run() == MACHINE_FAILED)
            failure = rig.error.text;
        results = machine_results(rig.machine);
        total = results->total.counters;
    }

    Scenario(const std::string &settings, const std::string &trace)
        : Scenario(settings, std::vector{trace})
    {
    }

    Scenario(const std::string &settings, std::initializer_list<std::string> traces)
        : Scenario(settings, std::vector(traces))
    {
    }

    ~Scenario()
    {
        if (!failure_expected)
            EXPECT_EQ(failure, "");
    }

    // A run that fails also fails the test, unless this is asked.
    const std::string &stopped_with()
    {
        failure_expected = true;
        return failure;
    }

    const os_config &config() const { return rig.job.config.os; }
    const struct counters &of(size_t process) const
    {
        return results->processes[process].tally.counters;
    }
    uint64_t resident(size_t process) const { return results->processes[process].resident; }

    std::vector<note_event> notes(os_note kind) const
    {
        std::vector<note_event> found;
        for (const Trap &trap : traps)
            for (const note_event &note : trap.notes)
                if (note.kind == kind)
                    found.push_back(note);
        return found;
    }

    Numbers field(os_note kind, uint64_t note_event::*member) const
    {
        Numbers numbers;
        for (const note_event &note : notes(kind))
            numbers.push_back(note.*member);
        return numbers;
    }

    Numbers values(os_note kind) const { return field(kind, &note_event::value); }
    Numbers processes(os_note kind) const { return field(kind, &note_event::process); }

    Numbers pages(os_note kind) const
    {
        Numbers numbers = field(kind, &note_event::address);
        for (uint64_t &number : numbers)
            number >>= config().machine.page_shift;
        return numbers;
    }

    // The kinds of all faults in order, as in "file zero_fill".
    std::string fault_kinds() const
    {
        static const char *const names[] = {
#define FAULT(NAME, name, help) #name,
#include "os/faults.def"
#undef FAULT
        };
        std::string text;
        for (const fault_event &fault : faults)
            text += (text.empty() ? "" : " ") + std::string(names[fault.kind]);
        return text;
    }

private:
    std::vector<std::string> paths;
    MachineRig rig;
    bool failure_expected = false;

    static std::vector<std::string> words(const std::string &text)
    {
        std::istringstream stream(text);
        return {std::istream_iterator<std::string>(stream), {}};
    }

    // Semicolons stand for line ends.
    static std::vector<std::string> write_all(const std::vector<std::string> &traces)
    {
        std::vector<std::string> paths;
        for (std::string text : traces) {
            std::replace(text.begin(), text.end(), ';', '\n');
            paths.push_back(support::write_file("scenario" + std::to_string(paths.size()),
                                                "mmt 1\n" + text + "\n"));
        }
        return paths;
    }

    static bool see(void *context, const event *event, struct error *)
    {
        auto *self = static_cast<Scenario *>(context);
        const os_gauges &gauges = machine_mailbox(self->rig.machine)->gauges;
        if (event->kind == EVENT_TRAP)
            self->traps.push_back({event->entry, event->time, gauges, {}, {}});
        else if (event->kind == EVENT_RETURN)
            self->traps.back().after = gauges;
        else if (event->kind == EVENT_NOTE)
            self->traps.back().notes.push_back(event->note);
        else
            self->faults.push_back(event->fault);
        return true;
    }
};

inline std::string times(unsigned count, const std::string &text)
{
    std::string all;
    while (count--)
        all += text;
    return all;
}

#endif
