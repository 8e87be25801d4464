// The files of Snakemake's `benchmark:` directive.
#include <filesystem>
#include <string>

#include <io/reading.hpp>
#include <io/snakemake_logs.hpp>

#include <virga/io/detail/engines/snakemake/benchmarks.hpp>

namespace test::snakemake::benchmark_tests {

using reading::Folder;

constexpr const char* header =
    "s\th:m:s\tmax_rss\tmax_vms\tmax_uss\tmax_pss\tio_in\tio_out\tmean_load\tcpu_time\n";
constexpr const char* row = "99.2500\t0:01:39\t1.50\t9.00\t1.00\t1.00\t2.00\t0.25\t80.00\t75.50\n";

/// One job of 100 s.
inline Read with_benchmark(const std::filesystem::path& folder, const std::string& path = "b.tsv") {
  Read read(local + start(0, 0, "a", "", "x", "benchmark: " + path) + finish(100, 0) + done(1, 1));
  virga::detail::formats::add_snakemake_benchmarks(read.run, folder, read.source);
  return read;
}

inline Read with_rows(const std::string& rows) {
  const Folder folder;
  folder.write("b.tsv", header + rows);
  return with_benchmark(folder.path);
}

TEST_CASE("A Snakemake benchmark gives a job's finer figures") {
  const Read read = with_rows(row);
  CHECK(read[0].script == 99.25s);
  CHECK(read[0].cpu_time == 75.5s);
  CHECK(read[0].peak_memory == 1.5_MiB);
  CHECK(read[0].read == 2_MiB);
  CHECK(read[0].written == 256_KiB);
  CHECK(read.warnings().empty());
}

TEST_CASE("What a Snakemake benchmark did not measure is missing, not zero") {
  const std::string cells = GENERATE("0\t0\t0\t0\t0.00\t0.00\t0.00\t0", "NA\tNA\tNA\tNA\t-\t-\tNA\tNA",
                                     "-3.00\t1\t1\t1\tlots\t-\t0\tnan");
  const Read read = with_rows("99.0000\t0:01:39\t" + cells + "\n");
  CHECK(read[0].script == 99s);
  CHECK((!read[0].cpu_time && !read[0].peak_memory && !read[0].read && !read[0].written));
  CHECK(read.warnings().empty() != cells.starts_with("-3"));
}

TEST_CASE("A Snakemake benchmark that cannot be the job's is left out") {
  const auto check = [](const std::string& rows, const std::string& cause) {
    const Read read = with_rows(rows);
    CHECK(!read[0].script);
    CHECK_THAT(read.warnings(), says(cause) && says("line 5: 'b.tsv'"));
  };
  const std::string whole = row;
  check(whole + row, "'repeat'");
  check("101.5" + whole.substr(7), "does not fit");
  check("3.5" + whole.substr(7), "does not fit");
  check("", "cut short");
  check(whole.substr(0, 20), "cut short");
  check(whole.substr(0, whole.size() - 5), "cut short");
}

TEST_CASE("A Snakemake benchmark belongs to the last launch that names it") {
  const Folder folder;
  folder.write("b.tsv", cat(header, row));
  std::filesystem::create_directories(folder.path / ".snakemake/log");
  folder.write(".snakemake/log/2024-03-05T100000.25.snakemake.log", "    benchmark: b.tsv\n");
  folder.write(".snakemake/log/2024-03-05T110000.25.snakemake.log", "    benchmark: other.tsv\n");
  folder.write(".snakemake/log/2024-03-05T113000.25.snakemake.log",
               "    benchmark: b.tsv\nThis was a dry-run");
  CHECK(with_benchmark(folder.path)[0].script);
  folder.write(".snakemake/log/2024-03-05T120000.25.snakemake.log", "    benchmark: b.tsv\n");
  const Read read = with_benchmark(folder.path);
  CHECK(!read[0].script);
  CHECK_THAT(read.warnings(), says("overwritten"));
}

TEST_CASE("Only regular files inside the working folder are read as Snakemake benchmarks") {
  const Folder folder;
  const std::filesystem::path outside = folder.write("b.tsv", cat(header, row)), work = folder.path / "work";
  std::filesystem::create_directories(work / "folder");
  std::filesystem::create_symlink(outside, work / "link.tsv");
  for (const std::string& path :
       {std::string("../b.tsv"), outside.string(), std::string("link.tsv"), std::string("folder")}) {
    const Read read = with_benchmark(work, path);
    CHECK(!read[0].script);
    CHECK_THAT(read.warnings(), says("no regular file inside"));
  }
  CHECK(with_benchmark(folder.path, outside.string())[0].script);
  CHECK(with_benchmark(work, "absent.tsv").warnings().empty());
}

}  // namespace test::snakemake::benchmark_tests
