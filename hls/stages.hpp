// The processes of the two dataflow regions, and the records on the streams between them. Each stream ends with a
// record whose `end` is set. A process owns the arrays that it is given: no other in its region touches them.
#pragma once

#include <hls_stream.h>

#include "queue.hpp"
#include "state.hpp"

namespace hopflow {

using ArcPort = hls::burst_maxi<ArcWord>;
using ResultPort = hls::burst_maxi<ResultWord>;

// What holds for a whole search.
struct Search {
  uint32_t vertex_rows;
  uint32_t stripe_words;
  Cost cutoff;
  int32_t tie_margin;  // in units of the last place; 0 keeps no near ties
  Extents extents;
  bool is_float;
  bool is_exact;  // the distances fit on chip
  bool logs;
  bool by_word;
};

// What holds for one call of the regions.
struct Pass {
  Window window;
  uint32_t number;
  uint32_t frontier_rows;
  uint32_t logged;  // entries in the log's buffer before this pass
  bool requeues;    // the frontier is to be queued, not expanded: it holds sources, or the overflow bucket
  bool bypasses;    // and that changes no state, so its rows go straight to WriteRes
};

using Frontier = EntryRow[kFrontierRows];

// The log's next rows, which are filled from lane to lane.
using LogBuffer = Entry[kLanes][kFrontierRows];

constexpr uint32_t kGroups = (31 - kGroupBits) << kGroupBits;
using Offsets = Group[kLanes][kGroups];

// The last vertex of its class whose result was written: the number of the pass stands in the bits of the class.
struct Claim {
  uint32_t vertex_and_pass;
  Cost cost;
};
using Claims = Claim[kClaims];

struct RowOfEntries {
  EntryRow entries;
  bool end;
};

struct Visit {
  Entry entry;  // its key holds a vertex
  bool requeues;
  bool end;
};

// The arcs of one vertex; or, if it is to be queued again, one made-up arc of weight 0 that leads to it.
struct Span {
  Visit visit;
  uint32_t first_word;
  uint32_t words;
  bool one_word;
  bool is_split;
};

// Each half of the banks gets a word, and takes from it the arcs into its own rows.
struct ArcBatch {
  ArcWord arcs[kHalves];
  uint32_t predecessor[kHalves];
  Cost cost;
  bool near_tie;
  bool requeues;
  bool end;
};

struct CandidateBatch {
  EntryRow halves[kHalves];
  bool collides;  // both halves of some bank have an entry
  bool end;
};

// At most one entry for each bank.
struct PushBatch {
  EntryRow entries;
  uint16_t bucket_bit[kLanes];  // 0 where there is none
  bool end;
};

struct RelaxReport {
  uint32_t status;
  uint64_t relaxations;
};

// ---- The first region: the stale filter, a row of entries a cycle.

// Reads the chunk's rows from the open page, which it owns, and from the queue's ports. Writes them to `popped`.
void pop_rows(Chunk chunk, const OpenPages open_pages, QueuePort& queue, PredecessorPort& predecessors,
              hls::stream<RowOfEntries>& popped);

// Reads `popped`, and drops the entries that the state shows to be stale. Owns the state, and the frontier, to which
// it writes each row that has an entry left.
void drop_stale(hls::stream<RowOfEntries>& popped, Search search, Window window, const State state, Frontier frontier,
                uint32_t& frontier_rows);

// ---- The second region: the five stages.

// QueCtrl, first step. Owns the frontier, and writes its rows to `rows`, or to `bypass` if the pass says so.
void read_frontier(Pass pass, const Frontier frontier, hls::stream<RowOfEntries>& rows,
                   hls::stream<RowOfEntries>& bypass);

// QueCtrl. Reads `rows`, and writes their entries to `visits`, one a cycle.
void que_ctrl(hls::stream<RowOfEntries>& rows, Pass pass, hls::stream<Visit>& visits);

// QueCtrl's exact check, where the chip holds only codes. Reads `visits` and their results in device memory, stores
// those that are better, and writes what is left to `checked`. Owns the claims.
void check_records(hls::stream<Visit>& visits, Search search, Pass pass, Claims claims, const Result* records0,
                   const Result* records1, const Result* records2, const Result* records3, ResultPort& results0,
                   ResultPort& results1, ResultPort& results2, ResultPort& results3, hls::stream<Visit>& checked);

// QueCtrl's last step. Reads `checked`, and writes all but the near ties to `accepted`. Owns the log's buffer, and
// appends to it if the search logs.
void log_visits(hls::stream<Visit>& checked, Search search, Pass pass, LogBuffer log, uint32_t& logged,
                hls::stream<Visit>& accepted);

// loadOffset. Reads `visits`, and writes to `spans` the range of each that has an arc. Owns the offsets.
void load_offset(hls::stream<Visit>& visits, Search search, const Offsets offsets, hls::stream<Span>& spans,
                 uint32_t& status);

// loadCol&Wei. Reads `spans` and, in a burst for each, their arcs. Each cycle it writes to `batches` a word, or two of
// a split list.
void load_col_wei(hls::stream<Span>& spans, Search search, ArcPort& arcs0, ArcPort& arcs1, ArcPort& arcs2,
                  ArcPort& arcs3, hls::stream<ArcBatch>& batches);

// loadRes. Reads `batches`, and writes to `candidates` those that may improve a vertex. Owns the state, and
// updates it.
void load_res(hls::stream<ArcBatch>& batches, Search search, Pass pass, State state,
              hls::stream<CandidateBatch>& candidates, RelaxReport& report);

// WriteRes, first step. Reads `bypass` if the pass says so, and `candidates`. Writes their entries to `pushes`, one
// for each bank a cycle, each with its bucket.
void choose_buckets(hls::stream<RowOfEntries>& bypass, hls::stream<CandidateBatch>& candidates, Pass pass,
                    hls::stream<PushBatch>& pushes);

// WriteRes. Reads `pushes`, and queues them. Owns the open pages, chains and links, and writes the queue's ports.
void write_res(hls::stream<PushBatch>& pushes, Search search, QueueSummary before, QueueSummary& after,
               OpenPages open_pages, Chains chains, Links links, QueuePort& queue, PredecessorPort& predecessors);

// Which group of layout.hpp a row is in, and how many of the group's rows come before it.
struct RowInGroup {
  uint32_t group;
  uint32_t index;
};

inline RowInGroup locate(uint32_t row) {
#pragma HLS inline
  RowInGroup found = {0, 0};
  for (uint32_t size_log2 = 0; size_log2 < 30 - kGroupBits; ++size_log2) {
#pragma HLS unroll
    const uint32_t leading = row % kMostVertices >> size_log2;
    const uint32_t high = leading >> kGroupBits;
    const bool matches = size_log2 == 0 ? high / 2 == 0 : high == 1;
    const uint32_t octave = size_log2 == 0 ? high % 2 : size_log2 + 1;
    found.group |= matches ? octave << kGroupBits | leading % (1 << kGroupBits) : 0;
    found.index |= matches ? row & ((1u << size_log2) - 1) : 0;
  }
  return found;
}

// A vertex's result in device memory.
inline Result read_record(uint32_t vertex, const Result* records0, const Result* records1, const Result* records2,
                          const Result* records3) {
#pragma HLS inline
  const uint32_t row = vertex / kLanes;
  const uint32_t index = row / kStripes * kLanes | vertex % kLanes;
  if (row % kStripes == 0) return records0[index];
  if (row % kStripes == 1) return records1[index];
  if (kStripes == 4 && row % kStripes == 2) return records2[index];
  if (kStripes == 4) return records3[index];
  return Result{};
}

}  // namespace hopflow
