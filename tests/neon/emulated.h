// A plan whose batches run in another program, such as tests/neon/run_batch under an emulator.
#pragma once

#include <unistd.h>

#include <fstream>

#include "host/models/plan.h"
#include "tests/neon/exchange.h"

namespace spall {

/// None unless SPALL_EMULATED holds the command.
inline std::optional<Plan> emulated(const Plan& plan) {
  const char* const command = std::getenv("SPALL_EMULATED");
  if (command == nullptr) return std::nullopt;

  Plan there = plan;
  there.launch = [plan, command](kernel::Target, const kernel::Batch& batch, kernel::u32*) {
    kernel::Exchange exchange{plan.kernel_image.type,
                              plan.kernel_image.bytes,
                              {batch},
                              plan.table,
                              {},
                              {batch.cells, batch.cells + plan.cells}};
    if (batch.failure_steps != nullptr)
      exchange.failure_steps.assign(batch.failure_steps, batch.failure_steps + batch.count);
    const std::string name = fmt::format("batch-{}", getpid());
    {
      std::ofstream question(name + ".in", std::ios::binary);
      exchange.write(question);
    }
    if (std::system(fmt::format("{0} <{1}.in >{1}.out", command, name).c_str()) != 0)
      throw SystemError(fmt::format("{} failed", command));

    std::ifstream answer(name + ".out", std::ios::binary);
    exchange.read(answer);
    std::copy(exchange.cells.begin(), exchange.cells.end(), batch.cells);
    std::copy(exchange.failure_steps.begin(), exchange.failure_steps.end(), batch.failure_steps);
    return kernel::u32{1};
  };
  return there;
}

}  // namespace spall
