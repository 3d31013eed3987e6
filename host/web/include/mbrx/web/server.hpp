#pragma once

#include "mbrx/web/live.hpp"

namespace mbrx::web {

/// The live page and its interface, on the loopback address alone.
class Server {
 public:
  /// Takes the port, or any free one for 0. Throws InputError if it cannot.
  explicit Server(int port);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  /// Drops the clients, but waits for the commands under way, so close the Live first.
  ~Server();

  [[nodiscard]] int port() const;

  /// Answers from other threads from now on.
  void serve(Live& live);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace mbrx::web
