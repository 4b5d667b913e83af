#include "engine/runs/cluster.hpp"

#include <algorithm>
#include <utility>

#include "engine/parameters/wording.hpp"
#include "engine/runs/dispatcher.hpp"
#include "engine/scheduling/stopwatch.hpp"
#include "engine/scheduling/target.hpp"

// Rank 0 sends a start, or an empty message to dismiss. After a start, a rank sends requests with
// its deliveries and gets a reply to each. Told that the run is over, it sends a last report.
namespace firmwatt {
namespace {

/// A blocking receive would spin, and take a core from the paths.
constexpr std::chrono::microseconds kPollPause(400);
/// How long a rank that was given nothing waits before it asks again.
constexpr double kAskAgainSeconds = 0.002;

Network::Message receive(Network& network) {
  while (true) {
    if (std::optional<Network::Message> message = network.poll()) return std::move(*message);
    std::this_thread::sleep_for(kPollPause);
  }
}

/// Null if the task has no such case.
std::shared_ptr<Job> job_in(const Task& task, std::uint64_t index) {
  for (const Assignment& part : task) {
    if (part.job->index == index) return part.job;
  }
  return nullptr;
}

/// Rank 0's dispatcher, as another rank's threads see it.
class RemoteSource final : public TaskSource {
 public:
  RemoteSource(Network& network, Study study, std::uint64_t least_section)
      : network_(&network), study_(study), least_section_(least_section) {}

  std::optional<Task> take(double speed, bool wait) override {
    while (true) {
      {
        const std::lock_guard lock(mutex_);
        if (failed_) return std::nullopt;
        if (tasks_.empty() && !over_ &&
            (!outbox_.bytes.empty() || !refused_for_ || refused_for_->seconds() > kAskAgainSeconds))
          ask(speed);
        if (!tasks_.empty()) {
          Task task = std::move(tasks_.front());
          tasks_.pop_front();
          return task;
        }
        if (over_ || !wait) return std::nullopt;
      }
      std::this_thread::sleep_for(kPollPause);
    }
  }

  void deliver(Delivery delivery) override {
    const std::string tallied = delivery.tallied.encoded();
    const std::lock_guard lock(mutex_);
    outbox_.number(delivery.index);
    outbox_.text(tallied);
    outbox_.text(delivery.refusal);
  }

  void fail(std::exception_ptr error) override {
    const std::lock_guard lock(mutex_);
    failed_ = true;
    try {
      std::rethrow_exception(std::move(error));
    } catch (const std::exception& caught) {
      failure_ = caught.what();
      bad_input_ = dynamic_cast<const InputError*>(&caught) != nullptr;
    }
  }

  [[nodiscard]] bool stopped() const override { return failed_; }

  void report(bool last, double speed) {
    ByteWriter out;
    out.flag(last);
    out.number(threads);
    out.real(speed);
    out.text(failure_);
    out.flag(bad_input_);
    network_->send(0, out.bytes + std::exchange(outbox_.bytes, {}));
  }

  // Set once the rank knows that it can take part.
  std::uint64_t threads = 0;
  kernels::Target kernel_target = kernels::Target::kPortable;

 private:
  void ask(double speed) {
    report(/*last=*/false, speed);
    const Network::Message reply = receive(*network_);
    ByteReader in(reply.bytes);
    over_ = in.flag();
    while (!in.at_end()) {
      Task task(in.length());
      for (Assignment& part : task) {
        const std::uint64_t index = in.number();
        part.job = in.flag()
                       ? std::make_shared<Job>(index, study_, with_fields({}, read_fields(in)),
                                               kernel_target, least_section_)
                       : job_in(latest_, index);
        part.paths = {in.number(), in.number()};
      }
      tasks_.push_back(latest_ = std::move(task));
    }
    refused_for_ = tasks_.empty() ? std::optional(Stopwatch()) : std::nullopt;
  }

