// What every file of bindings needs: numpy arrays in and out, and running without the GIL.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include "support/memory.hpp"
#include "support/threads.hpp"

namespace nb = nanobind;

namespace hopflow {

template <class T, int Dimensions = 1>
using Numpy = nb::ndarray<T, nb::ndim<Dimensions>, nb::c_contig, nb::device::cpu>;
using Integers = Numpy<const std::int32_t>;
using Reals = Numpy<const double>;

// The bytes of any contiguous buffer, as an array. It is quicker to make than a Numpy, and needs no dtype.
template <class T>
class Borrowed {
 public:
  explicit Borrowed(nb::handle object) {
    if (PyObject_GetBuffer(object.ptr(), &buffer_, PyBUF_SIMPLE)) throw nb::python_error();
  }
  Borrowed(const Borrowed&) = delete;
  ~Borrowed() { PyBuffer_Release(&buffer_); }

  const T* data() const { return static_cast<const T*>(buffer_.buf); }
  std::size_t size() const { return buffer_.len / sizeof(T); }

 private:
  Py_buffer buffer_;
};

template <class T>
nb::object to_numpy(std::vector<T> values) {
  auto* const kept = new std::vector<T>(std::move(values));
  const nb::capsule owner(kept, [](void* pointer) noexcept { delete static_cast<std::vector<T>*>(pointer); });
  return nb::cast(nb::ndarray<nb::numpy, T, nb::ndim<1>>(kept->data(), {kept->size()}, owner));
}

template <class T>
nb::object to_numpy(Array<T> values, std::size_t size) {
  auto* const kept = new Array<T>(std::move(values));
  const nb::capsule owner(kept, [](void* pointer) noexcept { delete static_cast<Array<T>*>(pointer); });
  return nb::cast(nb::ndarray<nb::numpy, T, nb::ndim<1>>(kept->data(), {size}, owner));
}

// Runs Python's signal handlers, and throws what they raise.
inline void check_signals() {
  const nb::gil_scoped_acquire gil;
  if (PyErr_CheckSignals()) throw nb::python_error();
}

// Runs `work` without the GIL, and lets Python's signal handlers stop it.
template <class Work>
auto interruptibly(Work work) {
  Watch watch(check_signals);
  const nb::gil_scoped_release released;
  return work(watch);
}

inline void require(bool holds, const char* complaint) {
  if (!holds) throw std::invalid_argument(complaint);
}

// Each must be an index below `end`, or -1 for none.
inline void require_below(const Integers& indices, std::int64_t end) {
  const auto fits = [end](std::int32_t index) { return index >= -1 && index < end; };
  require(std::all_of(indices.data(), indices.data() + indices.size(), fits), "an index is out of range");
}

}  // namespace hopflow
