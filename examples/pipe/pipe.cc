// Carries standard input to another process's standard output. Start the two in
// either order:
//
//   pipe send /demo < file        pipe receive /demo > copy

#include <unistd.h>

#include <iostream>
#include <string_view>

#include "acqrel/queue/byte_stream.h"
#include "acqrel/queue/shared.h"

using Stream = acqrel::Shared<acqrel::ByteStream<>>;

int complain(const auto& cause) {
  std::cerr << "pipe: " << cause << '\n';
  return 1;
}

int send(const Stream& stream) {
  auto out = stream.producer();
  if (!out) return complain(out.error());
  for (;;) {
    const auto room = out->reserve(1 << 16);
    if (!room) return complain(room.error());
    const ssize_t count = read(STDIN_FILENO, room->data(), room->size());
    if (count < 0) return complain("cannot read standard input");
    if (count == 0) break;
    if (const auto sent = out->commit(static_cast<std::size_t>(count)); !sent)
      return complain(sent.error());
  }
  stream.close();
  return 0;
}

int receive(const Stream& stream) {
  auto in = stream.consumer();
  if (!in) return complain(in.error());
  for (;;) {
    const auto bytes = in->peek();
    if (bytes == acqrel::Status::closed) break;
    if (!bytes) return complain(bytes.error());
    const ssize_t count = write(STDOUT_FILENO, bytes->data(), bytes->size());
    if (count < 0) return complain("cannot write standard output");
    in->release(static_cast<std::size_t>(count));
  }
  Stream::remove(stream.name());
  return 0;
}

int main(int argc, char** argv) {
  const std::string_view role = argc == 3 ? argv[1] : "";
  if (role != "send" && role != "receive")
    return complain("usage: pipe send|receive /NAME");
  const auto stream = Stream::open_or_create(argv[2], 1 << 20);
  if (!stream) return complain(stream.error());
  return role == "send" ? send(*stream) : receive(*stream);
}
