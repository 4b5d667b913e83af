#include "tests/cli/shell.hpp"

namespace firmwatt {
namespace {

class Failures : public Shell {
 protected:
  void expect_only_the_old_result() const {
    EXPECT_EQ(read("result.csv"), "old");
    // That file, and the two that hold the streams.
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 3);
  }
};

TEST_F(Failures, BadInputExitsWith2AndNamesTheCause) {
  write("typo.toml", "\nsigam = 0.2\n");
  write("nan.toml", "sigma = nan\n");
  write("broken.toml", "sigma = \n");
  write("empty.toml", "\n");
  write("cut.json", "{\n\"format\": 1,");
  write("future.toml", "format = 2\n");
  write("asymmetric.csv", "4,1\n2,9\n");
  write("indefinite.csv", "1,2\n2,1\n");
  const std::vector<std::pair<std::string, std::string>> cases{
      {"hedge --sigma -1", "--sigma: '-1' cannot be used; give a number from 0 to 1000"},
      {"hedge --mu nan", "--mu: 'nan'"},
      {"hedge --p0 inf", "--p0: 'inf'"},
      {"hedge --horizon 5h", "--horizon: '5h'"},
      {"hedge --paths 1.5", "whole number"},
      {"hedge --paths 0", "at least 1"},
      {"hedge --steps 1e7", "1 to 1000000"},
      {"hedge --seed 18446744073709551616", "--seed"},
      {"hedge --seed -1", "--seed"},
      {"hedge --reliability 1", "below 1"},
      {"hedge --demand 0", "--demand"},
      {"hedge --trace -1", "--trace"},
      {"hedge --isa sse", "auto, avx512, avx2, portable"},
      {"hedge --sigma", "--sigma needs a value"},
      {"hedge --sigm 1", "did you mean --sigma?"},
      {"hegde", "did you mean hedge?"},
      {"", "a command is needed"},
      {"hedge --contract full --sigma 0", "above 0"},
      {"hedge --mu 100", "f64 overflows"},
      {"reserve --mu 10 --precision f32", "--precision f64"},
      {"paths --paths 1e9", "at most"},
      {"hedge --config typo.toml",
       "line 2, column 9: sigam is not a known key; did you mean sigma?"},
      {"hedge --config nan.toml", "line 1"},
      {"hedge --config broken.toml", "not valid TOML"},
      {"hedge --config empty.toml", "is empty"},
      {"hedge --config cut.json", "line 2"},
      {"hedge --config future.toml", "reads format 1, not 2"},
      {"hedge --config absent.toml", "absent.toml"},
      {"allocate --means 1,2,3 --variances 1,2", "--variances has 2 values"},
      {"allocate --weights 1", "--weights has 1 values"},
      {"allocate --demand 41", "40"},
      {"allocate --correlation -0.5", "eigenvalue -0.5"},
      {"allocate --means 30,30 --covariance asymmetric.csv", "symmetric"},
      {"allocate --means 30,30 --covariance indefinite.csv", "-1"},
      {"allocate --means 0,30 --variances 1,1 --model gbm", "every mean above 0"},
      {"allocate --means 30,30 --variances 400,400 --correlation -1 --model gbm", "semidefinite"},
      {"hedge --paths 1e15 --output absent/out.json", "No such file"},
      {"hedge --paths 1e15 --output .", "directory"},
      {"hedge --output out.xlsx", "names no format"}};
  for (const auto& [arguments, cause] : cases) {
    const Reply reply = run(arguments);
    EXPECT_EQ(reply.code, 2) << arguments;
    EXPECT_THAT(reply.err, testing::HasSubstr(cause)) << arguments;
    EXPECT_EQ(reply.out, "") << arguments;
  }
}

TEST_F(Failures, NoOutputReplacesTheUsersData) {
  write("data.csv", "mine");
  write("data.svg", "mine");
  write("site.toml", "units = \"data.csv\"\n");
  std::filesystem::create_symlink("data.csv", folder / "link.csv");
  for (const char* arguments :
       {"fit data.csv --output data.csv", "fit --file data.csv --output link.csv",
        "backtest hedge data.csv --steps 4 --output ./data.csv",
        "backtest hedge data.svg --steps 4 --plot data.svg",
        "hedge --series data.csv --output data.csv", "paths --series data.csv --output data.csv",
        "allocate --series other.csv data.csv --output data.csv",
        "allocate --config site.toml --output data.csv",
        "allocate --means 30 --covariance data.csv --output data.csv",
        "sweep hedge --cases data.csv --output data.csv", "merge data.csv --output data.csv"}) {
    const Reply reply = run(arguments);
    EXPECT_EQ(reply.code, 2) << arguments;
    EXPECT_THAT(reply.err, testing::HasSubstr("would overwrite data.")) << arguments;
  }
  for (const char* arguments :
       {"allocate --paths 0 --output last.json", "allocate --config last.json --output last.json",
        "sweep allocate --vary demand=25 --paths 0 --output allocate"}) {
    EXPECT_EQ(run(arguments).code, 0) << arguments;
    EXPECT_EQ(run(arguments).code, 0) << arguments;
  }
}

TEST_F(Failures, CtrlCExitsWith130AndKeepsTheOldFile) {
  write("result.csv", "old");
  EXPECT_EQ(
      run("hedge --paths 1e15 --output result.csv", "timeout --preserve-status -k 60 -s INT 2")
          .code,
      130);
  expect_only_the_old_result();
}

TEST_F(Failures, AFailedWriteExitsWith1AndKeepsTheOldFile) {
  write("result.csv", "old");
  const Reply reply = run("paths --paths 100 --output result.csv", "ulimit -f 8;");
  EXPECT_EQ(reply.code, 1);
  EXPECT_THAT(reply.err, testing::HasSubstr("writing result.csv failed"));
  expect_only_the_old_result();
  EXPECT_EQ(run("hedge --paths 10 >/dev/full").code, 1);
}

}  // namespace
}  // namespace firmwatt
