// The way into and out of the kernel's int32 and float32.
#pragma once

#include <cstring>

#include "graph/graph.hpp"

namespace hopflow {

constexpr std::int32_t kUnreachedBits = 0x7fffffff;

template <class To, class From>
To bits_as(From from) {
  static_assert(sizeof(To) == sizeof(From));
  To to;
  std::memcpy(&to, &from, sizeof to);
  return to;
}

// Infinity is added by a mask, since a branch would be unpredictable.
inline double decode_integer(std::int32_t bits) {
  constexpr std::int32_t kInfinityBits = 0x7f800000;
  return double(bits) + bits_as<float>(-(bits == kUnreachedBits) & kInfinityBits);
}

// A float32 weight is scaled by factor * 2^shift.
struct NumberFormat {
  bool is_float;
  int shift;
  double factor;

  class Scale {
   public:
    // Two factors, since the shift can exceed the range of one.
    Scale(int shift, double factor)
        : first_(std::ldexp(factor, shift / 2)), second_(std::ldexp(1.0, shift - shift / 2)) {}
    double operator()(double value) const { return value * first_ * second_; }

   private:
    double first_, second_;
  };

  const Scale scaled{shift, factor}, unscaled{-shift, 1 / factor};

  // Without smaller weights than this no sum is subnormal, where the FPGA's adder and the CPU's differ.
  static constexpr double kSmallestWeight = 0x1p-100;

  std::int32_t encode(double weight) const {
    if (!is_float) return std::int32_t(weight);
    return std::abs(scaled(weight)) < kSmallestWeight ? 0 : bits_as<std::int32_t>(float(scaled(weight)));
  }

  double decode(std::int32_t bits) const {
    if (!is_float) return decode_integer(bits);
    return bits == kUnreachedBits ? kInfinity : unscaled(bits_as<float>(bits));
  }
};

}  // namespace hopflow
