// Converts between the cycles that the hardware counts and the kernel's time.
#pragma once

#include <systemc>

#include <algorithm>
#include <cstdint>

namespace mmusim
{

class clock
{
public:
    explicit clock(const sc_core::sc_time &period)
        : period_(std::max<uint64_t>(1, period.value())), last_cycle_(UINT64_MAX / 2 / period_)
    {
    }

    // The period is rounded to the kernel's resolution.
    explicit clock(uint64_t frequency)
        : clock(sc_core::sc_time(1.0 / double(frequency), sc_core::SC_SEC))
    {
    }

    // Time stops here instead of wrapping: after 106 days, at a resolution of 1 ps.
    uint64_t last_cycle() const { return last_cycle_; }

    sc_core::sc_time time(uint64_t cycles) const
    {
        return sc_core::sc_time::from_value(std::min(cycles, last_cycle_) * period_);
    }

    // A cycle that has begun counts as whole.
    uint64_t cycles(const sc_core::sc_time &time) const
    {
        return (time.value() + period_ - 1) / period_;
    }

private:
    uint64_t period_;
    uint64_t last_cycle_;
};

} // namespace mmusim
