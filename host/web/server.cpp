#include "mbrx/web/server.hpp"

#include <httplib.h>

#include "files.hpp"
#include "mbrx/base/text.hpp"
#include "mbrx/base/units.hpp"

namespace mbrx::web {
namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* loopback = "127.0.0.1";
constexpr std::size_t max_request_bytes = 64 << 10;
/// A browser keeps six connections open, and each holds a thread.
constexpr std::size_t http_threads = 32;

/// Why a request may come from a page that is not ours; empty if it cannot.
std::string_view suspicion(const Request& request) {
  // Any other name could be an attacker's, pointed at this machine. The port may be a tunnel's.
  const std::string host = lowered(request.get_header_value("Host"));
  if (!std::regex_match(host.substr(0, 64),
                        std::regex(R"((127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?)"))) {
    return "use the name 127.0.0.1 or localhost";
  }
  if (request.has_header("Origin") &&
      lowered(request.get_header_value("Origin")) != "http://" + host) {
    return "requests from other origins are refused";
  }
  const std::string site = request.get_header_value("Sec-Fetch-Site");
  if (request.path != "/" && !site.empty() && site != "same-origin" && site != "none") {
    return "requests from other sites are refused";
  }
  // No form can send this type, and no other origin's script without asking first.
  if (request.method == "POST" &&
      !request.get_header_value("Content-Type").starts_with("application/json")) {
    return "commands must be of the type application/json";
  }
  return {};
}

void send(Response& response, int status, const Json& json) {
  response.status = status;
  response.set_content(bench::dump(json), "application/json");
}

httplib::Server::Handler answering(std::function<Json(const Request&)> answer) {
  return [answer = std::move(answer)](const Request& request, Response& response) {
    try {
      send(response, 200, answer(request));
    } catch (const InputError& error) {
      send(response, 400, {{"error", error.what()}});
    } catch (const Json::exception& error) {
      send(response, 400, {{"error", error.what()}});
    } catch (const Error& error) {
      send(response, 503, {{"error", error.what()}});
    }
  };
}

double number_in(const std::string& text, const char* name) {
  const std::optional<double> value = parse_number(text);
  if (!value || *value < 0 || *value > 1e6) throw InputError("'{}' must be a number", name);
  return *value;
}

double parameter(const Request& request, const char* name) {
  return number_in(request.get_param_value(name), name);
}

void add_routes(httplib::Server& http, Live& live) {
  for (const PageFile& file : page_files()) {
    http.Get(replaced(file.path, ".", "\\."), [&file](const Request&, Response& response) {
      response.set_content(file.content.data(), file.content.size(), file.type);
    });
  }
  http.Get("/api/state", answering([&live](const Request&) {
             Json state = live.call("state", {});
             state["channels"] = live.history().readings();
             return state;
           }));
  http.Get("/api/traces", answering([&live](const Request& request) {
             std::vector<std::size_t> numbers;
             for (std::size_t i = 0; i < request.get_param_value_count("channel"); ++i) {
               numbers.push_back(static_cast<std::size_t>(
                   number_in(request.get_param_value("channel", i), "channel")));
             }
             return live.history().traces(numbers, request.get_param_value("quantity"),
                                          parameter(request, "seconds"));
           }));
  http.Get("/api/spectrum", answering([&live](const Request& request) {
             return live.history().spectrum(static_cast<std::size_t>(parameter(request, "channel")),
                                            static_cast<int>(parameter(request, "rate_hz")));
           }));
  http.Post(R"(/api/(\w{1,20}))", answering([&live](const Request& request) {
              const Json arguments = bench::parse_json(request.body);
              if (!arguments.is_object())
                throw InputError("a command's arguments are a JSON object");
              return live.call(request.matches[1], arguments);
            }));
}

}  // namespace

Server::Server(int port) : http_(std::make_unique<httplib::Server>()) {
  // The library's default would let a second program share the port, and get half the commands.
  http_->set_socket_options([](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  http_->set_tcp_nodelay(true);
  port_ = port == 0                             ? http_->bind_to_any_port(loopback)
          : http_->bind_to_port(loopback, port) ? port
                                                : -1;
  if (port_ < 0)
    throw InputError("cannot listen on port {}: {}; choose another with --port", port,
                     last_system_error());
}

void Server::serve(Live& live) {
  http_->new_task_queue = [] { return new httplib::ThreadPool(http_threads); };
  http_->set_payload_max_length(max_request_bytes);
  // A refused request's body is left unread, and must never be taken for a further request.
  http_->set_keep_alive_max_count(1);
  http_->set_keep_alive_timeout(2);
  http_->set_read_timeout(2);
  http_->set_write_timeout(2);
  http_->set_default_headers({{"Content-Security-Policy",
                               "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src "
                               "data:; frame-ancestors 'none'"},
                              {"X-Content-Type-Options", "nosniff"},
                              {"Cache-Control", "no-store"}});
  http_->set_pre_routing_handler([](const Request& request, Response& response) {
    const std::string_view reason = suspicion(request);
    if (reason.empty()) return httplib::Server::HandlerResponse::Unhandled;
    send(response, 403, {{"error", reason}});
    return httplib::Server::HandlerResponse::Handled;
  });
  add_routes(*http_, live);
  listener_ = std::thread([this] { http_->listen_after_bind(); });
  // Or a stop could come first, and be missed.
  while (!http_->is_running()) std::this_thread::yield();
}

Server::~Server() {
  http_->stop();
  if (listener_.joinable()) listener_.join();
}

}  // namespace mbrx::web
