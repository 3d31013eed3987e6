#pragma once

#include <thread>

#include "mbrx/web/live.hpp"

namespace httplib {
class Server;
}

namespace mbrx::web {

/// The live page and its interface, on the loopback address alone.
class Server {
 public:
  /// Takes the port, or any free one for 0. Throws InputError if it cannot.
  explicit Server(int port);
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;
  /// Waits for the requests under way, so close the Live first.
  ~Server();

  [[nodiscard]] int port() const { return port_; }

  /// Answers from other threads from now on.
  void serve(Live& live);

 private:
  std::unique_ptr<httplib::Server> http_;
  int port_;
  std::thread listener_;
};

}  // namespace mbrx::web
