#include <gtest/gtest.h>
#include <spall/messages.h>

#include "host/base/message.h"

namespace spall {
namespace {

TEST(Message, AFrontEndSpellsMentionsAndUsersTextStaysText) {
  const auto example = [] {
    return message("{}: give `time_unit={}`, `force`, `resume()` or `run(method=direct)`", "`a`.csv",
                   "f(x)=`1`");
  };
  EXPECT_EQ(example(), "`a`.csv: give `time_unit=f(x)=`1``, `force`, `resume()` or `run(method=direct)`");
  set_spelling([](const Mention& it) { return "<" + it.command + "|" + it.option + "|" + it.value + ">"; });
  const std::string spelt = example();
  set_spelling(nullptr);
  EXPECT_EQ(spelt, "`a`.csv: give <|time_unit|f(x)=`1`>, <|force|>, <resume||> or <run|method|direct>");
}

int halve(int count) {
  SPALL_EXPECT(count % 2 == 0);
  return count / 2;
}

TEST(Message, ABrokenPreconditionIsNotBlamedOnTheUser) {
  EXPECT_EQ(halve(4), 2);
  EXPECT_THROW(halve(3), std::logic_error);
}

}  // namespace
}  // namespace spall
