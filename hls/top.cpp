// The kernel's ports and arguments: shortest paths over a CSR graph. docs/kernel.md describes them.
#include "search.hpp"

using namespace hopflow;

namespace {

constexpr int kDepth = 1 << 16;  // the words of each buffer that Vitis's co-simulation models
constexpr int kRecordsOutstanding = kOutstanding / 2;

void report(const Progress& progress, Mailbox& mailbox) {
#pragma HLS inline
  uint64_t words[kMailSources] = {};
#pragma HLS array_partition variable = words type = complete dim = 0
  words[kMailSignature] = kSignature;
  words[kMailVersion] = kLayoutVersion;
  words[kMailLanes] = kLanes;
  words[kMailOnChipVertices] = kOnChipVertices;
  words[kMailStripes] = kStripes;
  words[kMailPageRows] = kPageRows;
  words[kMailSplits] = kHalves > 1;
  words[kMailStatus] = progress.status;
  words[kMailRelaxations] = progress.relaxations;
  words[kMailRounds] = progress.rounds;
  words[kMailAnswers] = progress.answers;
  words[kMailLogRows] = progress.log_rows;
  mailbox.write_request(0, kMailSources);
write_report:
  for (uint8_t word = 0; word < kMailSources; ++word) {
#pragma HLS pipeline II = 1
    mailbox.write(pick(words, word % kMailSources));
  }
  mailbox.write_response();
}

}  // namespace

