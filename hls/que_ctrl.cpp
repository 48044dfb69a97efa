// QueCtrl: feeds the vertices of the frontier, which the stale filter has gathered on chip.
#include "stages.hpp"

namespace hopflow {

void read_frontier(Pass pass, const Frontier frontier, hls::stream<RowOfEntries>& rows,
                   hls::stream<RowOfEntries>& bypass) {
read_rows:
  for (uint16_t row = 0; row < uint16_t(pass.frontier_rows); ++row) {
#pragma HLS pipeline II = 1
    const RowOfEntries read = {frontier[row], false};
    if (pass.bypasses) bypass.write(read);
    if (!pass.bypasses) rows.write(read);
  }
  if (pass.bypasses) bypass.write(RowOfEntries{{}, true});
  rows.write(RowOfEntries{{}, true});
}

// Neighbouring banks keep their arcs in different stripes, so going through a row in order spreads the reads evenly.
void que_ctrl(hls::stream<RowOfEntries>& rows, Pass pass, hls::stream<Visit>& visits) {
  RowOfEntries row = {};
  bool waiting[kLanes] = {};
#pragma HLS array_partition variable = waiting type = complete dim = 0
  bool within_row = false;
feed:
  while (true) {
#pragma HLS pipeline II = 1
    if (!within_row) {
      row = rows.read();
      if (row.end) break;
      for (uint32_t bank = 0; bank < kLanes; ++bank) {
#pragma HLS unroll
        waiting[bank] = is_present(row.entries.lane[bank]);
      }
    }
    const uint32_t bank = take_first(waiting) % kLanes;
    within_row = any(waiting);
    const Entry entry = pick(row.entries.lane, bank);
    const uint32_t key = key_of(number_in(entry) * kLanes | bank, true, is_near_tie(entry));
    visits.write(Visit{Entry{key, entry.cost, entry.predecessor}, pass.requeues, false});
  }
  visits.write(Visit{{}, false, true});
}

}  // namespace hopflow
