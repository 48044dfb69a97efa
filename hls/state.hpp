// The on-chip state of the vertices: 64-bit words, in one bank for each lane.
//
// If the graph fits, a word is one vertex's distance and predecessor. If not, it holds eight vertices' codes, and the
// distances live in device memory. A code is the position in the window of some candidate that has been queued, so a
// candidate in a later position can be dropped. Vertices beyond the last word have no code, and drop nothing.
#pragma once

#include "window.hpp"

namespace hopflow {

// UltraRAM needs a register after every four blocks, so a bank is cut into slabs of no more. They are cleared together.
constexpr uint32_t kDeepestCascade = 4 * 4096;
constexpr uint32_t kMostSlabs = 64 / kLanes;

// There is at least one for each stripe, so that neighbouring rows can be read at once.
constexpr uint32_t slabs_for(uint32_t rows) {
  return rows > kDeepestCascade * kStripes ? 2 * slabs_for((rows + 1) / 2) : kStripes;
}
constexpr uint32_t ones_over(uint32_t value) { return value ? value | ones_over(value / 2) : 0; }

constexpr uint32_t kSlabs = slabs_for(kBankRows) < kMostSlabs ? slabs_for(kBankRows) : kMostSlabs;
constexpr uint32_t kSlabRows = (kBankRows + kSlabs - 1) / kSlabs;
constexpr uint32_t kRowMask = ones_over(kBankRows - 1);  // tells synthesis how few bits a word's number has
constexpr uint32_t kCodesInWord = 8;

using State = uint64_t[kLanes * kSlabs][kSlabRows];

inline uint64_t word_of(Cost cost, uint32_t predecessor) {
#pragma HLS inline
  return uint64_t(predecessor) << 32 | uint32_t(cost);
}

// Read as codes, this is eight times kBeyond.
constexpr uint64_t kClearedWord = uint64_t(kNone) << 32 | uint32_t(kUnreached);

inline Cost cost_in(uint64_t word) {
#pragma HLS inline
  return Cost(uint32_t(word));
}

inline Result result_in(uint64_t word, bool is_float) {
#pragma HLS inline
  return Result{to_bits(cost_in(word), is_float), uint32_t(word >> 32)};
}

// Where a vertex's state is. The number is always that of a word that exists, so that the read need not wait.
struct Address {
  uint32_t word;
  bool exists;
};

// A word of codes stays within one half of its bank.
inline Address address_of(uint32_t row, bool is_exact) {
#pragma HLS inline
  const uint32_t word = is_exact ? row : row / (kCodesInWord * kHalves) * kHalves | row % kHalves;
  return Address{word < kBankRows ? word & kRowMask : 0, word < kBankRows};
}

// The words of a bank that leave one remainder. Its slabs are its own, so each such part has its own ports.
struct Part {
  uint32_t bank;
  uint32_t remainder;
  uint32_t divisor;
};

inline Part whole_bank(uint32_t bank) {
#pragma HLS inline
  return Part{bank, 0, 1};
}

inline bool holds(const Part& part, uint32_t slab, uint32_t word) {
#pragma HLS inline
  return slab % part.divisor == part.remainder && word % kSlabs / part.divisor == slab / part.divisor;
}

inline uint64_t read_state(const State state, const Part& part, uint32_t word) {
#pragma HLS inline
  uint64_t found = 0;
  for (uint32_t slab = 0; slab < kSlabs; ++slab) {
#pragma HLS unroll
    if (holds(part, slab, word)) found = state[part.bank * kSlabs + slab][word / kSlabs];
  }
  return found;
}

inline void write_state(State state, const Part& part, uint32_t word, uint64_t content) {
#pragma HLS inline
  for (uint32_t slab = 0; slab < kSlabs; ++slab) {
#pragma HLS unroll
    if (holds(part, slab, word)) state[part.bank * kSlabs + slab][word / kSlabs] = content;
  }
}

// The position that bounds a vertex's distance. A code from the window before means that the vertex is settled. One
// from the window before that is taken for a current one, which can only let a useless candidate through.
inline uint32_t bound_in(uint64_t word, uint32_t row, const Window& window) {
#pragma HLS inline
  const uint32_t code = uint8_t(word >> 8 * (row / kHalves % kCodesInWord));
  const uint32_t position = code & kBeyond;
  return (position == kBeyond) | (bool(code >> 7) == window.parity) ? position : kBelow;
}

inline uint64_t with_bound(uint64_t word, uint32_t row, uint32_t position, const Window& window) {
#pragma HLS inline
  uint64_t changed = 0;
  for (uint32_t code = 0; code < kCodesInWord; ++code) {
#pragma HLS unroll
    const uint8_t kept = uint8_t(word >> 8 * code);
    const uint8_t fresh = uint8_t((position & kBeyond) | uint32_t(window.parity) << 7);
    changed |= uint64_t(row / kHalves % kCodesInWord == code ? fresh : kept) << 8 * code;
  }
  return changed;
}

}  // namespace hopflow
