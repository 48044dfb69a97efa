// The way into and out of the kernel's int32 and float32.
#pragma once

#include <cstring>

#include "graph/graph.hpp"

namespace hopflow {

constexpr std::int32_t kUnreachedBits = 0x7fffffff;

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
    const float value = std::abs(scaled(weight)) < kSmallestWeight ? 0 : float(scaled(weight));
    std::int32_t bits;
    std::memcpy(&bits, &value, sizeof bits);
    return bits;
  }

  double decode(std::int32_t bits) const {
    if (bits == kUnreachedBits) return kInfinity;
    if (!is_float) return bits;
    float value;
    std::memcpy(&value, &bits, sizeof value);
    return unscaled(value);
  }
};

}  // namespace hopflow
