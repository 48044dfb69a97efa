// QueCtrl's stale check. The distances have one owner inside a dataflow region, so it is a region of its own.
#include "steps.hpp"

namespace hopflow {
namespace {

struct EntryBatch {
  Dealt<QueueEntry> entries;
  bool end;
};

// At most one entry from each bank: still the best on chip, or for a vertex off chip.
struct Survivors {
  QueueEntry bank[kLanes];
  bool valid[kLanes];
  bool end;
};

void fetch_entries(Pops pops, PileShape shape, const QueueWord* queue, const OpenWords open_words,
                   hls::stream<EntryBatch>& batches) {
  const QueueWord open = open_word(open_words, pops.pile);
  const uint32_t last = pops.first + pops.count - 1;
  const uint32_t last_word = (pops.first % kLanes + pops.count - 1) / kLanes;
pop_words:
  for (uint32_t i = 0; i <= last_word; ++i) {
#pragma HLS pipeline II = 1
    const uint32_t position = pops.first + i * kLanes;
    QueueWord word = open;
    if (position / kLanes != pops.pushed / kLanes) word = queue[word_of(shape, pops.pile, position)];
    batches.write(EntryBatch{deal(word.lane, i == 0 ? pops.first : 0, i == last_word ? last : kLanes - 1), false});
  }
  batches.write(EntryBatch{{}, true});
}

void drop_stale(hls::stream<EntryBatch>& batches, const Distances distances, hls::stream<Survivors>& survivors) {
  EntryBatch batch = {};
  uint8_t turn = 0;
  bool within_batch = false;
check_on_chip:
  while (true) {
#pragma HLS pipeline II = 1
    if (!within_batch) {
      batch = batches.read();
      if (batch.end) break;
      turn = 1;
    }
    Survivors passed = {};
    for (uint32_t bank = 0; bank < kLanes; ++bank) {
#pragma HLS unroll
      const Offer<QueueEntry> offer = offer_for(bank, batch.entries, turn);
      const bool is_best = distances[bank][bank_row(offer.record.id)].distance == offer.record.cost;
      passed.bank[bank] = offer.record;
      passed.valid[bank] = offer.valid & (is_best | !is_on_chip(offer.record.id));
    }
    if (any(passed.valid)) survivors.write(passed);

    turn = uint8_t(turn << 1);
    within_batch = (batch.entries.all_turns & turn) != 0;
  }
  survivors.write(Survivors{{}, {}, true});
}

Label label_of(QueueEntry entry, const ArcWord* arcs) {
  Label label = {entry.id, entry.cost, kNoArc, false, false};
  if (entry.id & kIdIsArc) {
    label.arc = entry.id & ~kIdIsArc;
    const ArcWord word = arcs[label.arc / kLanes];
    label.vertex = pick(word.lane, label.arc % kLanes).head;
  }
  return label;
}

void gather(hls::stream<Survivors>& survivors, Pops pops, const ArcWord* arcs, const ResultWord* results, Search search,
            Frontier frontier, FrontierSize& gathered) {
  const bool is_far = pops.pile == kFarPile;
  Survivors batch = {};
  bool within_batch = false;
  FrontierSize size = {};
check_off_chip:
  while (true) {
#pragma HLS pipeline II = 1
    if (!within_batch) {
      batch = survivors.read();
      if (batch.end) break;
    }
    Label label = label_of(pick(batch.bank, take_first(batch.valid)), arcs);
    within_batch = any(batch.valid);

    bool is_best = true;
    if (!is_on_chip(label.vertex)) {
      const ResultWord word = results[label.vertex / kLanes];
      const Result stored = pick(word.lane, label.vertex % kLanes);
      const Cost stored_cost = to_cost(stored.distance, search.is_float);
      is_best = (stored_cost == label.cost) & (stored.arc == label.arc);
      label.unsaved = label.cost < stored_cost;  // a dearer write overtook this one
    }

    // The far pile's entries belong to the buckets of the window that has just been placed.
    const bool expand = is_best & !is_far;
    const bool requeue = label.unsaved | (is_best & is_far);
    if (expand | requeue) frontier[expand ? size.to_expand : kFrontierEntries - 1 - size.to_queue] = label;
    size.to_expand += expand;
    size.to_queue += requeue;
  }
  gathered = size;
}

}  // namespace

void sift(Pops pops, PileShape shape, const QueueWord* queue, const OpenWords open_words, const ArcWord* arcs,
          const Distances distances, const ResultWord* results, Search search, Frontier frontier, FrontierSize& size) {
#pragma HLS dataflow
  hls::stream<EntryBatch> entries("entries");
  hls::stream<Survivors> survivors("survivors");
#pragma HLS stream variable = entries depth = 4
#pragma HLS stream variable = survivors depth = 16

  fetch_entries(pops, shape, queue, open_words, entries);
  drop_stale(entries, distances, survivors);
  gather(survivors, pops, arcs, results, search, frontier, size);
}

}  // namespace hopflow
