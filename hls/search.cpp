// A round takes all that one pile held when it began, a frontier's worth at a time, through the five stages.
#include "search.hpp"

namespace hopflow {
namespace {

void expand(const Frontier frontier, FrontierSize size, Search search, const Range* offsets, const Range* offsets_copy,
            const ArcWord* arcs, const ArcWord* arcs_copy, Distances distances, Cache cache, const ResultWord* results,
            PileShape shape, const PileBounds bounds, const PileCounts popped, PileCounts pushed, PileSummary before,
            PileSummary& after, OpenWords open_words, Result* updates, QueueWord* queue, uint32_t& range_status,
            RelaxReport& relaxed) {
#pragma HLS dataflow
  hls::stream<Label> requeued("requeued");
  hls::stream<Visit> visits("visits");
  hls::stream<Span> spans("spans");
  hls::stream<ArcBatch> batches("batches");
  hls::stream<LabelBatch> candidates("candidates");
  hls::stream<Label> improved("improved");
#pragma HLS stream variable = requeued depth = 4
#pragma HLS stream variable = visits depth = 4
#pragma HLS stream variable = spans depth = 4
#pragma HLS stream variable = batches depth = 4
#pragma HLS stream variable = candidates depth = kOutstanding
#pragma HLS stream variable = improved depth = 16

  que_ctrl(frontier, size, requeued, visits);
  load_offset(visits, offsets, offsets_copy, search, spans, range_status);
  load_col_wei(spans, arcs, arcs_copy, batches);
  load_res(batches, distances, search, candidates, relaxed);
  load_res_off_chip(candidates, cache, results, search, improved);
  write_res(requeued, improved, search, shape, bounds, popped, pushed, before, after, open_words, updates, queue);
}

uint32_t at_most_a_frontier(uint32_t count) { return count < kFrontierEntries ? count : kFrontierEntries; }

}  // namespace

Progress run_search(const uint64_t* mailbox, const Range* offsets, const Range* offsets_copy, const ArcWord* arcs,
                    const ArcWord* arcs_copy, ResultWord* results, Result* updates, QueueWord* queue, Search search,
                    Plan plan) {
  Distances distances;
#pragma HLS array_partition variable = distances type = complete dim = 1
#pragma HLS aggregate variable = distances
#if HOPFLOW_ULTRA_RAM
#pragma HLS bind_storage variable = distances type = ram_s2p impl = uram latency = 2
#else
#pragma HLS bind_storage variable = distances type = ram_s2p impl = bram latency = 2
#endif
  Frontier frontier;
#pragma HLS aggregate variable = frontier
#pragma HLS bind_storage variable = frontier type = ram_s2p impl = bram latency = 2
  Cache cache;
#pragma HLS aggregate variable = cache
#pragma HLS bind_storage variable = cache type = ram_s2p impl = bram latency = 2
  OpenWords open_words;
#pragma HLS array_partition variable = open_words type = complete dim = 1
#pragma HLS aggregate variable = open_words
#pragma HLS bind_storage variable = open_words type = ram_s2p impl = lutram latency = 1
  PileBounds bounds;
#pragma HLS bind_storage variable = bounds type = ram_s2p impl = lutram latency = 1
  PileCounts pushed;
#pragma HLS bind_storage variable = pushed type = ram_s2p impl = lutram latency = 1
  PileCounts popped;
#pragma HLS bind_storage variable = popped type = ram_s2p impl = lutram latency = 1

  const uint32_t words_log2 = plan.pile_log2 - kLanesLog2;
  const PileShape shape = {words_log2, (1u << words_log2) - 1};
  PileSummary piles = {0, plan.buckets ? 0 : kUnreached, false};
  empty_piles(pushed, popped);
  clear(search.vertex_count, distances, cache, results);

  // The sources are the first round's entries. Like those of the far pile, they are queued and not expanded.
  Progress progress = {};
  uint32_t pile = kFarPile;
  uint32_t left_in_round = plan.source_count;
  bool window_due = true;
  int32_t width = plan.delta;
  uint32_t credit = search.vertex_count;  // pops that the far pile may cost before buckets widen
frontiers:
  while (progress.status == 0) {
    if (left_in_round == 0) {
      if (piles.occupied == 0) break;
      pile = next_pile(piles.occupied);
      if (progress.rounds == plan.round_limit) {
        progress.status = kStatusRoundLimit;
        break;
      }
      ++progress.rounds;
      left_in_round = pushed[pile] - popped[pile];
      window_due = pile == kFarPile;
      if (!window_due) credit += left_in_round;
    }
    if (window_due) {
      const bool outweighs = left_in_round > credit;
      credit = outweighs ? 0 : credit - left_in_round;
      width = next_width(width, plan.delta, outweighs, search.is_float);
      place_window(piles.least_far, width, search.is_float, bounds);
      piles.least_far = kUnreached;
      window_due = false;
    }

    const uint32_t count = at_most_a_frontier(left_in_round);
    left_in_round -= count;
    FrontierSize size = {0, count};
    if (progress.rounds == 0) {
      progress.status = seed(mailbox, left_in_round, count, search.vertex_count, distances, frontier);
      if (progress.status != 0) break;
    } else {
      const Pops pops = {pile % kPiles, popped[pile], count, pushed[pile]};
      sift(pops, shape, queue, open_words, arcs, distances, results, search, frontier, size);
      popped[pile] = pops.first + count;
      if (pops.first + count == pops.pushed) piles.occupied &= ~pile_bit(pops.pile);
      progress.stale_pops += count - size.to_expand - size.to_queue;
    }

    const PileSummary before = piles;
    uint32_t range_status;
    RelaxReport relaxed;
    expand(frontier, size, search, offsets, offsets_copy, arcs, arcs_copy, distances, cache, results, shape, bounds,
           popped, pushed, before, piles, open_words, updates, queue, range_status, relaxed);
    progress.relaxations += relaxed.relaxations;
    progress.status = range_status | relaxed.status | (piles.full ? kStatusQueueFull : 0);
  }
  write_back(distances, search, results);
  return progress;
}

}  // namespace hopflow
