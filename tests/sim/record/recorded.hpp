// Records a program, and reads the trace back into plain lists.
#ifndef TESTS_SIM_RECORD_RECORDED_HPP
#define TESTS_SIM_RECORD_RECORDED_HPP

extern "C" {
#include "sim/record/record.h"
#include "sim/trace/cursor.h"
}

#include "tests/support/mmusim.hpp"

#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <set>
#include <sys/resource.h>
#include <sys/wait.h>

using testing::HasSubstr;

inline const std::string guests = support::build_path("tests/sim/record/");
inline const std::string programs = support::build_path("workloads/programs/");

struct Access {
    unsigned kind;
    uint64_t address, size;
    bool operator==(const Access &other) const
    {
        return kind == other.kind && address == other.address && size == other.size;
    }
};

inline std::ostream &operator<<(std::ostream &out, const Access &access)
{
    return out << "ILSM"[access.kind] << ' ' << std::hex << access.address << ',' << access.size;
}

struct Record : trace_record {
    std::string text; // `name`, kept
};

struct Recorded {
    bool written = false;
    struct error error = {};
    record_result result = {};
    std::string notes;
    trace_isa isa = ISA_UNKNOWN;
    std::vector<Record> records;
    std::vector<Access> accesses;
    std::map<uint64_t, std::string> code; // by pc

    size_t stores_to(uint64_t address) const
    {
        return std::count(accesses.begin(), accesses.end(), Access{ACCESS_STORE, address, 8});
    }

    const Record *symbol(const std::string &name) const
    {
        for (const Record &record : records)
            if (record.kind == TRACE_SYMBOL && record.text == name)
                return &record;
        return nullptr;
    }

    // The last mapping that covered the address.
    Record region_of(uint64_t address) const
    {
        Record found = {};
        for (const Record &record : records)
            if (record.kind == TRACE_MAP && address - record.address < record.length)
                found = record;
        return found;
    }
};

class Recorder : public testing::Test
{
protected:
    std::string folder = support::scratch("record/");
    std::string path = folder + "out.mmt";
    std::string search_path = getenv("PATH");

    void SetUp() override
    {
        std::filesystem::create_directories(folder);
#ifdef __x86_64__
        SKIP_WITHOUT_TOOL("qemu-x86_64");
#else
        GTEST_SKIP() << "these tests need an x86-64 host";
#endif
    }

    void TearDown() override
    {
        setenv("PATH", search_path.c_str(), 1);
        std::filesystem::remove_all(folder);
    }

    std::string script(const std::string &name, const std::string &text) const
    {
        std::ofstream(folder + name) << text;
        std::filesystem::permissions(folder + name, std::filesystem::perms::owner_all);
        return folder + name;
    }

    Recorded record(std::vector<std::string> words, uint64_t skip = 0, uint64_t limit = UINT64_MAX)
    {
        std::vector<char *> command(words.size() + 1);
        for (size_t i = 0; i < words.size(); i++)
            command[i] = words[i].data();
        char notes[4096] = "";
        FILE *stream = fmemopen(notes, sizeof notes, "w");
        record_request request = {command.data(), path.c_str(), skip, limit, stream};
        Recorded recorded;
        recorded.written = record_program(&request, &recorded.result, &recorded.error);
        fclose(stream);
        recorded.notes = notes;
        if (recorded.written)
            read_back(recorded);
        return recorded;
    }

private:
    void read_back(Recorded &recorded) const
    {
        trace_options options = {};
        cursor reader = {};
        reader.trace = trace_open(path.c_str(), &options, &reader.error);
        ASSERT_TRUE(reader.trace) << reader.error.text;
        cursor_item item;
        while ((item = cursor_peek(&reader)) == CURSOR_RECORD || item == CURSOR_INSTRUCTION) {
            if (item == CURSOR_RECORD) {
                const trace_record *record = cursor_take_record(&reader);
                recorded.records.push_back({*record, record->name});
                continue;
            }
            instruction next;
            cursor_take_instruction(&reader, &next);
            for (const operand *at = next.operands; at < next.operands + next.count; at++)
                recorded.accesses.push_back({at->access, at->address, at->size});
            if (reader.index < 100000)
                recorded.code[next.operands->address].assign(next.code, next.code + next.code_size);
        }
        EXPECT_EQ(item, CURSOR_END) << reader.error.text;
        EXPECT_EQ(reader.index, recorded.result.instructions);
        EXPECT_EQ(recorded.accesses.size(), recorded.result.accesses);
        recorded.isa = trace_status(reader.trace).isa;
        trace_close(reader.trace);
    }
};

#endif