// Each `records` is the buffer `results` again, through a narrow port of its own: one loop reads single results while
// it writes others, and Vitis would make a read wait for the write before it on the same argument.
extern "C" void hopflow_sssp(Mailbox mailbox, ArcPort arcs0, ArcPort arcs1, ArcPort arcs2, ArcPort arcs3,
                             ResultPort results0, ResultPort results1, ResultPort results2, ResultPort results3,
                             const Result* records0, const Result* records1, const Result* records2,
                             const Result* records3, QueuePort queue, PredecessorPort predecessors,
                             uint32_t vertex_rows, uint32_t stripe_words, uint32_t source_count, uint32_t target_count,
                             uint32_t flags, uint32_t width, int32_t cutoff, uint32_t tie_margin, uint32_t round_limit,
                             uint32_t log_rows, uint32_t extent_count, uint32_t extent_log2) {
  // clang-format off
#pragma HLS interface mode=m_axi port=mailbox bundle=gmem_mailbox offset=slave depth=kDepth latency=1 \
    num_read_outstanding=2 num_write_outstanding=16
#pragma HLS interface mode=m_axi port=arcs0 bundle=gmem_arcs0 offset=slave depth=kDepth latency=kReadLatency \
    num_read_outstanding=kOutstanding max_read_burst_length=kArcBurst num_write_outstanding=2
#pragma HLS interface mode=m_axi port=arcs1 bundle=gmem_arcs1 offset=slave depth=kDepth latency=kReadLatency \
    num_read_outstanding=kOutstanding max_read_burst_length=kArcBurst num_write_outstanding=2
#pragma HLS interface mode=m_axi port=arcs2 bundle=gmem_arcs2 offset=slave depth=kDepth latency=kReadLatency \
    num_read_outstanding=kOutstanding max_read_burst_length=kArcBurst num_write_outstanding=2
#pragma HLS interface mode=m_axi port=arcs3 bundle=gmem_arcs3 offset=slave depth=kDepth latency=kReadLatency \
    num_read_outstanding=kOutstanding max_read_burst_length=kArcBurst num_write_outstanding=2
#pragma HLS interface mode=m_axi port=results0 bundle=gmem_results0 offset=slave depth=kDepth latency=kWriteLatency \
    num_write_outstanding=64 num_read_outstanding=2
#pragma HLS interface mode=m_axi port=results1 bundle=gmem_results1 offset=slave depth=kDepth latency=kWriteLatency \
    num_write_outstanding=64 num_read_outstanding=2
#pragma HLS interface mode=m_axi port=results2 bundle=gmem_results2 offset=slave depth=kDepth latency=kWriteLatency \
    num_write_outstanding=64 num_read_outstanding=2
#pragma HLS interface mode=m_axi port=results3 bundle=gmem_results3 offset=slave depth=kDepth latency=kWriteLatency \
    num_write_outstanding=64 num_read_outstanding=2
#pragma HLS interface mode=m_axi port=records0 bundle=gmem_records0 offset=slave depth=kDepth latency=kReadLatency \
    num_read_outstanding=kRecordsOutstanding max_read_burst_length=2 num_write_outstanding=2 max_widen_bitwidth=64
#pragma HLS interface mode=m_axi port=records1 bundle=gmem_records1 offset=slave depth=kDepth latency=kReadLatency \
    num_read_outstanding=kRecordsOutstanding max_read_burst_length=2 num_write_outstanding=2 max_widen_bitwidth=64
#pragma HLS interface mode=m_axi port=records2 bundle=gmem_records2 offset=slave depth=kDepth latency=kReadLatency \
    num_read_outstanding=kRecordsOutstanding max_read_burst_length=2 num_write_outstanding=2 max_widen_bitwidth=64
#pragma HLS interface mode=m_axi port=records3 bundle=gmem_records3 offset=slave depth=kDepth latency=kReadLatency \
    num_read_outstanding=kRecordsOutstanding max_read_burst_length=2 num_write_outstanding=2 max_widen_bitwidth=64
#pragma HLS interface mode=m_axi port=queue bundle=gmem_queue offset=slave depth=kDepth latency=1 \
    max_read_burst_length=kPageBurst max_write_burst_length=kPageBurst
#pragma HLS interface mode=m_axi port=predecessors bundle=gmem_predecessors offset=slave depth=kDepth latency=1 \
    max_read_burst_length=kPageBurst max_write_burst_length=kPageBurst
#pragma HLS interface mode=s_axilite port=mailbox bundle=control
#pragma HLS interface mode=s_axilite port=arcs0 bundle=control
#pragma HLS interface mode=s_axilite port=arcs1 bundle=control
#pragma HLS interface mode=s_axilite port=arcs2 bundle=control
#pragma HLS interface mode=s_axilite port=arcs3 bundle=control
#pragma HLS interface mode=s_axilite port=results0 bundle=control
#pragma HLS interface mode=s_axilite port=results1 bundle=control
#pragma HLS interface mode=s_axilite port=results2 bundle=control
#pragma HLS interface mode=s_axilite port=results3 bundle=control
#pragma HLS interface mode=s_axilite port=records0 bundle=control
#pragma HLS interface mode=s_axilite port=records1 bundle=control
#pragma HLS interface mode=s_axilite port=records2 bundle=control
#pragma HLS interface mode=s_axilite port=records3 bundle=control
#pragma HLS interface mode=s_axilite port=queue bundle=control
#pragma HLS interface mode=s_axilite port=predecessors bundle=control
#pragma HLS interface mode=s_axilite port=vertex_rows bundle=control
#pragma HLS interface mode=s_axilite port=stripe_words bundle=control
#pragma HLS interface mode=s_axilite port=source_count bundle=control
#pragma HLS interface mode=s_axilite port=target_count bundle=control
#pragma HLS interface mode=s_axilite port=flags bundle=control
#pragma HLS interface mode=s_axilite port=width bundle=control
#pragma HLS interface mode=s_axilite port=cutoff bundle=control
#pragma HLS interface mode=s_axilite port=tie_margin bundle=control
#pragma HLS interface mode=s_axilite port=round_limit bundle=control
#pragma HLS interface mode=s_axilite port=log_rows bundle=control
#pragma HLS interface mode=s_axilite port=extent_count bundle=control
#pragma HLS interface mode=s_axilite port=extent_log2 bundle=control
#pragma HLS interface mode=s_axilite port=return bundle=control
#pragma HLS interface mode=ap_ctrl_chain port=return
  // clang-format on

  const bool is_float = (flags & kModeFloat) != 0;
  Search search;
  search.vertex_rows = vertex_rows;
  search.stripe_words = stripe_words;
  search.cutoff = to_cost(cutoff, is_float);
  search.tie_margin = int32_t(tie_margin & 0xffff);
  search.extents = Extents{log_rows, (1u << extent_log2 % 32) - 1, uint8_t(extent_log2), uint8_t(extent_count)};
  search.is_float = is_float;
  search.is_exact = vertex_rows <= kBankRows;
  search.logs = (flags & kModeLog) != 0;
  search.by_word = (flags & kModeByWord) != 0;

  Plan plan;
  plan.source_count = source_count;
  plan.target_count = target_count;
  plan.width = width & 0x1ff;
  plan.round_limit = round_limit;
  plan.is_fifo = (flags & kModeBuckets) == 0;
  plan.all_results = (flags & kModeAllResults) != 0;
  plan.traces = (flags & kModeTrace) != 0;

  const bool is_sound = (vertex_rows != 0) & (vertex_rows <= kMostVertices / kLanes) & (extent_count <= kMostExtents) &
                        (extent_log2 < 24) & (width <= 0x100) & (tie_margin <= 0xffff) &
                        !(plan.traces & search.by_word);
  Progress progress = {kStatusBadArgument, 0, 0, 0, 0};
  if (is_sound) {
    progress = run_search(search, plan, mailbox, arcs0, arcs1, arcs2, arcs3, results0, results1, results2, results3,
                          records0, records1, records2, records3, queue, predecessors);
  }
  report(progress, mailbox);
}
