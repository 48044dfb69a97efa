// Each stage alone, between a process that feeds it records from memory and one that writes its records there.
// On-chip arrays are loaded from `side` before, and stored to it afterwards.
#include "../../hls/steps.hpp"

using namespace hopflow;

template <typename T>
struct alignas(128) Padded {
  T record;
};
using Slot = Padded<uint32_t>;

struct Settings {
  Search search;
  Pass pass;
  Chunk chunk;
};

namespace {

template <typename T>
T load(const Slot* slots, uint32_t index) {
  return reinterpret_cast<const Padded<T>*>(slots)[index].record;
}

template <typename T>
void keep(Slot* slots, uint32_t index, const T& record) {
  const Padded<T> padded = {record};
  reinterpret_cast<Padded<T>*>(slots)[index] = padded;
}

// The records include their end marker.
template <typename T>
void feed(const Slot* in, uint32_t count, hls::stream<T>& records, uint32_t first = 0) {
  for (uint32_t i = 0; i < count; ++i) {
#pragma HLS pipeline II = 1
    records.write(load<T>(in, first + i));
  }
}

template <typename T>
bool is_end(const T& record) {
  return record.end;
}
bool is_end(const Span& span) { return span.visit.end; }

template <typename T>
void drain(hls::stream<T>& records, Slot* out, uint32_t first = 0) {
  for (uint32_t i = first;; ++i) {
#pragma HLS pipeline II = 1
    const T record = records.read();
    keep(out, i, record);
    if (is_end(record)) break;
  }
}

void drain_bypass(hls::stream<RowOfEntries>& bypass, Pass pass, Slot* side) {
  if (pass.bypasses) drain(bypass, side, 1);
}

template <typename T, uint32_t Rows>
void load_banks(const Slot* side, T (&banks)[kLanes][Rows], uint32_t rows) {
  struct Row {
    T lane[kLanes];
  };
  for (uint32_t row = 0; row < rows; ++row) {
#pragma HLS pipeline II = 1
    const Row loaded = load<Row>(side, 1 + row);
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
#pragma HLS unroll
      banks[lane][row] = loaded.lane[lane];
    }
  }
}

template <typename T, uint32_t Rows>
void keep_banks(Slot* side, const T (&banks)[kLanes][Rows]) {
  struct Row {
    T lane[kLanes];
  };
  for (uint32_t row = 0; row < Rows; ++row) {
#pragma HLS pipeline II = 1
    Row kept;
    for (uint32_t lane = 0; lane < kLanes; ++lane) {
#pragma HLS unroll
      kept.lane[lane] = banks[lane][row];
    }
    keep(side, 1 + row, kept);
  }
}

// The state's slabs are not as simple as one array for each bank.
struct StateRow {
  uint64_t lane[kLanes];
};

void load_state(const Slot* side, State state, uint32_t rows) {
  for (uint32_t row = 0; row < rows; ++row) {
#pragma HLS pipeline II = 1
    const StateRow loaded = load<StateRow>(side, 1 + row);
    for (uint32_t bank = 0; bank < kLanes; ++bank) {
#pragma HLS unroll
      write_state(state, whole_bank(bank), row, loaded.lane[bank]);
    }
  }
}

void keep_state(Slot* side, const State state) {
  for (uint32_t row = 0; row < kBankRows; ++row) {
#pragma HLS pipeline II = 1
    StateRow kept;
    for (uint32_t bank = 0; bank < kLanes; ++bank) {
#pragma HLS unroll
      kept.lane[bank] = read_state(state, whole_bank(bank), row);
    }
    keep(side, 1 + row, kept);
  }
}

void bench_pop_rows(Chunk chunk, const OpenPages open_pages, QueuePort& queue, PredecessorPort& predecessors,
                    Slot* out) {
#pragma HLS dataflow
  hls::stream<RowOfEntries> popped;
  pop_rows(chunk, open_pages, queue, predecessors, popped);
  drain(popped, out);
}

void bench_drop_stale(const Slot* in, uint32_t count, Search search, Window window, const State state,
                      Frontier frontier, uint32_t& rows) {
#pragma HLS dataflow
  hls::stream<RowOfEntries> popped;
  feed(in, count, popped);
  drop_stale(popped, search, window, state, frontier, rows);
}

