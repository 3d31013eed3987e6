#pragma once

#include <httplib.h>

#include <list>
#include <mutex>
#include <thread>

namespace mbrx::web {

/// Takes the place of the library's pool of threads, which a few slow clients can use up. Each
/// connection has a thread, a deadline and a limit on its bytes, and serves one request. When there
/// are too many the oldest is dropped, so a new request never waits for another client.
class Connections {
 public:
  using Handler = std::function<void(httplib::Stream&)>;

  /// Listens on the loopback address, at any free port for 0. Throws InputError if it cannot.
  explicit Connections(int port);
  Connections(const Connections&) = delete;
  Connections& operator=(const Connections&) = delete;
  /// Drops every client, and waits for the handlers.
  ~Connections();

  [[nodiscard]] int port() const { return port_; }

  void accept(Handler handler);

 private:
  struct Client {
    int socket;
    bool dropped = false;
    bool served = false;
    std::thread thread;
  };

  void admit(int socket);
  void serve(Client& client);

  int listener_;
  int port_;
  Handler handler_;
  std::mutex mutex_;
  std::list<Client> clients_;  // oldest first
  std::jthread acceptor_;
};

}  // namespace mbrx::web
