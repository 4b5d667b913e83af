#include <gmock/gmock.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "commands/files/side_files.hpp"
#include "commands/request.hpp"
#include "firmwatt/errors.hpp"
#include "report/paper/figures.hpp"
#include "validation/paper/claims.hpp"

namespace firmwatt {
namespace {

using testing::HasSubstr;

constexpr std::uint64_t kTestPaths = 4000;

std::string verdicts(const Measurements& m) {
  std::string letters;
  for (const Claim& claim : judge_claims(m)) letters += claim.holds ? 'y' : 'n';
  return letters;
}

ExitCode reproduce_with(const decltype(Arguments::flags)& flags) {
  const Command command = reproduce_command();
  const Request request({&command, flags}, {});
  const Outcome outcome = command.run(request);
  write_side_files(request, outcome);
  return outcome.status;
}

TEST(Reproduce, VerdictsFollowTheMeasurements) {
  Measurements m = measure_paper({.paths = kTestPaths}, {});
  EXPECT_EQ(verdicts(m), "ynnnnnnyynnnyyyn");
  // The fourth and fifth claims part the replayed paths, by where the generation ends.
  const std::vector<Claim> claims = judge_claims(m);
  EXPECT_EQ(claims[1].paths, kTestPaths);
  EXPECT_EQ(claims[3].paths + claims[4].paths, m.replays.size());
  EXPECT_THAT(claims_table({claims[10]}), HasSubstr("| 500 | no |"));

  m.deficit_by_steps.back().result = m.deficit_by_steps.front().result;
  m.hedge.shortfall_probability.value = 0;
  m.hedge.battery.value().power_needed.value = 10;
  m.far_by_steps.back().result.buffer.value = 0;
  m.loose_units = m.hedge;
  m.reserve.mean_squared_mismatch.value = 6;
  for (Replay& replay : m.replays) {
    replay.portfolio.back() = replay.generation.back() < 25 ? 25 : 0;
    std::ranges::fill(replay.reserve_blocks, 50);
    // So far below the demand that a later deadline does need fewer blocks, and none is above it.
    std::fill(replay.generation.begin(), replay.generation.end() - 1, 10);
  }
  for (auto& run : m.allocation_by_demand) {
    run.result.simulated.variance.value = 1000;
    run.result.simulated.mean.value = run.at - 1;
    run.result.simulated.shortfall_probability.value = 0;
  }
  EXPECT_EQ(verdicts(m), "nyyyyyyynyyynnny");
}

TEST(Reproduce, FiguresAgreeWithTheStudy) {
  const Measurements m = measure_paper({.paths = kTestPaths}, {});
  const std::vector<NamedFigure> figures = ensemble_figures(m);
  const auto points = [&](const std::string& name, std::size_t series) {
    return std::ranges::find(figures, name, &NamedFigure::name)
        ->figure.panels[0]
        .series[series]
        .points;
  };
  const std::vector<plot::Point> bars = points("hedge-error", 0);
  double area = 0;
  double short_area = 0;
  for (std::size_t i = 0; i + 1 < bars.size(); ++i) {
    area += bars[i].y * (bars[i + 1].x - bars[i].x);
    if (bars[i].x < 0) short_area = area;
  }
  EXPECT_NEAR(area, 1, 1e-12);
  EXPECT_NEAR(short_area, value_of(m.hedge.shortfall_probability), 1e-12);

  const std::vector<plot::Point> buffers = points("hedge-buffer", 1);
  const auto one_percent = std::ranges::find(buffers, 1 - 0.99, &plot::Point::x);
  const auto& quantiles = m.hedge.error.quantiles;
  ASSERT_NE(one_percent, buffers.end());
  EXPECT_EQ(buffers.back().x, 1 - kNineNines);
  EXPECT_DOUBLE_EQ(one_percent->y,
                   -value_of(std::ranges::find(quantiles, 0.01, &Quantile::probability)->estimate));

  for (const auto& [runs, limit] :
       {std::pair{&m.deficit_by_steps, 0.5}, {&m.full_by_steps, 0.25}}) {
    const Estimate order = convergence_order(*runs);
    EXPECT_NEAR(value_of(order), limit, 4 * order.std_error.value_or(0));
  }
}

TEST(Reproduce, WritesEveryFigureWithItsData) {
  const std::filesystem::path root =
      testing::TempDir() + "firmwatt-paper-" + std::to_string(getpid());
  const std::filesystem::path folder = root / "new.folder";
  EXPECT_EQ(reproduce_with({{"output", folder}, {"paths", std::to_string(kTestPaths)}}), kDone);
  std::map<std::string, int> by_extension;
  for (const auto& file : std::filesystem::directory_iterator(folder)) {
    ++by_extension[file.path().extension()];
    EXPECT_GT(file.file_size(), 1000) << file;
  }
  EXPECT_THAT(by_extension, testing::ElementsAre(testing::Pair(".csv", 10), testing::Pair(".md", 1),
                                                 testing::Pair(".svg", 10)));

  const auto refused = [](const decltype(Arguments::flags)& flags, const char* cause) {
    EXPECT_THAT([&] { reproduce_with(flags); },
                testing::ThrowsMessage<InputError>(HasSubstr(cause)));
  };
  refused({}, "needs --output DIR");
  refused({{"output", folder / "claims.md"}}, "cannot make the folder");
  refused({{"output", folder}, {"paths", "10"}}, "--paths: 10 are too few");
  std::filesystem::remove_all(root);
}

}  // namespace
}  // namespace firmwatt
