// Targets: the search stops when all of them are settled, and their results, or the path to one, go to the mailbox.
#include "steps.hpp"

namespace hopflow {
namespace {

constexpr uint32_t kMostUnanswered = 8;  // writes to the mailbox

uint64_t look_up_on_chip(uint32_t vertex, const State state) {
#pragma HLS inline
  uint64_t word = 0;
  for (uint32_t bank = 0; bank < kLanes; ++bank) {
#pragma HLS unroll
    if (vertex % kLanes == bank) word = read_state(state, whole_bank(bank), address_of(vertex / kLanes, true).word);
  }
  return word;
}

Result look_up_record(uint32_t vertex, const Result* records0, const Result* records1, const Result* records2,
                      const Result* records3) {
#pragma HLS inline off
  return read_record(vertex, records0, records1, records2, records3);
}

uint32_t read_target(Mailbox& mailbox, uint32_t word) {
#pragma HLS inline off
  mailbox.read_request(word, 1);
  const uint64_t target = mailbox.read();
  return target / kMostVertices == 0 ? uint32_t(target) : kNone;
}

// The vertex's near ties must have been popped too.
bool is_settled(Cost cost, uint32_t bucket, const Search& search, const Window& window) {
#pragma HLS inline
  const Sum latest = add_integers(cost, search.tie_margin);
  return (bucket == kBuckets) | (!latest.too_high & (place_of(latest.cost, window).bucket < bucket));
}

}  // namespace

uint32_t answer_targets(Targets& targets, uint32_t bucket, const Search& search, const Window& window,
                        const State state, const Result* records0, const Result* records1, const Result* records2,
                        const Result* records3, Mailbox& mailbox) {
#pragma HLS inline off
  uint32_t status = 0;
  uint8_t unanswered = 0;
answer:
  while (!targets.done) {
    const uint32_t word = targets.first_word + targets.answered;
    if (!targets.is_known) targets.vertex = read_target(mailbox, word);
    targets.is_known = true;
    if (targets.vertex / kLanes >= search.vertex_rows) {
      status = kStatusBadArgument;
      break;
    }
    Result result = result_in(look_up_on_chip(targets.vertex, state), search.is_float);
    if (!search.is_exact) result = look_up_record(targets.vertex, records0, records1, records2, records3);
    if (!is_settled(to_cost(result.distance, search.is_float), bucket, search, window)) break;

    mailbox.write_request(word, 1);
    mailbox.write(word_of(result.distance, result.predecessor));
    if (unanswered == kMostUnanswered) {
      mailbox.write_response();
    } else {
      ++unanswered;
    }
    ++targets.answered;
    targets.vertex = result.predecessor;
    targets.is_known = targets.traces;
    targets.done = (targets.answered == targets.count) | (targets.traces & (result.predecessor == kNone));
  }
  if (unanswered != 0) {
  await_answers:
    for (; unanswered != 0; --unanswered) mailbox.write_response();
  }
  return status;
}

}  // namespace hopflow
