#include "tests/sim/rv64/planted.hpp"

using namespace support;

namespace
{

// With nothing that depends on the time, a slower handler changes nothing but itself.
std::string timeless_run()
{
    return paging_run() + " -p textbook -s mem.frames=48 -s os.replace=fifo -s os.cpu=rv64";
}

Json function_named(const Json &result, const std::string &name)
{
    for (const Json &function : result.items("firmware.functions"))
        if (function.text("name") == name)
            return function;
    throw std::runtime_error(name + " did not run");
}

TEST(Rv64Counting, ASlowerHandlerShowsExactlyItsExtraInstructions)
{
    // 1 + 100 * 2 simple ones and the jump, 2 in memory, 1 multiplication and 3 divisions.
    std::string slower = plant("li t0, 100\n1: addi t0, t0, -1\nbnez t0, 1b\n"
                               "sd t0, -8(sp)\nlbu t0, -8(sp)\nmulw t0, t0, t0\n"
                               "div t0, a0, a1\nremu t0, a0, a1\ndivuw t0, a0, a1");
    std::string arguments = timeless_run() + " -s os.rv64.simple_time=2 -s os.rv64.memory_time=7" +
                            " -s os.rv64.multiply_time=31 -s os.rv64.divide_time=1000";
    const uint64_t instructions = 202 + 2 + 1 + 3, cycles = 202 * 2 + 2 * 7 + 31 + 3 * 1000;

    Json before = run(arguments), after = run(arguments + slower);
    uint64_t faults = before.count("faults.total");
    ASSERT_GT(faults, 100U);
    EXPECT_EQ(after.count("firmware.instructions") - before.count("firmware.instructions"),
              faults * instructions);
    EXPECT_EQ(after.count("cycles.firmware") - before.count("cycles.firmware"), faults * cycles);
    EXPECT_EQ(function_named(after, "planted").count("instructions"), faults * instructions);
    EXPECT_EQ(function_named(after, "planted").count("cycles"), faults * cycles);
}

// Unicorn cuts a block at the end of a page, and after 512 instructions.
TEST(Rv64Counting, LongStraightCode)
{
    Json result = run(timeless_run() + plant(".rept 3000\nnop\n.endr"));
    EXPECT_EQ(function_named(result, "planted").count("instructions"),
              3001 * result.count("faults.total"));
}

// The firmware halts unless the ten divisions between two readings of the clock show in them.
TEST(Rv64Counting, TheFirmwareSeesItsOwnTimePass)
{
    std::string stopwatch = plant("li t0, RV64_REGISTERS\nld t1, 0x100(t0)\nj 1f\n"
                                  "1: .rept 10\ndiv t3, a0, a1\n.endr\nj 2f\n"
                                  "2: ld t2, 0x100(t0)\nsub t2, t2, t1\nli t1, 70\n"
                                  "beq t1, t2, 3f\nebreak\n3:");
    std::string command = "run " + timeless_run() + stopwatch + " -s 'os.rv64.*=0'";
    EXPECT_EQ(mmusim(command + " -s os.rv64.divide_time=7").status, 0);
    EXPECT_EQ(mmusim(command + " -s os.rv64.divide_time=8").status, 1);
}

// In the textbook's machine the hardware adds nothing.
TEST(Rv64Counting, FunctionsAddUpToTheFirmware)
{
    for (std::string window : {"", " --warmup 1000"}) {
        Json result = run(timeless_run() + window);
        uint64_t instructions = 0, cycles = 0, previous = UINT64_MAX;
        for (const Json &function : result.items("firmware.functions")) {
            instructions += function.count("instructions");
            cycles += function.count("cycles");
            EXPECT_LE(function.count("cycles"), previous);
            previous = function.count("cycles");
        }
        EXPECT_EQ(instructions, result.count("firmware.instructions"));
        EXPECT_EQ(cycles, result.count("cycles.firmware"));
    }
    EXPECT_THAT(mmusim("run " + timeless_run()).out,
                testing::ContainsRegex("Firmware +[0-9,]+ RV64 instructions take 100.0%"));
}

TEST(Rv64Counting, TheHardwaresCostsComeOnTop)
{
    write_file("one", lackey('S', 0x5000, 4));
    std::string arguments = "one -p textbook -s os.zero_fill=true -s os.cpu=rv64 --limit 1";
    uint64_t alone = run(arguments).count("cycles.firmware");
    EXPECT_EQ(run(arguments + " -s cpu.trap_time=700").count("cycles.firmware"), alone + 700);
}

TEST(Rv64Counting, TheReferenceFeedIsFree)
{
    std::string few = lackey('L', 0x1000, 4), many;
    for (int i = 0; i < 2000; i++)
        many += lackey('L', 0x1000, 4) + lackey('L', 0x2000, 4);
    write_file("few", few + lackey('L', 0x2000, 4));
    write_file("many", many);
    std::string ideal = " -p textbook -s os.replace=lru -s os.cpu=rv64";
    EXPECT_EQ(run("few" + ideal).count("cycles.firmware"),
              run("many" + ideal).count("cycles.firmware"));
}

TEST(Rv64Counting, ExplainTellsEveryCycleByFunction)
{
    std::vector<Json> stories = explain(paging_run() + " -s os.cpu=rv64 --worst 20");
    ASSERT_EQ(stories.size(), 20U);
    for (const Json &story : stories) {
        uint64_t told = 0;
        std::vector<std::string> texts;
        for (const Json &step : story.items("steps")) {
            EXPECT_EQ(step.count("start"), told);
            told += step.count("cycles");
            texts.push_back(step.text("text"));
        }
        EXPECT_EQ(told, story.count("cycles"));
        EXPECT_THAT(texts, testing::Contains(testing::StartsWith("fault_handle: ")));
        EXPECT_THAT(texts, testing::Not(testing::Contains(testing::HasSubstr("other work"))));
    }
}

} // namespace