  Network* network_;
  Study study_;
  std::uint64_t least_section_;
  std::atomic<bool> failed_ = false;
  std::mutex mutex_;
  std::string failure_;
  bool bad_input_ = false;
  bool over_ = false;
  std::optional<Stopwatch> refused_for_;
  Task latest_;
  std::deque<Task> tasks_;
  ByteWriter outbox_;
};

void serve_campaign(Network& network, ByteReader start) {
  const auto study = static_cast<Study>(start.number());
  const Execution execution{start.number(), static_cast<Backend>(start.number()),
                            static_cast<Isa>(start.number())};
  RemoteSource source(network, study, start.number());
  try {
    const std::string difference =
        identity_difference(identity_of(execution.isa), read_fields(start));
    if (!difference.empty()) {
      throw InputError("it has " + difference +
                       phrase(" as on rank 0; use one build, and an --isa that every node has"));
    }
    const auto team =
        Team::create(execution.backend, threads_on_rank(&network, execution), UINT16_MAX);
    source.kernel_target = target_of(execution.isa);
    source.threads = team->size();
    run_tasks(*team, source, /*tail_apart=*/true);
  } catch (...) {
    source.fail(std::current_exception());
  }
  source.report(/*last=*/true, 0);
}

/// `latest` lists the cases of the last task that the rank was sent, whose parameters it still has.
std::string tasks_message(const std::optional<std::vector<Task>>& tasks, Study study,
                          std::vector<std::uint64_t>& latest) {
  ByteWriter out;
  out.flag(!tasks);
  if (!tasks) return out.bytes;
  for (const Task& task : *tasks) {
    const std::vector<std::uint64_t> known = std::exchange(latest, {});
    out.number(task.size());
    for (const auto& [job, paths] : task) {
      const bool is_new = std::ranges::count(known, job->index) == 0;
      out.number(latest.emplace_back(job->index));
      out.flag(is_new);
      if (is_new) write_fields(fields_of(study, job->parameters), out);
      out.number(paths.first);
      out.number(paths.end);
    }
  }
  return out.bytes;
}

}  // namespace

std::vector<RankWork> lead_ranks(Network& network, Dispatcher& dispatcher, const Campaign& campaign,
                                 const Execution& execution) {
  const Study study = campaign.study;
  ByteWriter start;
  start.number(study);
  start.number(execution.threads);
  start.number(static_cast<std::uint64_t>(execution.backend));
  start.number(static_cast<std::uint64_t>(execution.isa));
  start.number(campaign.least_section);
  write_fields(identity_of(execution.isa), start);
  for (std::size_t rank = 1; rank < network.ranks(); ++rank) network.send(rank, start.bytes);

  std::vector<RankWork> work(network.ranks());
  std::vector<std::vector<std::uint64_t>> latest(network.ranks());
  for (std::size_t working = network.ranks() - 1; working > 0;) {
    const auto [rank, bytes] = receive(network);
    ByteReader in(bytes);
    const bool last = in.flag();
    std::string reply = tasks_message(std::nullopt, study, latest[rank]);
    try {
      const std::uint64_t threads = in.number();
      dispatcher.add_threads(threads - std::exchange(work[rank].threads, threads));
      const double speed = in.real();
      const std::string failure(in.text());
      const std::string complaint = "rank " + std::to_string(rank) + ": " + failure;
      if (in.flag()) throw InputError(complaint);
      if (!failure.empty()) throw std::runtime_error(complaint);
      while (!in.at_end()) {
        Delivery delivery{in.number(), Tallied::decode(in.text()), std::string(in.text())};
        work[rank].paths += delivery.tallied.paths();
        dispatcher.deliver(std::move(delivery));
      }
      if (!last) reply = tasks_message(dispatcher.take_for_rank(speed), study, latest[rank]);
    } catch (...) {
      dispatcher.fail(std::current_exception());
    }
    if (last) {
      --working;
    } else {
      network.send(rank, reply);
    }
  }
  return work;
}

std::uint64_t threads_on_rank(const Network* network, const Execution& execution) {
  return execution.threads == 0 && network != nullptr ? network->own_cores() : execution.threads;
}

void dismiss_ranks(Network& network) {
  for (std::size_t rank = 1; rank < network.ranks(); ++rank) network.send(rank, "");
}

void serve_rank_zero(Network& network) {
  while (true) {
    const Network::Message start = receive(network);
    if (start.bytes.empty()) return;
    serve_campaign(network, ByteReader(start.bytes));
  }
}

}  // namespace firmwatt
