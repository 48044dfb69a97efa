// loadOffset: works out each vertex's CSR range from the table on chip, and passes on those that hold an arc.
#include "stages.hpp"

namespace hopflow {
namespace {

// The low 32 bits, from products that each fit one DSP block.
uint32_t product(uint32_t left, uint32_t right) {
#pragma HLS inline
  const uint32_t crossed = (left & 0xffff) * (right >> 16) + (left >> 16) * (right & 0xffff);
  return (left & 0xffff) * (right & 0xffff) + (crossed << 16);
}

}  // namespace

void load_offset(hls::stream<Visit>& visits, Search search, const Offsets offsets, hls::stream<Span>& spans,
                 uint32_t& status) {
  bool corrupt = false;
find_ranges:
  for (bool ended = false; !ended;) {
#pragma HLS pipeline II = 1
    const Visit visit = visits.read();
    ended = visit.end;
    const uint32_t vertex = number_in(visit.entry);
    const RowInGroup place = locate(vertex / kLanes);
    Group group = {};
    for (uint32_t bank = 0; bank < kLanes; ++bank) {
#pragma HLS unroll
      if (vertex % kLanes == bank) group = offsets[bank][place.group];
    }

    const bool is_split = kHalves > 1 && group.words_each >= kGroupSplit;
    const uint32_t words = kHalves > 1 ? group.words_each % kGroupSplit : group.words_each;
    const uint32_t first = group.first_word + product(place.index, words);
    const bool sound = (words <= search.stripe_words) & (first <= search.stripe_words - words);
    const bool reads = !visit.end & !visit.requeues;
    const Span span = {visit, first, words, !reads || words == 1, is_split};
    if ((!reads) | (sound & (words != 0))) spans.write(span);
    corrupt |= reads & !sound;
  }
  status = corrupt ? kStatusBadGraph : 0;
}

}  // namespace hopflow
