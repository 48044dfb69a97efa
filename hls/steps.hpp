// The sequential steps around the dataflow region. Only here may the distances be read outside loadRes.
#pragma once

#include "stages.hpp"

namespace hopflow {

// Marks every vertex unreached.
void clear(uint32_t vertex_count, Distances distances, Cache cache, ResultWord* results);

// Gives `count` sources distance zero, and puts them in the frontier to be queued. Returns a status.
uint32_t seed(const uint64_t* mailbox, uint32_t first, uint32_t count, uint32_t vertex_count, Distances distances,
              Frontier frontier);

// Copies the on-chip distances and predecessors to device memory.
void write_back(const Distances distances, Search search, ResultWord* results);

void empty_piles(PileCounts pushed, PileCounts popped);

// The first pile that holds an entry, or the far pile.
uint32_t next_pile(uint32_t occupied);

// The width of the next window's buckets, given the last one's. Moving the window means going over the whole far
// pile, so buckets grow while that `outweighs` all other pops, and shrink back to `delta` afterwards.
int32_t next_width(int32_t width, int32_t delta, bool outweighs, bool is_float);

// Starts the window of buckets at `least`.
void place_window(Cost least, int32_t width, bool is_float, PileBounds bounds);

// Which entries of the queue to take.
struct Pops {
  uint32_t pile;
  uint32_t first;
  uint32_t count;
  uint32_t pushed;  // on that pile so far
};

// Pops entries into the frontier, dropping those whose vertex has improved since.
void sift(Pops pops, PileShape shape, const QueueWord* queue, const OpenWords open_words, const ArcWord* arcs,
          const Distances distances, const ResultWord* results, Search search, Frontier frontier, FrontierSize& size);

}  // namespace hopflow
