#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>
#include <spall/messages.h>

#include "host/job/document.h"

namespace spall {
namespace {

RC_GTEST_PROP(Document, SurvivesBeingWrittenAsToml, (double number, std::int64_t whole, std::string text)) {
  RC_PRE(std::isfinite(number));
  for (char& c : text) c = static_cast<char>(c & 0x7F);
  const Json law{{"mean", number}, {"list", {whole, number}}};
  const Document document(
      "job", {{"title", text}, {"table", {{"law", law}, {"effects", {law, law}}}}, {"correlation", {law}}});
  RC_ASSERT(Document::parse(document.to_toml(), "again").tree() == document.tree());
}

TEST(Document, SetReachesTablesListsAndBareWords) {
  Document document = Document::parse("[a]\nlist = [{ x = 1 }, { x = 2 }]\n", "job.toml");
  set_spelling([](const Mention& mention) { return mention.option == "settings" ? "--set" : ""; });
  for (const char* setting : {"a.list.1.x=5", "a.list[0].x=.5", "b.c.word=gamma-nonmonotonic"})
    document.set(setting);
  set_spelling(nullptr);
  EXPECT_EQ(
      document.tree(),
      Json::parse(R"({"a": {"list": [{"x": 0.5}, {"x": 5}]}, "b": {"c": {"word": "gamma-nonmonotonic"}}})"));
  EXPECT_EQ(document.place_of("a.list"), "job.toml:2");
  EXPECT_EQ(document.place_of("a.list.1.x"), "job.toml (--set)");
  EXPECT_THROW(document.set("a.list.2.x=1"), InputError);
}

}  // namespace
}  // namespace spall
