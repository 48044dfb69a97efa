// loadCol&Wei: streams the neighbours and weights of each range, a word a cycle from each stripe that holds it.
#include "stages.hpp"

namespace hopflow {
namespace {

// The stripe that has a list's arcs into one half of the banks.
uint32_t stripe_of(const Span& span, uint32_t half) {
#pragma HLS inline
  const uint32_t own = number_in(span.visit.entry) % kStripes;
  return span.is_split ? own / kHalves * kHalves | half : own;
}

// The port's latency lies between the request and the read, so the requests for later spans overlap this one.
void fetch(ArcPort& arcs, uint32_t stripe, const Span& span, bool is_first, ArcBatch& batch) {
#pragma HLS inline
  if (stripe >= kStripes || stripe_of(span, stripe % kHalves) != stripe) return;
  if (is_first) arcs.read_request(span.first_word, span.words);
  const ArcWord word = arcs.read();
  for (uint32_t half = 0; half < kHalves; ++half) {
#pragma HLS unroll
    if (half == stripe % kHalves || !span.is_split) batch.arcs[half] = word;
  }
}

ArcWord arc_to(uint32_t vertex) {
#pragma HLS inline
  ArcWord word;
  for (uint32_t lane = 0; lane < kLanes; ++lane) {
#pragma HLS unroll
    word.lane[lane] = Arc{vertex / kLanes | uint32_t(vertex % kLanes != lane) << 31, 0};
  }
  return word;
}

}  // namespace

void load_col_wei(hls::stream<Span>& spans, Search search, ArcPort& arcs0, ArcPort& arcs1, ArcPort& arcs2,
                  ArcPort& arcs3, hls::stream<ArcBatch>& batches) {
  Span span = {};
  uint32_t word = 0;
  uint32_t left = 0;
  bool is_last = true;

// One flat loop: a nested one would drain the memory's whole latency after every vertex.
fetch_arcs:
  for (bool ended = false; !ended;) {
#pragma HLS pipeline II = 1
    const bool is_first = is_last;
    if (is_first) {
      span = spans.read();
      word = span.first_word;
      left = span.words;
      is_last = span.one_word;
    } else {
      is_last = left == 2;
      --left;
      ++word;
    }
    const Visit visit = span.visit;
    const uint32_t vertex = number_in(visit.entry);
    ended = visit.end;

    const bool reads = !visit.end & !visit.requeues;
    ArcBatch batch = {{}, {}, visit.entry.cost, is_near_tie(visit.entry), visit.requeues, visit.end};
    for (uint32_t half = 0; half < kHalves; ++half) {
#pragma HLS unroll
      const uint32_t tail = search.by_word ? word * kStripes | stripe_of(span, half) : vertex;
      batch.arcs[half] = arc_to(vertex);
      batch.predecessor[half] = reads ? tail : visit.entry.predecessor;
    }
    if (reads) {
      fetch(arcs0, 0, span, is_first, batch);
      fetch(arcs1, 1, span, is_first, batch);
      fetch(arcs2, 2, span, is_first, batch);
      fetch(arcs3, 3, span, is_first, batch);
    }
    batches.write(batch);
  }
}

}  // namespace hopflow
