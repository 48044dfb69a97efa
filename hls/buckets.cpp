// Which bucket comes next, and where the buckets' bounds lie.
#include "steps.hpp"

namespace hopflow {

void empty_piles(PileCounts pushed, PileCounts popped) {
clear_counts:
  for (uint32_t pile = 0; pile < kPiles; ++pile) {
#pragma HLS pipeline II = 1
    pushed[pile] = 0;
    popped[pile] = 0;
  }
}

uint32_t next_pile(uint32_t occupied) {
  uint32_t pile = kFarPile;
  for (uint32_t p = kFarPile; p > 0; --p) {
#pragma HLS unroll
    if (occupied >> (p - 1) & 1) pile = p - 1;
  }
  return pile;
}

int32_t next_width(int32_t width, int32_t delta, bool outweighs, bool is_float) {
  const uint32_t bits = uint32_t(width);
  const uint32_t float_times_4 = 2 << 23;
  if (outweighs && bits < (is_float ? 0x7e000000 : 1 << 29))
    return int32_t(is_float ? bits + float_times_4 : bits << 2);
  if (!outweighs && width != delta) return int32_t(is_float ? bits - float_times_4 : bits >> 2);
  return width;
}

void place_window(Cost least, int32_t width, bool is_float, PileBounds bounds) {
  Cost bound = least;
place_bounds:
  for (uint32_t pile = 0; pile < kFarPile; ++pile) {
#pragma HLS pipeline off
    const Sum sum = add_weight(bound, width, is_float);
    // A width that rounding swallows still moves the bound, or the first bucket would take nothing.
    if (sum.too_high || bound == kUnreached) {
      bound = kUnreached;
    } else {
      bound = !sum.too_low && sum.cost > bound ? sum.cost : bound + 1;
    }
    bounds[pile] = bound;
  }
}

}  // namespace hopflow
