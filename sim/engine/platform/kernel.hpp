// A SystemC kernel of one's own. The standard allows one elaboration in a process; the reference
// implementation allows any number, provided that only one of them is current at a time.
#pragma once

#include <systemc>

#include <memory>
#include <mutex>

namespace mmusim
{

class kernel
{
public:
    // Makes a kernel the current one for as long as it lives. Other threads wait their turn.
    class turn
    {
    public:
        explicit turn(kernel &owner) : lock_(process_mutex()), before_(sc_core::sc_curr_simcontext)
        {
            if (!owner.context_)
                owner.context_ = std::make_unique<sc_core::sc_simcontext>();
            make_current(owner.context_.get());
        }

        ~turn() { make_current(before_); }

    private:
        std::lock_guard<std::mutex> lock_;
        sc_core::sc_simcontext *before_;
    };

    ~kernel()
    {
        const turn last(*this);
        sc_core::sc_time_to_pending_activity(); // frees cancelled events, which nothing else does
        context_.reset();
    }

private:
    static std::mutex &process_mutex()
    {
        static std::mutex mutex;
        return mutex;
    }

    static void make_current(sc_core::sc_simcontext *context)
    {
        sc_core::sc_curr_simcontext = sc_core::sc_default_global_context = context;
    }

    std::unique_ptr<sc_core::sc_simcontext> context_;
};

} // namespace mmusim
