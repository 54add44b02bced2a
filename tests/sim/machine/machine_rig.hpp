// A machine within the test's own process, for what no command line can do to it.
#ifndef TESTS_SIM_MACHINE_MACHINE_RIG_HPP
#define TESTS_SIM_MACHINE_MACHINE_RIG_HPP

extern "C" {
#include "sim/config/settings.h"
#include "sim/machine/machine.h"
}

#include <stdexcept>
#include <string>
#include <vector>

struct MachineRig {
    std::vector<const char *> paths;
    struct job job = job_defaults();
    struct error error = {};
    struct machine *machine = nullptr;

    // An assignment without an equals sign names a preset.
    MachineRig(const std::vector<std::string> &traces, const std::vector<std::string> &assignments)
    {
        struct settings settings;
        settings_init(&settings);
        for (const std::string &assignment : assignments)
            check(assignment.find('=') == std::string::npos
                      ? settings_load_preset(&settings, assignment.c_str(), &error)
                      : settings_assign(&settings, assignment.c_str(), &error));
        check(settings_resolve(&settings, &job.config, &error));
        paths.reserve(traces.size());
        for (const std::string &trace : traces)
            paths.push_back(trace.c_str());
        job.paths = paths.data();
        job.path_count = paths.size();
    }

    MachineRig(const MachineRig &) = delete;

    ~MachineRig() { machine_close(machine); }

    void check(bool ok) const
    {
        if (!ok)
            throw std::runtime_error(error.text);
    }

    void open()
    {
        machine = machine_open(&job, &error);
        check(machine != nullptr);
    }

    machine_state run(uint64_t instructions = UINT64_MAX)
    {
        return machine_run(machine, instructions, &error);
    }
};

#endif
