// The five stages and the records on the streams between them. Each stream ends with a record whose `end` is set.
#pragma once

#include <hls_stream.h>

#include "lanes.hpp"
#include "piles.hpp"

namespace hopflow {

// A vertex at a cost, and the arc that gave it.
struct Label {
  uint32_t vertex;
  Cost cost;
  uint32_t arc;
  bool unsaved;  // device memory must still be told
  bool end;
};

// Vertex v lives in bank v % kLanes, row v / kLanes. The predecessor shares the word, which UltraRAM has room for.
using Distances = Result[kLanes][kBankRows];

constexpr uint32_t ones_over(uint32_t value) { return value ? value | ones_over(value / 2) : 0; }
constexpr uint32_t kRowMask = ones_over(kBankRows - 1);  // tells synthesis how few bits a row has

inline bool is_on_chip(uint32_t vertex) { return vertex < kOnChipVertices; }

// Always a row that exists, so that a bank can be read before it is known whether the word is wanted.
inline uint32_t bank_row(uint32_t vertex) { return is_on_chip(vertex) ? vertex / kLanes & kRowMask : 0; }

template <typename T>
T read_either(const T* first, const T* copy, bool from_copy, uint32_t index) {
  if (kGraphCopies == 2 && from_copy) return copy[index];
  return first[index];
}

// Labels to expand fill it from the front, and labels to queue again from the back.
using Frontier = Label[kFrontierEntries];

struct FrontierSize {
  uint32_t to_expand;
  uint32_t to_queue;
};

struct Visit {
  uint32_t vertex;
  Cost cost;
  bool end;
};

struct VertexCost {
  uint32_t vertex;
  Cost cost;
};
using Cache = VertexCost[kCacheRows];

struct Search {
  uint32_t vertex_count;
  uint32_t arc_count;
  Cost cutoff;
  bool is_float;
  bool unit_weights;
};

// The arcs of one vertex. Its end is given in the form that keeps arithmetic out of loadCol&Wei's loop-carried path.
struct Span {
  uint32_t first;
  uint32_t word_before_last;
  Cost cost;
  uint8_t last_lane;
  bool one_word;
  bool end;
};

// One memory word of arcs that leave a vertex reached at `cost`.
struct ArcBatch {
  Dealt<Arc> arcs;
  uint32_t word;
  Cost cost;
  bool end;
};

// At most one label from each bank: an improvement on chip, or a candidate for a vertex off chip.
struct LabelBatch {
  VertexCost bank[kLanes];
  uint32_t word;
  uint8_t lane[kLanes];
  bool valid[kLanes];
  bool end;
};

struct RelaxReport {
  uint64_t relaxations;
  uint32_t status;
};

void que_ctrl(const Frontier frontier, FrontierSize size, hls::stream<Label>& requeued, hls::stream<Visit>& visits);
void load_offset(hls::stream<Visit>& visits, const Range* offsets, const Range* offsets_copy, Search search,
                 hls::stream<Span>& spans, uint32_t& status);
void load_col_wei(hls::stream<Span>& spans, const ArcWord* arcs, const ArcWord* arcs_copy,
                  hls::stream<ArcBatch>& batches);
void load_res(hls::stream<ArcBatch>& batches, Distances distances, Search search, hls::stream<LabelBatch>& candidates,
              RelaxReport& report);
void load_res_off_chip(hls::stream<LabelBatch>& candidates, Cache cache, const ResultWord* results, Search search,
                       hls::stream<Label>& improved);
void write_res(hls::stream<Label>& requeued, hls::stream<Label>& improved, Search search, PileShape shape,
               const PileBounds bounds, const PileCounts popped, PileCounts pushed, PileSummary before,
               PileSummary& after, OpenWords open_words, Result* updates, QueueWord* queue);

}  // namespace hopflow
