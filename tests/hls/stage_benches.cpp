// Each stage alone, between a process that feeds it records from memory and one that writes its records there.
#include "../../hls/steps.hpp"

using namespace hopflow;

template <typename T>
struct alignas(128) Padded {
  T record;
};
using Slot = Padded<uint32_t>;

namespace {

template <typename T>
void feed(const Slot* in, uint32_t count, hls::stream<T>& records) {
  for (uint32_t i = 0; i < count; ++i) {
#pragma HLS pipeline II = 1
    records.write(reinterpret_cast<const Padded<T>*>(in)[i].record);
  }
  T marker = {};
  marker.end = true;
  records.write(marker);
}

template <typename T>
void keep(Slot* out, uint32_t index, const T& record) {
  const Padded<T> padded = {record};
  reinterpret_cast<Padded<T>*>(out)[index] = padded;
}

template <typename T>
void drain(hls::stream<T>& records, Slot* out) {
  for (uint32_t i = 0;; ++i) {
#pragma HLS pipeline II = 1
    const T record = records.read();
    keep(out, i, record);
    if (record.end) break;
  }
}

void bench_que_ctrl(const Frontier frontier, FrontierSize size, Slot* out, Slot* side) {
#pragma HLS dataflow
  hls::stream<Label> requeued;
  hls::stream<Visit> visits;
  que_ctrl(frontier, size, requeued, visits);
  drain(requeued, side);
  drain(visits, out);
}

void bench_load_offset(const Slot* in, uint32_t count, const Range* offsets, const Range* offsets_copy, Search search,
                       Slot* out, uint32_t& status) {
#pragma HLS dataflow
  hls::stream<Visit> visits;
  hls::stream<Span> spans;
  feed(in, count, visits);
  load_offset(visits, offsets, offsets_copy, search, spans, status);
  drain(spans, out);
}

void bench_load_col_wei(const Slot* in, uint32_t count, const ArcWord* arcs, const ArcWord* arcs_copy, Slot* out) {
#pragma HLS dataflow
  hls::stream<Span> spans;
  hls::stream<ArcBatch> batches;
  feed(in, count, spans);
  load_col_wei(spans, arcs, arcs_copy, batches);
  drain(batches, out);
}

void bench_load_res(const Slot* in, uint32_t count, Distances distances, Search search, Slot* out,
                    RelaxReport& report) {
#pragma HLS dataflow
  hls::stream<ArcBatch> batches;
  hls::stream<LabelBatch> candidates;
  feed(in, count, batches);
  load_res(batches, distances, search, candidates, report);
  drain(candidates, out);
}

void bench_off_chip(const Slot* in, uint32_t count, Cache cache, const ResultWord* results, Search search, Slot* out) {
#pragma HLS dataflow
  hls::stream<LabelBatch> candidates;
  hls::stream<Label> improved;
  feed(in, count, candidates);
  load_res_off_chip(candidates, cache, results, search, improved);
  drain(improved, out);
}

void bench_write_res(const Slot* side, uint32_t side_count, const Slot* in, uint32_t count, Search search,
                     PileShape shape, const PileBounds bounds, const PileCounts popped, PileCounts pushed,
                     PileSummary before, PileSummary& after, OpenWords open_words, Result* updates, QueueWord* queue) {
#pragma HLS dataflow
  hls::stream<Label> requeued;
  hls::stream<Label> improved;
  feed(side, side_count, requeued);
  feed(in, count, improved);
  write_res(requeued, improved, search, shape, bounds, popped, pushed, before, after, open_words, updates, queue);
}

}  // namespace

// `extra` is the second count of QueCtrl and WriteRes, and loadRes's cutoff. Piles hold 256 entries and are 100 wide.
extern "C" void stage_benches(const Slot* in, Slot* out, Slot* side, const Range* offsets, const Range* offsets_copy,
                              const ArcWord* arcs, const ArcWord* arcs_copy, ResultWord* results, Result* updates,
                              QueueWord* queue, uint32_t which, uint32_t count, uint32_t extra, uint32_t limit) {
  // clang-format off
#pragma HLS interface mode=m_axi port=in bundle=b0 num_read_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=out bundle=b1 num_write_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=side bundle=b2 num_write_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=offsets bundle=b3 num_read_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=offsets_copy bundle=b4 num_read_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=arcs bundle=b5 num_read_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=arcs_copy bundle=b6 num_read_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=results bundle=b7 num_read_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=updates bundle=b8 num_write_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=queue bundle=b9 num_write_outstanding=kOutstanding
  // clang-format on
  const Search search = {limit, limit, Cost(extra), false, false};
  Distances distances;
#pragma HLS array_partition variable = distances type = complete dim = 1
#pragma HLS bind_storage variable = distances type = ram_s2p latency = 2
  Cache cache;
#pragma HLS bind_storage variable = cache type = ram_s2p latency = 2
  clear(kOnChipVertices, distances, cache, results);

  if (which == 0) {
    Frontier frontier;
    for (uint32_t i = 0; i < kFrontierEntries; ++i) {
#pragma HLS pipeline II = 1
      frontier[i] = reinterpret_cast<const Padded<Label>*>(in)[i].record;
    }
    bench_que_ctrl(frontier, FrontierSize{count, extra}, out, side);
  } else if (which == 1) {
    uint32_t status;
    bench_load_offset(in, count, offsets, offsets_copy, search, out, status);
    keep(side, 0, status);
  } else if (which == 2) {
    bench_load_col_wei(in, count, arcs, arcs_copy, out);
  } else if (which == 3) {
    RelaxReport report;
    bench_load_res(in, count, distances, search, out, report);
    keep(side, 0, report);
    write_back(distances, search, results);
  } else if (which == 4) {
    for (uint32_t row = 0; row < kCacheRows; ++row) {
#pragma HLS pipeline II = 1
      cache[row] = VertexCost{0, kUnreached};
    }
    bench_off_chip(in, count, cache, results, search, out);
  } else {
    const PileShape shape = {8 - kLanesLog2, 256 / kLanes - 1};
    PileBounds bounds;
    PileCounts pushed, popped;
    empty_piles(pushed, popped);
    place_window(0, 100, false, bounds);
    const PileSummary before = {0, kUnreached, false};
    PileSummary after;
    OpenWords open_words;
#pragma HLS array_partition variable = open_words type = complete dim = 1
    bench_write_res(side, extra, in, count, search, shape, bounds, popped, pushed, before, after, open_words, updates,
                    queue);
    keep(out, kPiles, after);
    for (uint32_t pile = 0; pile < kPiles; ++pile) keep(out, kPiles + 1 + pile, pushed[pile]);
    for (uint32_t pile = 0; pile < kPiles; ++pile) keep(out, pile, open_word(open_words, pile));
  }
}
