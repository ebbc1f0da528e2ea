// One batch, as it travels to a program of another architecture and back.
#pragma once

#include <iostream>
#include <map>
#include <string>
#include <vector>

#include "kernels/batch.h"

namespace spall::kernel {

struct Exchange {
  std::string type, parameters;
  std::vector<Batch> batch;  ///< one, whose pointers are of no use
  std::vector<float> table, failure_steps;
  std::vector<u64> cells;

  void write(std::ostream& to) {
    for_each_part([&](auto& part) {
      const u64 size = part.size();
      to.write(reinterpret_cast<const char*>(&size), sizeof size);
      to.write(reinterpret_cast<const char*>(part.data()),
               static_cast<std::streamsize>(size * sizeof part[0]));
    });
  }

  void read(std::istream& from) {
    for_each_part([&](auto& part) {
      u64 size = 0;
      from.read(reinterpret_cast<char*>(&size), sizeof size);
      part.resize(size);
      from.read(reinterpret_cast<char*>(part.data()), static_cast<std::streamsize>(size * sizeof part[0]));
    });
  }

 private:
  template <class Visit>
  void for_each_part(const Visit& visit) {
    visit(type), visit(parameters), visit(batch), visit(table), visit(failure_steps), visit(cells);
  }
};

/// Each kernel, by the name of its type.
inline auto& enlisted_kernels() {
  static std::map<std::string, void (*)(const std::string& parameters, const Batch&)> kernels;
  return kernels;
}

}  // namespace spall::kernel
