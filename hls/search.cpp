// Delta-stepping (Meyer and Sanders, 2003), with no separate phase for light arcs. A round takes all that the first
// bucket held when it began, a chunk at a time, through the stale filter and then the five stages. When only the
// overflow bucket is left, the window moves to its least cost, and a round queues its entries again.
// FIFO Bellman-Ford is the case of one bucket.
#include "search.hpp"

namespace hopflow {
namespace {

void filter(Search search, Window window, Chunk chunk, const OpenPages open_pages, const State state, Frontier frontier,
            uint32_t& frontier_rows, QueuePort& queue, PredecessorPort& predecessors) {
#pragma HLS dataflow
  hls::stream<RowOfEntries> popped("popped");
#pragma HLS stream variable = popped depth = 4

  pop_rows(chunk, open_pages, queue, predecessors, popped);
  drop_stale(popped, search, window, state, frontier, frontier_rows);
}

// Dataflow needs each array, each port and each process's result as an argument of its own.
// clang-format off
void expand(Search search, Pass pass,
            /* QueCtrl */     const Frontier frontier, Claims claims, LogBuffer log, uint32_t& logged,
                              const Result* records0, const Result* records1, const Result* records2, const Result* records3,
                              ResultPort& results0, ResultPort& results1, ResultPort& results2, ResultPort& results3,
            /* loadOffset */  const Offsets offsets, uint32_t& range_status,
            /* loadCol&Wei */ ArcPort& arcs0, ArcPort& arcs1, ArcPort& arcs2, ArcPort& arcs3,
            /* loadRes */     State state, RelaxReport& relaxed,
            /* WriteRes */    QueueSummary before, QueueSummary& after, OpenPages open_pages, Chains chains, Links links,
                              QueuePort& queue, PredecessorPort& predecessors) {
  // clang-format on
#pragma HLS dataflow
  hls::stream<RowOfEntries> rows("rows");
  hls::stream<RowOfEntries> bypass("bypass");
  hls::stream<Visit> visits("visits");
  hls::stream<Visit> checked("checked");
  hls::stream<Visit> accepted("accepted");
  hls::stream<Span> spans("spans");
  hls::stream<ArcBatch> batches("batches");
  hls::stream<CandidateBatch> candidates("candidates");
  hls::stream<PushBatch> pushes("pushes");
#pragma HLS stream variable = rows depth = 4
#pragma HLS stream variable = bypass depth = 4
#pragma HLS stream variable = visits depth = 4
#pragma HLS stream variable = checked depth = 4
#pragma HLS stream variable = accepted depth = 4
#pragma HLS stream variable = spans depth = 4
#pragma HLS stream variable = batches depth = 4
#pragma HLS stream variable = candidates depth = 4
#pragma HLS stream variable = pushes depth = kPageRows

  read_frontier(pass, frontier, rows, bypass);
  que_ctrl(rows, pass, visits);
  check_records(visits, search, pass, claims, records0, records1, records2, records3, results0, results1, results2,
                results3, checked);
  log_visits(checked, search, pass, log, logged, accepted);
  load_offset(accepted, search, offsets, spans, range_status);
  load_col_wei(spans, search, arcs0, arcs1, arcs2, arcs3, batches);
  load_res(batches, search, pass, state, candidates, relaxed);
  choose_buckets(bypass, candidates, pass, pushes);
  write_res(pushes, search, before, after, open_pages, chains, links, queue, predecessors);
}

// Moving the window means going over the whole overflow bucket. While that costs more rows than all other pops have
// earned, as with weights over many magnitudes, buckets widen fourfold. Afterwards they shrink back.
struct Pace {
  uint32_t width;
  uint32_t credit;
};

void move_window(uint32_t rows, const Plan& plan, Pace& pace, Window& window, QueueSummary& summary) {
#pragma HLS inline off
  constexpr uint32_t kWidestInteger = 30;
  constexpr uint32_t kWidestFloat = 280;
  const bool outweighs = rows > pace.credit;
  pace.credit = outweighs ? 0 : pace.credit - rows;
  if (outweighs & (pace.width < (window.is_float ? kWidestFloat : kWidestInteger))) pace.width += 2;
  if (!outweighs & (pace.width != plan.width)) pace.width -= 2;
  window = moved(window, summary.least_overflow, pace.width);
  summary.least_overflow = kUnreached;
}

}  // namespace

Progress run_search(const Search& search, const Plan& plan, Mailbox& mailbox, ArcPort& arcs0, ArcPort& arcs1,
                    ArcPort& arcs2, ArcPort& arcs3, ResultPort& results0, ResultPort& results1, ResultPort& results2,
                    ResultPort& results3, const Result* records0, const Result* records1, const Result* records2,
                    const Result* records3, QueuePort& queue, PredecessorPort& predecessors) {
#pragma HLS inline
  State state;
#pragma HLS array_partition variable = state type = complete dim = 1
#if HOPFLOW_ULTRA_RAM
#pragma HLS bind_storage variable = state type = ram_s2p impl = uram latency = 2
#else
#pragma HLS bind_storage variable = state type = ram_s2p impl = bram latency = 2
#endif
  OpenPages open_pages;
#pragma HLS array_partition variable = open_pages type = complete dim = 1
#pragma HLS aggregate variable = open_pages
#pragma HLS bind_storage variable = open_pages type = ram_s2p impl = bram latency = 2
  LogBuffer log;
#pragma HLS array_partition variable = log type = complete dim = 1
#pragma HLS aggregate variable = log
#pragma HLS bind_storage variable = log type = ram_s2p impl = bram latency = 2
  Offsets offsets;
#pragma HLS array_partition variable = offsets type = complete dim = 1
#pragma HLS aggregate variable = offsets
#pragma HLS bind_storage variable = offsets type = ram_s2p impl = bram latency = 2
  Frontier frontier;
#pragma HLS aggregate variable = frontier
#pragma HLS bind_storage variable = frontier type = ram_s2p impl = bram latency = 2
  Claims claims;
#pragma HLS aggregate variable = claims
#pragma HLS bind_storage variable = claims type = ram_s2p impl = bram latency = 2
  Chains chains;
#pragma HLS aggregate variable = chains
#pragma HLS bind_storage variable = chains type = ram_s2p impl = lutram latency = 1
  Links links;
#pragma HLS bind_storage variable = links type = ram_s2p impl = lutram latency = 1

  Progress progress = {};
  progress.status = load_groups(search, arcs0, offsets);
  clear(search, state, claims, results0, results1, results2, results3);
  QueueSummary summary = empty_queue(chains, links);
#pragma HLS array_partition variable = summary.fill type = complete dim = 0

  Pace pace = {plan.width, search.vertex_rows};
  Pass pass = {moved(Window{0, 0, 0, 0, false, search.is_float, plan.is_fifo}, 0, plan.width), 0, 0, 0, true, false};
  Targets targets = {kMailSources + plan.source_count, plan.target_count, 0, 0, false, plan.traces, false};
  LogSize log_size = {};
  uint32_t seeded = 0;
  uint32_t bucket = 0;
  Chain chain = {};  // what the round has yet to pop from device memory

passes:
  while (progress.status == 0) {
    if (seeded != plan.source_count) {
      pass.frontier_rows = lesser(plan.source_count - seeded, kFrontierRows);
      progress.status = seed(mailbox, seeded, pass.frontier_rows, search, frontier);
      seeded += pass.frontier_rows;
      if (progress.status != 0) break;
    } else {
      Chunk chunk = {};
      if (chain.pages == 0) {
        const uint32_t next = first_bucket(summary.occupied);
        if ((plan.target_count != 0) & (next != bucket)) {
          progress.status = answer_targets(targets, next, search, pass.window, state, records0, records1, records2,
                                           records3, mailbox);
          if (targets.done | (progress.status != 0)) break;
        }
        if (next == kBuckets) break;
        if (progress.rounds == plan.round_limit) {
          progress.status = kStatusRoundLimit;
          break;
        }
        ++progress.rounds;
        bucket = next % kBuckets;
        summary.occupied = uint16_t(summary.occupied & ~(1 << bucket));
        chain = chains[bucket];
        chains[bucket] = Chain{0, 0};
        chunk.bucket = bucket;
        chunk.fill = take_open_page(summary, bucket);
        chunk.open_rows = reduce(chunk.fill.lane, Greatest());

        const uint32_t rows = chain.pages * kPageRows | chunk.open_rows % kPageRows;
        pass.requeues = bucket == kOverflowBucket;
        pass.bypasses = pass.requeues & search.is_exact;
        if (pass.requeues) {
          move_window(rows, plan, pace, pass.window, summary);
        } else {
          pace.credit += rows;
        }
      }
      if (chain.pages != 0) take_pages(search.extents, chain, links, summary, chunk);
      filter(search, pass.window, chunk, open_pages, state, frontier, pass.frontier_rows, queue, predecessors);
    }

    const bool log_has_room = log_size.buffered + pass.frontier_rows * kLanes <= kFrontierRows * kLanes;
    if (!log_has_room && !flush_log(log, search, log_size, queue, predecessors)) {
      progress.status = kStatusLogFull;
    } else if (pass.frontier_rows != 0) {
      pass.logged = log_size.buffered;
      const QueueSummary before = summary;
      uint32_t range_status;
      RelaxReport relaxed;
      expand(search, pass, frontier, claims, log, log_size.buffered, records0, records1, records2, records3, results0,
             results1, results2, results3, offsets, range_status, arcs0, arcs1, arcs2, arcs3, state, relaxed, before,
             summary, open_pages, chains, links, queue, predecessors);
      ++pass.number;
      progress.relaxations += relaxed.relaxations;
      progress.status = range_status | relaxed.status | (summary.full ? kStatusQueueFull : 0);
    }
  }

  if (log_size.buffered != 0 && !flush_log(log, search, log_size, queue, predecessors)) {
    progress.status |= kStatusLogFull;
  }
  if (search.is_exact & plan.all_results) write_back(search, state, results0, results1, results2, results3);
  progress.answers = targets.answered;
  progress.log_rows = log_size.rows;
  return progress;
}

}  // namespace hopflow
