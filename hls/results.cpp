// What comes before and after the search: clearing, the offsets, the sources, and writing the results back.
#include "steps.hpp"

namespace hopflow {
namespace {

// Writing every row of the results takes one request, and one response, on each stripe.
enum class Step { kRequest, kWrite, kResponse };

void on_stripe(ResultPort& results, Step step, uint32_t words, const ResultWord& word) {
#pragma HLS inline
  if (step == Step::kRequest) results.write_request(0, words);
  if (step == Step::kWrite) results.write(word);
  if (step == Step::kResponse) results.write_response();
}

void on_stripes(Step step, uint32_t words, const ResultWord (&each)[kStripes], ResultPort& results0,
                ResultPort& results1, ResultPort& results2, ResultPort& results3) {
#pragma HLS inline
  on_stripe(results0, step, words, each[0]);
  if (kStripes > 1) on_stripe(results1, step, words, each[1 % kStripes]);
  if (kStripes > 2) on_stripe(results2, step, words, each[2 % kStripes]);
  if (kStripes > 2) on_stripe(results3, step, words, each[3 % kStripes]);
}

uint32_t divided_up(uint32_t count, uint32_t divisor) {
#pragma HLS inline
  return (count + divisor - 1) / divisor;
}

void clear_records(const Search& search, Claims claims, ResultPort& results0, ResultPort& results1,
                   ResultPort& results2, ResultPort& results3) {
#pragma HLS inline off
  const uint32_t words = divided_up(search.vertex_rows, kStripes);
  ResultWord unreached[kStripes];
  for (uint32_t each = 0; each < kStripes * kLanes; ++each) {
#pragma HLS unroll
    unreached[each / kLanes].lane[each % kLanes] = Result{kUnreached, kNone};
  }
  on_stripes(Step::kRequest, words, unreached, results0, results1, results2, results3);
clear_results:
  for (uint32_t word = 0; word < words; ++word) {
#pragma HLS pipeline II = 1
    on_stripes(Step::kWrite, words, unreached, results0, results1, results2, results3);
  }
clear_claims:
  for (uint32_t row = 0; row < kClaims; ++row) {
#pragma HLS pipeline II = 1
    claims[row] = Claim{kNone, kUnreached};
  }
  on_stripes(Step::kResponse, words, unreached, results0, results1, results2, results3);
}

}  // namespace

void clear(const Search& search, State state, Claims claims, ResultPort& results0, ResultPort& results1,
           ResultPort& results2, ResultPort& results3) {
#pragma HLS inline
  const uint32_t coded_words = divided_up(search.vertex_rows, kCodesInWord * kHalves) * kHalves;
  const uint32_t words = search.is_exact ? search.vertex_rows : coded_words;
  const uint32_t rows = divided_up(lesser(words, kBankRows), kSlabs);
clear_state:
  for (uint32_t row = 0; row < rows; ++row) {
#pragma HLS pipeline II = 1
    for (uint32_t slab = 0; slab < kLanes * kSlabs; ++slab) {
#pragma HLS unroll
      state[slab][row] = kClearedWord;
    }
  }
  if (!search.is_exact) clear_records(search, claims, results0, results1, results2, results3);
}

uint32_t load_groups(const Search& search, ArcPort& arcs0, Offsets offsets) {
#pragma HLS inline
  const uint16_t groups = uint16_t(locate(search.vertex_rows - 1).group + 1);
  if (groups > search.stripe_words) return kStatusBadGraph;
  arcs0.read_request(0, groups);
load_table:
  for (uint16_t group = 0; group < groups; ++group) {
#pragma HLS pipeline II = 1
    const ArcWord word = arcs0.read();
    for (uint32_t bank = 0; bank < kLanes; ++bank) {
#pragma HLS unroll
      offsets[bank][group] = Group{word.lane[bank].row, uint32_t(word.lane[bank].weight)};
    }
  }
  return 0;
}

uint32_t seed(Mailbox& mailbox, uint32_t first, uint32_t count, const Search& search, Frontier frontier) {
#pragma HLS inline off
  bool unknown = false;
  mailbox.read_request(kMailSources + first, count);
seed_sources:
  for (uint16_t row = 0; row < uint16_t(count); ++row) {
#pragma HLS pipeline II = 1
    const uint64_t source = mailbox.read();
    EntryRow entries;
    for (uint32_t bank = 0; bank < kLanes; ++bank) {
#pragma HLS unroll
      entries.lane[bank] = Entry{key_of(uint32_t(source) / kLanes, source % kLanes == bank, false), 0, kNone};
    }
    frontier[row] = entries;
    unknown |= source / kLanes >= search.vertex_rows;
  }
  return unknown ? kStatusBadArgument : 0;
}

void write_back(const Search& search, const State state, ResultPort& results0, ResultPort& results1,
                ResultPort& results2, ResultPort& results3) {
#pragma HLS inline off
  const uint32_t words = divided_up(search.vertex_rows, kStripes);
  const ResultWord nothing[kStripes] = {};
  on_stripes(Step::kRequest, words, nothing, results0, results1, results2, results3);
write_back_rows:
  for (uint32_t word = 0; word < words; ++word) {
#pragma HLS pipeline II = 1
    ResultWord rows[kStripes];
    for (uint32_t each = 0; each < kStripes * kLanes; ++each) {
#pragma HLS unroll
      const uint32_t stripe = each / kLanes;
      const uint32_t bank = each % kLanes;
      const uint32_t row = word * kStripes | stripe;
      const uint64_t stored = read_state(state, Part{bank, stripe, kStripes}, address_of(row, true).word);
      rows[stripe].lane[bank] = result_in(row < search.vertex_rows ? stored : kClearedWord, search.is_float);
    }
    on_stripes(Step::kWrite, words, rows, results0, results1, results2, results3);
  }
  on_stripes(Step::kResponse, words, nothing, results0, results1, results2, results3);
}

}  // namespace hopflow
