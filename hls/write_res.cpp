// WriteRes: queues each improved vertex, and stores its distance and predecessor if they live in device memory.
#include "stages.hpp"

namespace hopflow {
namespace {

// A count read from RAM may lack the pushes of this many iterations. Its low bits are also kept in registers, where
// they are always current, and supply what is missing.
constexpr int kCountLag = 8;
constexpr uint32_t kLowBits = 2 * kCountLag - 1;

uint32_t pile_for(const Cost (&bounds)[kPiles], Cost cost) {
  bool below[kPiles];
  for (uint32_t p = 0; p < kPiles; ++p) {
#pragma HLS unroll
    below[p] = p == kFarPile || cost < bounds[p];
  }
  // The bounds rise, so exactly one pile is the first with a higher bound.
  uint32_t pile = 0;
  for (uint32_t p = 1; p < kPiles; ++p) {
#pragma HLS unroll
    pile |= below[p] & !below[p - 1] ? p : 0;
  }
  return pile;
}

uint32_t next_position(uint32_t pile, PileCounts pushed, uint8_t (&low_bits)[kPiles]) {
  const uint32_t lagging = pushed[pile];
  const uint32_t position = lagging + ((pick(low_bits, pile) - lagging) & kLowBits);
  increase(low_bits, pile, uint8_t(1));
  pushed[pile] = position + 1;
  return position;
}

// Returns the pile's last word, as it is if this entry completes it.
QueueWord append(QueueEntry entry, uint32_t pile, uint32_t position, OpenWords open_words) {
  QueueWord word = open_word(open_words, pile);
  word.lane[kLanes - 1] = entry;
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
#pragma HLS unroll
    if (position % kLanes == lane) open_words[lane][pile] = entry;
  }
  return word;
}

void note_push(uint32_t pile, Cost cost, bool fits, PileSummary& piles) {
  piles.occupied |= pile_bit(pile);
  piles.full |= !fits;
  if (pile == kFarPile && cost < piles.least_far) piles.least_far = cost;
}

}  // namespace

void write_res(hls::stream<Label>& requeued, hls::stream<Label>& improved, Search search, PileShape shape,
               const PileBounds bounds, const PileCounts popped, PileCounts pushed, PileSummary before,
               PileSummary& after, OpenWords open_words, Result* updates, QueueWord* queue) {
  Cost window[kPiles] = {};
#pragma HLS array_partition variable = window type = complete dim = 0
  uint8_t low_bits[kPiles] = {};
#pragma HLS array_partition variable = low_bits type = complete dim = 0

// This is over before memory has answered the earlier stages.
load_piles:
  for (uint8_t pile = 0; pile < kPiles; ++pile) {
#pragma HLS pipeline II = 1
    shift_in(window, bounds[pile]);
    shift_in(low_bits, uint8_t(pushed[pile]));
  }

  PileSummary piles = before;
  bool requeueing = true;
store:
  while (true) {
#pragma HLS pipeline II = 1
#pragma HLS dependence variable = open_words type = inter direction = RAW dependent = true distance = 1
#pragma HLS dependence variable = pushed type = inter direction = RAW dependent = true distance = kCountLag
    const Label label = requeueing ? requeued.read() : improved.read();
    if (label.end & !requeueing) break;
    requeueing &= !label.end;

    const bool off_chip = !is_on_chip(label.vertex);
    const QueueEntry entry = {off_chip && label.arc != kNoArc ? kIdIsArc | label.arc : label.vertex, label.cost};
    if (!label.end) {
      if (off_chip && label.unsaved) updates[label.vertex] = Result{to_bits(label.cost, search.is_float), label.arc};
      const uint32_t pile = pile_for(window, entry.cost);
      const uint32_t position = next_position(pile, pushed, low_bits);
      const QueueWord word = append(entry, pile, position, open_words);
      // A full pile loses the entry, and counts it all the same: that keeps the test out of the loop-carried path,
      // and the run ends there anyway.
      const bool fits = ((position - popped[pile]) / kLanes & ~shape.word_mask) == 0;
      if (fits && position % kLanes == kLanes - 1) queue[word_of(shape, pile, position)] = word;
      note_push(pile, entry.cost, fits, piles);
    }
  }
  after = piles;
}

}  // namespace hopflow
