// loadRes: adds each arc's weight, compares the sum with the head's state on chip, and updates that. Each half of each
// bank does so for one arc a cycle.
#include "stages.hpp"

namespace hopflow {
namespace {

struct Candidate {
  uint32_t word;
  Cost cost;
  bool valid;
};

// Whether or not an earlier candidate won, the distance is now no larger than it. So the window holds candidates
// rather than writes, and no decision feeds back into the next one. Codes need no window: an update that is lost
// leaves an older bound, which is still a true one.
bool beaten_recently(const Candidate (&recent)[kForwardingWindow], const Candidate& candidate) {
#pragma HLS inline
  bool beaten = false;
  for (int age = 0; age < kForwardingWindow; ++age) {
#pragma HLS unroll
    beaten |= recent[age].valid & (recent[age].word == candidate.word) & (recent[age].cost <= candidate.cost);
  }
  return beaten;
}

}  // namespace

void load_res(hls::stream<ArcBatch>& batches, Search search, Pass pass, State state,
              hls::stream<CandidateBatch>& candidates, RelaxReport& report) {
  constexpr uint32_t kParts = kLanes * kHalves;
  const Window window = pass.window;
  const bool has_cutoff = search.cutoff != kUnreached;
  const bool keeps_ties = search.tie_margin != 0;
  const int32_t margin = keeps_ties ? search.tie_margin : -1;  // without one, even a tie is useless
  Candidate recent[kParts][kForwardingWindow] = {};
#pragma HLS array_partition variable = recent type = complete dim = 0
  uint64_t relaxations = 0;
  bool overflow = false;
  bool corrupt = false;

relax:
  for (bool ended = false; !ended;) {
#pragma HLS pipeline II = 1
#pragma HLS dependence variable = state type = inter direction = RAW dependent = true distance = kForwardingWindow
#pragma HLS dependence variable = state type = inter direction = WAR dependent = false
    const ArcBatch batch = batches.read();
    ended = batch.end;

    CandidateBatch passed = {};
    passed.end = batch.end;
    bool passes[kParts];
    uint32_t relaxed[kParts];
    for (uint32_t each = 0; each < kParts; ++each) {
#pragma HLS unroll
      const uint32_t bank = each % kLanes;
      const uint32_t half = each / kLanes;
      const Part part = {bank, half, kHalves};
      const Arc arc = batch.arcs[half].lane[bank];
      const uint32_t predecessor = batch.predecessor[half];
      const uint32_t row = arc.row / kHalves * kHalves | half;
      const bool present = (arc.row >> 31 == 0) & (arc.row % kHalves == half) & !batch.end;
      const bool known = row < search.vertex_rows;
      const Sum sum = add_weight(batch.cost, arc.weight, search.is_float);
      const bool wanted = present & known & !sum.too_high & !sum.too_low & (sum.cost <= search.cutoff);
      const Cost lowered = lowered_by(sum.cost, margin);
      const uint32_t position = place_of(sum.cost, window).position;

      const Address address = address_of(row, search.is_exact);
      const uint64_t word = read_state(state, part, address.word);
      const Candidate candidate = {address.word, sum.cost, wanted};
      const bool improves = (sum.cost < cost_in(word)) & !beaten_recently(recent[each], candidate);
      shift_in(recent[each], candidate);
      const uint32_t bound = address.exists ? bound_in(word, row, window) : kBeyond;

      const bool updates = search.is_exact ? improves : address.exists & (position < bound);
      const uint64_t updated =
          search.is_exact ? word_of(sum.cost, predecessor) : with_bound(word, row, position, window);
      if (wanted & updates) write_state(state, part, address.word, updated);

      const bool may_matter = search.is_exact ? improves | (keeps_ties & (lowered <= cost_in(word)))
                                              : place_of(lowered, window).position <= bound;
      const bool near_tie = batch.requeues ? batch.near_tie : search.is_exact & !improves;
      passes[each] = wanted & (may_matter | batch.requeues);
      passed.halves[half].lane[bank] = Entry{key_of(row, passes[each], near_tie), sum.cost, predecessor};
      if (half != 0) passed.collides |= passes[each] & passes[bank];

      relaxed[each] = present & !batch.requeues;
      corrupt |= present & !known;
      overflow |= present & (sum.too_low | (sum.too_high & !has_cutoff));
    }
    if (any(passes) | batch.end) candidates.write(passed);
    relaxations += reduce(relaxed, Total());
  }
  report = RelaxReport{(overflow ? kStatusOverflow : 0) | (corrupt ? kStatusBadGraph : 0), relaxations};
}

}  // namespace hopflow
