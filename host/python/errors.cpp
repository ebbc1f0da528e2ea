#include "bindings.h"

namespace spall::python {
namespace {

void raise_as(const char* name, const std::exception& error, const nb::dict& attributes = nb::dict()) {
  const nb::object type = nb::module_::import_("spall._errors").attr(name);
  const nb::object raised = type(to_text(error.what()));
  raised.attr("__dict__").attr("update")(attributes);
  PyErr_SetObject(type.ptr(), raised.ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
  nb::dict attributes;
  try {
    std::rethrow_exception(thrown);
  } catch (const MarginError& error) {
    attributes["variables"] = error.variables();
    attributes["time"] = error.time();
    raise_as("MarginError", error, attributes);
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const FailureWithResults& error) {
    attributes["result"] = nb::cast(error.results(), nb::rv_policy::copy);
    raise_as("SystemFailure", error, attributes);
  } catch (const SystemError& error) {
    raise_as("SystemFailure", error);
  }
}

}  // namespace

void translate_errors() { nb::register_exception_translator(translate); }

nb::str to_text(std::string_view text) {
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "replace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(decoded);
}

nb::list to_texts(const std::vector<std::string>& texts) {
  nb::list list;
  for (const std::string& text : texts) list.append(to_text(text));
  return list;
}

}  // namespace spall::python
