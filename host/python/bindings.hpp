// The native half of the Python package. mbrx/__init__.py gives it its types and its words.
#pragma once

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include "mbrx/recording/recording.hpp"

namespace mbrx::python {

namespace py = pybind11;

/// Without a copy. The first dimension is what the others leave.
template <class Value>
py::array to_array(std::vector<Value> values, std::vector<py::ssize_t> inner_shape = {}) {
  auto rows = std::ssize(values);
  for (const py::ssize_t size : inner_shape) rows /= size;
  inner_shape.insert(inner_shape.begin(), rows);
  auto* kept = new std::vector<Value>(std::move(values));
  const py::capsule owner(kept,
                          [](void* vector) { delete static_cast<std::vector<Value>*>(vector); });
  return py::array_t<Value>(inner_shape, kept->data(), owner);
}

/// Rows gathered as the fields of mbrx.Block.
class Rows {
 public:
  explicit Rows(const Description& description)
      : channels_(std::ssize(description.sites)), ohms_(description) {}

  void add(const Row& row);
  [[nodiscard]] std::size_t count() const { return times_s_.size(); }
  [[nodiscard]] py::dict take();

 private:
  py::ssize_t channels_;
  Ohms ohms_;
  std::vector<double> times_s_, markers_s_;
  std::vector<std::complex<double>> impedances_ohm_, codes_;
  std::vector<std::uint8_t> overloads_;
  std::vector<std::int64_t> lost_frames_;
};

[[nodiscard]] py::dict settings_dict(const Settings& settings);

/// As ValidityWarning, at the level of whoever called the package.
void warn_of_each(const std::vector<std::string>& warnings);

void bind_device(py::module_& module);
void bind_files(py::module_& module);
void bind_model(py::module_& module);

}  // namespace mbrx::python
