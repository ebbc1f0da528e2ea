// One entry of [processes].
#pragma once

#include "host/models/loads.h"
#include "kernels/models/limit_state.h"

namespace spall {

struct ProcessLaw {
  ProcessLaw(const Section& table, const TimeGrid& grid);

  kernel::UserProcess store(Plan& plan) const;

  std::optional<Loads> pulses;

 private:
  void read_gaussian(const Section& table, const TimeGrid& grid);

  kernel::UserProcess stored_{};
};

}  // namespace spall