void bench_que_ctrl(Pass pass, const Frontier frontier, Slot* out, Slot* side) {
#pragma HLS dataflow
  hls::stream<RowOfEntries> rows, bypass;
  hls::stream<Visit> visits;
  read_frontier(pass, frontier, rows, bypass);
  que_ctrl(rows, pass, visits);
  drain(visits, out);
  drain_bypass(bypass, pass, side);
}

void bench_check_records(const Slot* in, uint32_t count, Search search, Pass pass, Claims claims,
                         const Result* records0, const Result* records1, ResultPort& results0, ResultPort& results1,
                         Slot* out) {
#pragma HLS dataflow
  hls::stream<Visit> visits, checked;
  feed(in, count, visits);
  check_records(visits, search, pass, claims, records0, records1, records0, records1, results0, results1, results0,
                results1, checked);
  drain(checked, out);
}

void bench_log_visits(const Slot* in, uint32_t count, Search search, Pass pass, LogBuffer log, uint32_t& logged,
                      Slot* out) {
#pragma HLS dataflow
  hls::stream<Visit> checked, accepted;
  feed(in, count, checked);
  log_visits(checked, search, pass, log, logged, accepted);
  drain(accepted, out);
}

void bench_load_offset(const Slot* in, uint32_t count, Search search, const Offsets offsets, uint32_t& status,
                       Slot* out) {
#pragma HLS dataflow
  hls::stream<Visit> visits;
  hls::stream<Span> spans;
  feed(in, count, visits);
  load_offset(visits, search, offsets, spans, status);
  drain(spans, out);
}

void bench_load_col_wei(const Slot* in, uint32_t count, Search search, ArcPort& arcs0, ArcPort& arcs1, Slot* out) {
#pragma HLS dataflow
  hls::stream<Span> spans;
  hls::stream<ArcBatch> batches;
  feed(in, count, spans);
  load_col_wei(spans, search, arcs0, arcs1, arcs0, arcs1, batches);
  drain(batches, out);
}

void bench_load_res(const Slot* in, uint32_t count, Search search, Pass pass, State state, RelaxReport& report,
                    Slot* out) {
#pragma HLS dataflow
  hls::stream<ArcBatch> batches;
  hls::stream<CandidateBatch> candidates;
  feed(in, count, batches);
  load_res(batches, search, pass, state, candidates, report);
  drain(candidates, out);
}

void bench_choose_buckets(const Slot* in, uint32_t count, const Slot* side, uint32_t side_rows, Pass pass, Slot* out) {
#pragma HLS dataflow
  hls::stream<RowOfEntries> bypass;
  hls::stream<CandidateBatch> candidates;
  hls::stream<PushBatch> pushes;
  feed(side, side_rows, bypass, 1);
  feed(in, count, candidates);
  choose_buckets(bypass, candidates, pass, pushes);
  drain(pushes, out);
}

void bench_write_res(const Slot* in, uint32_t count, Search search, QueueSummary before, QueueSummary& after,
                     OpenPages open_pages, Chains chains, Links links, QueuePort& queue,
                     PredecessorPort& predecessors) {
#pragma HLS dataflow
  hls::stream<PushBatch> pushes;
  feed(in, count, pushes);
  write_res(pushes, search, before, after, open_pages, chains, links, queue, predecessors);
}

}  // namespace

