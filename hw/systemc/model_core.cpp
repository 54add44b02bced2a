#include "hw/systemc/mmu_core.hpp"

extern "C" {
#include "hw/model/mmu.h"
}

namespace mmusim
{
namespace
{

class model_core final : public mmu_core
{
public:
    model_core(const mmu_config &config, pte_port port)
    {
        if (!mmu_init(&model_, &config, port)) {
            mmu_release(&model_);
            throw std::bad_alloc();
        }
    }

    model_core(const model_core &) = delete;
    model_core &operator=(const model_core &) = delete;
    ~model_core() override { mmu_release(&model_); }

    void translate(uint64_t address, unsigned access, mmu_result &result, mmu_log *log) override
    {
        mmu_translate(&model_, address, access, &result, log);
    }

    void write_register(unsigned number, uint64_t value, mmu_result &result, mmu_log *log) override
    {
        mmu_write_register(&model_, number, value, &result, log);
    }

private:
    struct mmu model_;
};

} // namespace

std::unique_ptr<mmu_core> make_model_core(const mmu_config &config, pte_port port)
{
    return std::make_unique<model_core>(config, port);
}

} // namespace mmusim
