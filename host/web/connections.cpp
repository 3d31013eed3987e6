#include "connections.hpp"

#include <poll.h>

#include "mbrx/base/error.hpp"
#include "mbrx/base/text.hpp"

namespace mbrx::web {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t max_clients = 200;
constexpr std::size_t max_bytes_received = 256 << 10;  // with headers and any chunks' framing
constexpr auto time_to_transfer = 5s;                  // for the request, and again for the answer
constexpr auto time_to_linger = 500ms;

// The library's virtual functions differ between its versions, so none is marked as an override.
// NOLINTBEGIN(modernize-use-override)
class ClientStream final : public httplib::Stream {
 public:
  explicit ClientStream(int socket) : socket_(socket) {}

  ssize_t read(char* bytes, std::size_t size) {
    if (received_ >= max_bytes_received || !ready(POLLIN)) return -1;
    const ssize_t count = recv(socket_, bytes, size, MSG_DONTWAIT);
    received_ += std::max<ssize_t>(count, 0);
    return count;
  }

  ssize_t write(const char* bytes, std::size_t size) {
    if (!std::exchange(answering_, true)) deadline_ = Clock::now() + time_to_transfer;
    for (std::size_t sent = 0; sent < size;) {
      const ssize_t count =
          ready(POLLOUT) ? send(socket_, bytes + sent, size - sent, MSG_DONTWAIT | MSG_NOSIGNAL)
                         : -1;
      if (count < 0) return -1;
      sent += count;
    }
    return static_cast<ssize_t>(size);
  }

  /// Closing with part of a refused request unread would reset the connection, and lose the answer.
  void linger() {
    shutdown(socket_, SHUT_WR);
    deadline_ = Clock::now() + time_to_linger;
    std::vector<char> unread(1 << 16);
    while (ready(POLLIN) && recv(socket_, unread.data(), unread.size(), MSG_DONTWAIT) > 0) continue;
  }

  [[nodiscard]] socket_t socket() const { return socket_; }
  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const {}
  // read() and write() do the waiting.
  [[nodiscard]] bool is_readable() const { return true; }
  [[nodiscard]] bool is_writable() const { return true; }
  [[nodiscard]] bool wait_readable() const { return true; }
  [[nodiscard]] bool wait_writable() const { return true; }
  [[nodiscard]] time_t duration() const { return 0; }

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] bool ready(short event) const {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline_ - Clock::now());
    pollfd request{socket_, event};
    return left > 0ms && poll(&request, 1, static_cast<int>(left.count())) == 1;
  }

  int socket_;
  Clock::time_point deadline_ = Clock::now() + time_to_transfer;
  std::size_t received_ = 0;
  bool answering_ = false;
};
// NOLINTEND(modernize-use-override)

void enable(int socket, int level, int option) {
  const int yes = 1;
  setsockopt(socket, level, option, &yes, sizeof yes);
}

}  // namespace

Connections::Connections(int port) : listener_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  enable(listener_, SOL_SOCKET, SO_REUSEADDR);
  enable(listener_, IPPROTO_TCP, TCP_NODELAY);
  sockaddr_in address{AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}};
  auto* any_address = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  if (bind(listener_, any_address, size) != 0 || listen(listener_, SOMAXCONN) != 0 ||
      getsockname(listener_, any_address, &size) != 0) {
    const std::string cause = last_system_error();
    close(listener_);
    throw InputError("cannot listen on port {}: {}; choose another with --port", port, cause);
  }
  port_ = ntohs(address.sin_port);
}

void Connections::accept(Handler handler) {
  handler_ = std::move(handler);
  acceptor_ = std::jthread([this](const std::stop_token& ending) {
    while (!ending.stop_requested()) {
      const int socket = accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC);
      socket >= 0 ? admit(socket) : std::this_thread::sleep_for(1ms);
    }
  });
}

void Connections::admit(int socket) {
  const std::scoped_lock lock(mutex_);
  clients_.remove_if([](Client& client) {
    if (client.served) client.thread.join();
    return client.served;
  });
  const auto is_kept = [](const Client& client) { return !client.dropped; };
  if (std::count_if(clients_.begin(), clients_.end(), is_kept) >= std::ptrdiff_t{max_clients}) {
    Client& oldest = *std::find_if(clients_.begin(), clients_.end(), is_kept);
    shutdown(oldest.socket, SHUT_RDWR);
    oldest.dropped = true;
  }
  Client& client = clients_.emplace_back(Client{socket});
  try {
    client.thread = std::thread([this, &client] { serve(client); });
  } catch (const std::system_error&) {  // the system has no more threads, until a deadline passes
    close(socket);
    clients_.pop_back();
  }
}

void Connections::serve(Client& client) {
  ClientStream stream(client.socket);
  handler_(stream);
  stream.linger();
  const std::scoped_lock lock(mutex_);
  close(client.socket);
  client.served = true;
}

Connections::~Connections() {
  acceptor_.request_stop();
  shutdown(listener_, SHUT_RDWR);
  if (acceptor_.joinable()) acceptor_.join();
  close(listener_);
  {
    const std::scoped_lock lock(mutex_);
    for (const Client& client : clients_) {
      if (!client.served) shutdown(client.socket, SHUT_RDWR);
    }
  }
  for (Client& client : clients_) client.thread.join();
}

}  // namespace mbrx::web
