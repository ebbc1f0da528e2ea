// Runs the batch on its standard input, and writes it back with its outcome.
#include "tests/neon/exchange.h"

int main() {
  using namespace spall::kernel;
  Exchange exchange;
  exchange.read(std::cin);
  const auto kernel = enlisted_kernels().find(exchange.type);
  if (!std::cin || kernel == enlisted_kernels().end()) return 1;

  const bool abandoned = false;
  Batch& batch = exchange.batch[0];
  batch.table = exchange.table.data();
  batch.cells = exchange.cells.data();
  batch.failure_steps = exchange.failure_steps.empty() ? nullptr : exchange.failure_steps.data();
  batch.abandoned = &abandoned;
  kernel->second(exchange.parameters, batch);
  exchange.write(std::cout);
}
