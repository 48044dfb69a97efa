// WriteRes, first step: brings the two halves of each bank together, and finds each entry's bucket.
#include "stages.hpp"

namespace hopflow {

// Few arcs improve a vertex, so the queue need be only half as wide as loadRes. A collision takes a second cycle.
void choose_buckets(hls::stream<RowOfEntries>& bypass, hls::stream<CandidateBatch>& candidates, Pass pass,
                    hls::stream<PushBatch>& pushes) {
  CandidateBatch batch = {};
  bool is_bypassing = pass.bypasses;
  bool has_collided = false;
choose:
  for (bool ended = false; !ended;) {
#pragma HLS pipeline II = 1
    const bool is_second = has_collided;
    if (is_bypassing) {
      const RowOfEntries row = bypass.read();
      batch.halves[0] = row.entries;
      is_bypassing = !row.end;
    } else if (!is_second) {
      batch = candidates.read();
    }
    has_collided = kHalves > 1 && batch.collides && !is_second;
    ended = batch.end;

    PushBatch pushed = {{}, {}, batch.end};
    for (uint32_t bank = 0; bank < kLanes; ++bank) {
#pragma HLS unroll
      const Entry even = batch.halves[0].lane[bank];
      const Entry odd = batch.halves[kHalves - 1].lane[bank];
      const bool takes_even = is_present(even) & !is_second;
      const bool takes_odd = is_present(odd) & (is_present(even) == is_second);
      Entry entry = odd;
      if (takes_even) entry = even;
      const uint16_t bucket_bit = uint16_t(1 << place_of(entry.cost, pass.window).bucket % kBuckets);
      pushed.entries.lane[bank] = entry;
      pushed.bucket_bit[bank] = takes_even | takes_odd ? bucket_bit : uint16_t(0);
    }
    pushes.write(pushed);
  }
}

}  // namespace hopflow