// Slot 0 of `side` holds the settings, and afterwards what the stage returned.
extern "C" void stage_benches(const Slot* in, Slot* out, Slot* side, ArcPort arcs0, ArcPort arcs1, ResultPort results0,
                              ResultPort results1, const Result* records0, const Result* records1, QueuePort queue,
                              PredecessorPort predecessors, uint32_t stage, uint32_t count, uint32_t side_rows) {
  // clang-format off
#pragma HLS interface mode=m_axi port=in bundle=in latency=17 num_read_outstanding=32
#pragma HLS interface mode=m_axi port=out bundle=out latency=17 num_write_outstanding=32
#pragma HLS interface mode=m_axi port=side bundle=side latency=17 num_read_outstanding=32 num_write_outstanding=32
#pragma HLS interface mode=m_axi port=arcs0 bundle=arcs0 latency=kReadLatency num_read_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=arcs1 bundle=arcs1 latency=kReadLatency num_read_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=results0 bundle=results0 latency=kWriteLatency num_write_outstanding=64
#pragma HLS interface mode=m_axi port=results1 bundle=results1 latency=kWriteLatency num_write_outstanding=64
#pragma HLS interface mode=m_axi port=records0 bundle=records0 latency=kReadLatency num_read_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=records1 bundle=records1 latency=kReadLatency num_read_outstanding=kOutstanding
#pragma HLS interface mode=m_axi port=queue bundle=queue latency=1
#pragma HLS interface mode=m_axi port=predecessors bundle=predecessors latency=1
  // clang-format on
  State state;
#pragma HLS array_partition variable = state type = complete dim = 1
#pragma HLS bind_storage variable = state type = ram_s2p latency = 2
  OpenPages open_pages;
#pragma HLS array_partition variable = open_pages type = complete dim = 1
#pragma HLS bind_storage variable = open_pages type = ram_s2p latency = 2
  LogBuffer log;
#pragma HLS array_partition variable = log type = complete dim = 1
  Offsets offsets;
#pragma HLS array_partition variable = offsets type = complete dim = 1
#pragma HLS bind_storage variable = offsets type = ram_s2p latency = 2
  Frontier frontier;
#pragma HLS bind_storage variable = frontier type = ram_s2p latency = 2
  Claims claims;
#pragma HLS bind_storage variable = claims type = ram_s2p latency = 2
  Chains chains;
  Links links;

  const Settings settings = load<Settings>(side, 0);
  const Search search = settings.search;
  const Pass pass = settings.pass;
  if (stage == 1 || stage == 7) load_state(side, state, side_rows);
  uint32_t returned = 0;

  if (stage == 0) {
    load_banks(side, open_pages, side_rows);
    bench_pop_rows(settings.chunk, open_pages, queue, predecessors, out);
  } else if (stage == 1) {
    bench_drop_stale(in, count, search, pass.window, state, frontier, returned);
    for (uint32_t row = 0; row < returned; ++row) {
#pragma HLS pipeline II = 1
      const EntryRow entries = frontier[row];
      keep(out, row, entries);
    }
  } else if (stage == 2) {
    for (uint32_t row = 0; row < count; ++row) {
#pragma HLS pipeline II = 1
      frontier[row] = load<EntryRow>(in, row);
    }
    bench_que_ctrl(pass, frontier, out, side);
  } else if (stage == 3) {
    for (uint32_t row = 0; row < kClaims; ++row) {
#pragma HLS pipeline II = 1
      claims[row] = Claim{kNone, kUnreached};
    }
    bench_check_records(in, count, search, pass, claims, records0, records1, results0, results1, out);
  } else if (stage == 4) {
    bench_log_visits(in, count, search, pass, log, returned, out);
    keep_banks(side, log);
  } else if (stage == 5) {
    load_banks(side, offsets, side_rows);
    bench_load_offset(in, count, search, offsets, returned, out);
  } else if (stage == 6) {
    bench_load_col_wei(in, count, search, arcs0, arcs1, out);
  } else if (stage == 7) {
    RelaxReport report;
    bench_load_res(in, count, search, pass, state, report, out);
    keep_state(side, state);
    returned = uint32_t(report.relaxations) << 8 | report.status;
  } else if (stage == 8) {
    bench_choose_buckets(in, count, side, side_rows, pass, out);
  } else {
    const QueueSummary before = empty_queue(chains, links);
    QueueSummary after;
    bench_write_res(in, count, search, before, after, open_pages, chains, links, queue, predecessors);
    keep_banks(side, open_pages);
    keep(out, 0, after);
    for (uint32_t bucket = 0; bucket < kBuckets; ++bucket) keep(out, 1 + bucket, uint32_t(chains[bucket].pages));
  }
  keep(side, 0, returned);
}
