// The queue: ring buffers ("piles") in device memory, one for each bucket of a window of costs and one for all beyond
// it. FIFO Bellman-Ford is the case of one pile, which takes every cost and the whole buffer.
#pragma once

#include "cost.hpp"
#include "registers.hpp"

namespace hopflow {

constexpr uint32_t kPiles = 1 << kPilesLog2;
constexpr uint32_t kFarPile = kPiles - 1;

struct PileShape {
  uint32_t words_log2;  // in each pile
  uint32_t word_mask;   // that many ones
};

// Entries pushed, or popped, so far. The counts run free, and wrap.
using PileCounts = uint32_t[kPiles];

// Pile p takes the costs below bounds[p] that no earlier pile takes. The far pile's bound is not used.
using PileBounds = Cost[kPiles];

// What the sequential code must know of the piles without reading their counts.
struct PileSummary {
  uint32_t occupied;  // a bit for each pile that holds an entry
  Cost least_far;
  bool full;
};

inline uint32_t pile_bit(uint32_t pile) { return uint16_t(1 << pile); }

// Each pile's last word stays on chip until it is full, because a write costs the same whatever it holds.
using OpenWords = QueueEntry[kLanes][kPiles];

inline uint32_t word_of(PileShape shape, uint32_t pile, uint32_t position) {
  return (pile << shape.words_log2) | (position / kLanes & shape.word_mask);
}

inline QueueWord open_word(const OpenWords open_words, uint32_t pile) {
  QueueWord word;
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
#pragma HLS unroll
    word.lane[lane] = open_words[lane][pile];
  }
  return word;
}

}  // namespace hopflow
