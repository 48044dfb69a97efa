// The stale filter. A vertex is queued again whenever it improves, so most entries are out of date when popped.
// The state has one owner inside a dataflow region, so the filter is a region of its own, as wide as loadRes.
#include "stages.hpp"

namespace hopflow {

void pop_rows(Chunk chunk, const OpenPages open_pages, QueuePort& queue, PredecessorPort& predecessors,
              hls::stream<RowOfEntries>& popped) {
pop_open_rows:
  for (uint8_t row = 0; row < uint8_t(chunk.open_rows); ++row) {
#pragma HLS pipeline II = 1
    popped.write(RowOfEntries{read_open_row(open_pages, chunk.bucket, row, chunk.fill), false});
  }

  if (chunk.spilled_rows != 0) {
  pop_spilled_rows:
    for (uint16_t row = 0; row < uint16_t(chunk.spilled_rows); ++row) {
#pragma HLS pipeline II = 1
      if (row == 0) {
        queue.read_request(chunk.first_row, chunk.spilled_rows);
        predecessors.read_request(chunk.first_row, chunk.spilled_rows);
      }
      const QueueWord keys = queue.read();
      const PredecessorWord others = predecessors.read();
      RowOfEntries read = {};
      for (uint32_t lane = 0; lane < kLanes; ++lane) {
#pragma HLS unroll
        read.entries.lane[lane] = Entry{keys.lane[lane].key, keys.lane[lane].cost, others.lane[lane]};
      }
      popped.write(read);
    }
  }
  popped.write(RowOfEntries{{}, true});
}

void drop_stale(hls::stream<RowOfEntries>& popped, Search search, Window window, const State state, Frontier frontier,
                uint32_t& frontier_rows) {
  uint16_t rows = 0;
filter:
  while (true) {
#pragma HLS pipeline II = 1
    const RowOfEntries read = popped.read();
    if (read.end) break;

    EntryRow survivors;
    bool kept[kLanes];
    for (uint32_t bank = 0; bank < kLanes; ++bank) {
#pragma HLS unroll
      const Entry entry = read.entries.lane[bank];
      const uint32_t row = number_in(entry);
      const Address address = address_of(row, search.is_exact);
      const uint64_t word = read_state(state, whole_bank(bank), address.word);

      const Cost lowered = lowered_by(entry.cost, search.tie_margin);
      const bool within_bound = !address.exists | (place_of(lowered, window).position <= bound_in(word, row, window));
      const bool beaten = search.is_exact & (entry.cost != cost_in(word));
      kept[bank] = is_present(entry) & (search.is_exact ? lowered <= cost_in(word) : within_bound);
      survivors.lane[bank] = Entry{key_of(row, kept[bank], is_near_tie(entry) | beaten), entry.cost, entry.predecessor};
    }
    if (any(kept)) frontier[rows++] = survivors;
  }
  frontier_rows = rows;
}

}  // namespace hopflow
