// cocotb's own main loop, with two additions. The clock is driven from here, which spares Verilator's event scheduler.
// And since that loop polls every signal that Python watches, several times a clock edge, the model runs ahead
// without it while the harness says that Python has nothing to see.
#include "Vtop.h"
#include "svdpi.h"

struct ClockedTop : Vtop {
  using Vtop::Vtop;
  bool eventsPending() { return true; }
  uint64_t nextTimeSlot();
  void eval_step();
};

#define Vtop ClockedTop
#include "verilator.cpp"  // from the cocotb package
#undef Vtop

static bool sprinting = false;

extern "C" void set_sprinting(svBit allowed) { sprinting = allowed && !VM_TRACE; }

void ClockedTop::eval_step() {
  clk = main_time % 2;
  Vtop::eval_step();
}

uint64_t ClockedTop::nextTimeSlot() {
  const uint64_t deadline = VerilatedVpi::cbNextDeadline();
  while (sprinting && main_time + 1 < deadline && !Verilated::gotFinish()) {
    ++main_time;
    eval_step();
  }
  return main_time + 1;
}
