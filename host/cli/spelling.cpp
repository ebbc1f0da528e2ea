#include "spelling.h"

#include <algorithm>
#include <map>

namespace spall::cli {
namespace {

std::string flag_of(std::string option) {
  static const std::map<std::string, std::string> named_otherwise{
      {"key", "--for"}, {"output", "-o"}, {"protection", "--protected"}, {"settings", "--set"}};
  if (const auto found = named_otherwise.find(option); found != named_otherwise.end()) return found->second;
  std::replace(option.begin(), option.end(), '_', '-');
  return "--" + option;
}

}  // namespace

std::string spell_as_flag(const Mention& mention) {
  std::string flag = mention.option.empty() ? "" : flag_of(mention.option);
  if (!mention.value.empty()) flag += " " + mention.value;
  if (mention.command.empty()) return flag;
  return "'spall " + mention.command + (flag.empty() ? "" : " " + flag) + "'";
}

}  // namespace spall::cli
