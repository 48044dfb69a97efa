// Python's face of the host's work for the kernel; _hopflow_engine.pyi describes it.
#include <nanobind/stl/vector.h>

#include <deque>

#include "fpga/log.hpp"
#include "graph/bound_graph.hpp"

namespace hopflow {
namespace {

using Words = Borrowed<std::uint64_t>;

class BoundPlacement {
 public:
  BoundPlacement(const BoundGraph& bound, int lanes, int stripes, bool may_split)
      : placement(interruptibly([&](Watch& watch) {
          require(lanes > 0 && kMostLanes % lanes == 0, "the lanes must be 1, 2, 4 or 8");
          require(stripes > 0 && stripes <= std::min(lanes, kMostStripes) && lanes % stripes == 0,
                  "the stripes must be 1, 2 or 4, and no more than the lanes");
          require(stripes > 1 || !may_split, "a split list needs two stripes");
          return Placement(bound.graph, lanes, stripes, may_split, watch);
        })) {}

  const Placement placement;

  nb::object slots() const {
    const Vertex* const first = placement.slot_of.data();
    return to_numpy(std::vector<Vertex>(first, first + placement.graph.vertex_count));
  }

  void pack(bool is_float, int shift, double factor, Numpy<std::uint64_t, 2> stripes) const {
    require(stripes.size() == placement.place_count(), "the stripes have the wrong size");
    interruptibly([&](Watch& watch) { placement.pack({is_float, shift, factor}, stripes.data(), watch); });
  }

  nb::tuple decode_results(bool is_float, int shift, double factor, const nb::list& stripes, std::uint32_t rows) const {
    require(stripes.size() == std::size_t(placement.stripes), "the number of stripes is wrong");
    require(rows >= placement.connected_rows && rows <= placement.rows, "the rows are out of range");
    std::vector<const std::uint64_t*> words;
    std::deque<Words> borrowed;
    for (const nb::handle each : stripes) {
      const Words& stripe = borrowed.emplace_back(each);
      require(stripe.size() / placement.lanes * placement.stripes >= rows, "a stripe is too short");
      words.push_back(stripe.data());
    }
    const std::size_t count = placement.graph.vertex_count;
    Array<double> distances(count);
    Array<Vertex> parents(count);
    {
      const nb::gil_scoped_release released;
      results_.read({is_float, shift, factor}, words.data(), rows, distances.data(), parents.data());
    }
    return nb::make_tuple(to_numpy(std::move(distances), count), to_numpy(std::move(parents), count));
  }

  std::vector<Arc> decode_trace(std::uint32_t slot, nb::handle trace) const {
    const Words answers(trace);
    return hopflow::decode_trace(placement, slot, answers.data(), answers.size());
  }

  nb::tuple decode_log(bool is_float, int shift, double factor, nb::handle first_half, nb::handle second_half,
                       std::int32_t margin, double cutoff) {
    const Words keys(first_half);
    const Borrowed<std::uint32_t> predecessors(second_half);
    require(keys.size() == predecessors.size(), "the arrays differ in length");
    const Log log{keys.data(), predecessors.data(), keys.size()};
    const NumberFormat format{is_float, shift, factor};
    Reached reached;
    interruptibly([&](Watch& watch) {
      if (margin) gathered_([&] { exact_arcs_ = ExactArcs(placement, watch); });
      readers_.lend(placement.slot_count(), [&](LogReader& reader) {
        reached = margin ? reader.sum(placement, exact_arcs_.tables(), format, log, margin, cutoff, watch)
                         : reader.read(placement, format, log);
      });
    });
    return nb::make_tuple(reached.is_dense ? nb::none() : to_numpy(std::move(reached.vertices)),
                          to_numpy(std::move(reached.distances), reached.count),
                          to_numpy(std::move(reached.parents), reached.count), reached.repairs, reached.is_proven);
  }

 private:
  const ResultReader results_{placement};
  Once gathered_;
  ExactArcs exact_arcs_;
  Pool<LogReader> readers_;
};

}  // namespace

void bind_fpga(nb::module_& module) {
  nb::exception<BadResult>(module, "BadResult");
  nb::class_<BoundPlacement>(module, "Placement")
      .def(nb::init<const BoundGraph&, int, int, bool>(), nb::keep_alive<1, 2>())
      .def_prop_ro("rows", [](const BoundPlacement& self) { return self.placement.rows; })
      .def_prop_ro("connected_rows", [](const BoundPlacement& self) { return self.placement.connected_rows; })
      .def_prop_ro("stripe_words", [](const BoundPlacement& self) { return self.placement.stripe_words; })
      .def("slots", &BoundPlacement::slots)
      .def("pack", &BoundPlacement::pack)
      .def("decode_results", &BoundPlacement::decode_results)
      .def("decode_trace", &BoundPlacement::decode_trace)
      .def("decode_log", &BoundPlacement::decode_log);
}

}  // namespace hopflow
