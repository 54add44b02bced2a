// The public traces, against the counts that come with them in SOURCES.tsv.
#include "tests/sim/trace/listing.hpp"

#include <map>

namespace
{

struct CorpusFile {
    std::string path, folder, notes;
    uint64_t records;
};

std::vector<CorpusFile> corpus_files()
{
    std::istringstream table(read_file(corpus_path("SOURCES.tsv")));
    std::vector<CorpusFile> files;
    for (std::string row; std::getline(table, row);) {
        std::string path = row.substr(0, row.find('\t'));
        size_t notes = row.rfind('\t') + 1, records = row.rfind('\t', notes - 2) + 1;
        files.push_back({path, path.substr(0, path.find('/')), row.substr(notes),
                         strtoull(&row[records], nullptr, 10)});
    }
    return files;
}

std::string corpus_arguments(const CorpusFile &file)
{
    const char *format = file.folder == "addresses"     ? " --format addresses"
                         : file.folder == "pagenumbers" ? " --format pages"
                                                        : "";
    return "'" + corpus_path(file.path) + "'" + format;
}

// From notes such as "I=378 L=156; other lines=0".
std::map<std::string, uint64_t> published_counts(const CorpusFile &file)
{
    const std::map<std::string, std::string> kinds = {
        {"I", "fetch"}, {"2", "fetch"}, {"fetched", "fetch"}, {"M", "modify"},
        {"L", "load"},  {"l", "load"},  {"R", "load"},        {"r", "load"},
        {"0", "load"},  {"n", "load"},  {"loads", "load"},    {"S", "store"},
        {"s", "store"}, {"W", "store"}, {"1", "store"},       {"stores", "store"}};
    if (file.folder == "spike")
        return {{"fetch", 5509}, {"load", 1}, {"store", 1999}};
    std::map<std::string, uint64_t> counts;
    std::istringstream words(file.notes.substr(0, file.notes.find(';')));
    for (std::string word; words >> word;) {
        auto kind = kinds.find(word.substr(0, word.find('=')));
        if (kind != kinds.end())
            counts[kind->second] = std::stoull(word.substr(word.find('=') + 1));
    }
    if (file.folder == "champsim")
        counts["fetch"] = file.records;
    return counts;
}

TEST(Corpus, GivesThePublishedCountsAlsoAsMmt)
{
    SKIP_WITHOUT_CORPUS();
    size_t checked = 0;
    for (const CorpusFile &file : corpus_files()) {
        std::map<std::string, uint64_t> counts = published_counts(file);
        if (file.folder == "refuse" || counts.empty())
            continue;
        SCOPED_TRACE(file.path);
        Json result = run(corpus_arguments(file));
        for (std::string kind : {"fetch", "load", "store", "modify"})
            EXPECT_EQ(result.count("accesses." + kind), counts[kind]) << kind;
        ASSERT_EQ(mmusim("convert " + corpus_arguments(file) + " corpus.mmt").status, 0);
        EXPECT_EQ(run("corpus.mmt").figures(), result.figures());
        checked++;
    }
    EXPECT_GE(checked, 42U);
}

TEST(Corpus, HasAFolderOfThreads)
{
    SKIP_WITHOUT_CORPUS();
    Json result = run(corpus_path("drmemtrace/threadsig.x64.tracedir"));
    EXPECT_EQ(result.count("accesses.fetch"), 650576U);
    EXPECT_EQ(result.count("accesses.load"), 172208U);
    EXPECT_EQ(result.count("accesses.store"), 100150U);
}

TEST(Corpus, HasFilesThatAreRefusedWithTheirCause)
{
    SKIP_WITHOUT_CORPUS();
    const std::pair<const char *, const char *> causes[] = {
        {"debug-text.trace.gz", "text in no known trace format"},
        {"empty.trace.xz", "is empty"},
        {"champsim-fork-640.trace.gz", "another record size"},
        {"lfs-pointer.champsimtrace.xz", "Git LFS pointer"},
        {"champsim-goes-wrong.xz", "offset 31487488"},
        {"drmemtrace-unprocessed.raw.gz", "unprocessed"},
        {"spike-disassembly-only.log", "--log-commits"},
    };
    for (auto [name, cause] : causes) {
        Outcome outcome = mmusim("run " + corpus_path(std::string("refuse/") + name));
        EXPECT_EQ(outcome.status, 1);
        EXPECT_EQ(outcome.out, "");
        EXPECT_THAT(outcome.err, HasSubstr(cause));
    }
}

} // namespace
