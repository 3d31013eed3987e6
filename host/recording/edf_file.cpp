#include <edflib.h>

#include <array>
#include <memory>

#include "mbrx/base/error.hpp"
#include "mbrx/base/text.hpp"
#include "mbrx/recording/edf.hpp"

namespace mbrx {
namespace {

double edf_seconds(long long time) { return static_cast<double>(time) / EDFLIB_TIME_DIMENSION; }

const char* edf_failure(int code) {
  switch (code) {
    case EDFLIB_FILE_CONTAINS_FORMAT_ERRORS:
      return "it is not EDF or BDF, or its header does not fit its length, as when a file is cut "
             "short";
    case EDFLIB_FILE_IS_DISCONTINUOUS:
      return "it is discontinuous (EDF+D); EDFbrowser can split it into continuous files";
    case EDFLIB_FILE_READ_ERROR:
      return "it is too short for EDF or BDF";
    case EDFLIB_FILE_ALREADY_OPENED:
      return "it is open already";
    default:
      return "EDFlib could not open it";
  }
}

}  // namespace

bool is_edf(const std::filesystem::path& path) {
  const std::string ending = lowered(path.extension().string());
  return ending == ".edf" || ending == ".bdf";
}

EdfFile::EdfFile(const std::filesystem::path& path) : path_(path.string()) {
  std::ignore = open_input(path);  // for the system's own words on what is wrong
  const auto header = std::make_unique<edf_hdr_struct>();
  if (edfopen_file_readonly(path_.c_str(), header.get(), EDFLIB_READ_ALL_ANNOTATIONS) != 0) {
    throw InputError("cannot read {}: {}", path_, edf_failure(header->filetype));
  }
  handle_ = header->handle;
  kind = std::array{"EDF", "EDF+", "BDF", "BDF+"}.at(header->filetype);
  start = fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}", header->startdate_year,
                      header->startdate_month, header->startdate_day, header->starttime_hour,
                      header->starttime_minute, header->starttime_second);
  start_fraction_s = edf_seconds(header->starttime_subsecond);
  duration_s = edf_seconds(header->file_duration);
  equipment = trimmed(header->equipment);
  remark = trimmed(header->recording_additional);

  for (const edf_param_struct& each : std::span(header->signalparam).first(header->edfsignals)) {
    signals.push_back({std::string(trimmed(each.label)), std::string(trimmed(each.physdimension)),
                       std::string(trimmed(each.transducer)),
                       each.smp_in_datarecord * static_cast<double>(EDFLIB_TIME_DIMENSION) /
                           static_cast<double>(header->datarecord_duration),
                       each.smp_in_file, each.smp_in_datarecord, each.phys_min, each.phys_max});
  }
  edf_annotation_struct each{};
  for (int n = 0; n < header->annotations_in_file && edf_get_annotation(handle_, n, &each) == 0;
       ++n) {
    annotations.push_back(
        {edf_seconds(each.onset), edf_seconds(std::max(0LL, each.duration_l)), each.annotation});
  }
}

EdfFile::~EdfFile() { edfclose_file(handle_); }

std::size_t EdfFile::read(std::size_t signal, std::span<double> values) {
  const int count = edfread_physical_samples(
      handle_, static_cast<int>(signal),
      static_cast<int>(std::min<std::size_t>(values.size(), INT32_MAX)), values.data());
  if (count < 0) throw InputError("cannot read signal {} of {}", signal + 1, path_);
  return static_cast<std::size_t>(count);
}

}  // namespace mbrx
