// The part of XRT's C API that hopflow calls. Each call goes to one handler, which stand_in_card.py supplies.
// A negative answer is an errno.
#include <cerrno>
#include <cstdarg>
#include <cstddef>
#include <cstdint>

namespace {

using Handler = int64_t (*)(const char* function, const uint64_t* arguments, int count);
Handler handler;

template <typename... Arguments>
int64_t ask(const char* function, Arguments... arguments) {
  const uint64_t values[] = {uint64_t(arguments)...};
  const int64_t answer = handler(function, values, sizeof...(arguments));
  if (answer < 0) errno = int(-answer);
  return answer;
}

void* handle(int64_t answer) { return answer < 0 ? nullptr : reinterpret_cast<void*>(answer); }
int status(int64_t answer) { return answer < 0 ? -1 : int(answer); }

}  // namespace

extern "C" {
void set_handler(Handler chosen) { handler = chosen; }

void* xrtDeviceOpen(unsigned index) { return handle(ask(__func__, index)); }
int xrtDeviceClose(void* card) { return status(ask(__func__, card)); }
int xrtDeviceLoadXclbinFile(void* card, const char* path) { return status(ask(__func__, card, path)); }

void* xrtPLKernelOpen(void* card, const unsigned char* uuid, const char* name) {
  return handle(ask(__func__, card, uuid, name));
}
int xrtKernelClose(void* kernel) { return status(ask(__func__, kernel)); }
int xrtKernelArgGroupId(void* kernel, int index) { return status(ask(__func__, kernel, index)); }

void* xrtBOAlloc(void* card, size_t size, uint64_t flags, uint32_t group) {
  return handle(ask(__func__, card, size, flags, group));
}
int xrtBOFree(void* buffer) { return status(ask(__func__, buffer)); }
int xrtBOWrite(void* buffer, const void* from, size_t size, size_t offset) {
  return status(ask(__func__, buffer, from, size, offset));
}
void* xrtBOMap(void* buffer) { return handle(ask(__func__, buffer)); }
int xrtBOSync(void* buffer, unsigned direction, size_t size, size_t offset) {
  return status(ask(__func__, buffer, direction, size, offset));
}

void* xrtRunOpen(void* kernel) { return handle(ask(__func__, kernel)); }
int xrtRunClose(void* run) { return status(ask(__func__, run)); }
int xrtRunStart(void* run) { return status(ask(__func__, run)); }
unsigned xrtRunWaitFor(void* run, unsigned milliseconds) { return unsigned(ask(__func__, run, milliseconds)); }

// As in XRT, the kernel's metadata decides which type is taken from the list.
int xrtRunSetArg(void* run, int index, ...) {
  va_list rest;
  va_start(rest, index);
  const uint64_t value = ask("is_pointer", index) ? uint64_t(va_arg(rest, void*)) : va_arg(rest, uint32_t);
  va_end(rest);
  return status(ask(__func__, run, index, value));
}
}
