// Commands as a program calls them, with no command line in between.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "commands/request.hpp"
#include "firmwatt/errors.hpp"
#include "tests/support/refusal.hpp"

namespace firmwatt {
namespace {

TEST(Outcome, HoldsEveryFormAndPrintsNothing) {
  const Command& command = all_commands().front();
  const Request request(
      {&command,
       {{"paths", std::uint64_t{500}}, {"sigma", std::vector{0.1 + 0.2}}, {"jump_rate", "3"}}},
      {});
  testing::internal::CaptureStdout();
  const Outcome outcome = command.run(request);
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
  EXPECT_EQ(outcome.status, kDone);
  EXPECT_EQ(outcome.document()["parameters"]["sigma"].get<double>(), 0.1 + 0.2);
  EXPECT_THAT(outcome.warnings, testing::Contains(testing::HasSubstr("--jump-rate has no effect")));
  std::string csv;
  outcome.formats.at("csv")([&](std::string_view piece) { csv += piece; });
  EXPECT_THAT(csv, testing::HasSubstr(",buffer,"));
  EXPECT_FALSE(outcome.page().plots.empty());
}

TEST(Outcome, ATypedValueIsRefusedAsItsTextIs) {
  const Command& command = all_commands().front();
  const auto refused = [&](const char* name, const Value& value, const char* cause) {
    const Arguments arguments{&command, {{name, value}}};
    EXPECT_THAT([&] { const Request request(arguments, {}); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
  };
  refused("sigma", std::vector{-1.0}, "--sigma: '-1' cannot be used");
  refused("sigma", std::vector{1.0, 2.0}, "--sigma: '1,2' cannot be used");
  refused("paths", std::vector{1.5}, "--paths: '1.5' cannot be used");
  refused("steps", std::uint64_t{0}, "--steps: '0' cannot be used");
}

}  // namespace
}  // namespace firmwatt
