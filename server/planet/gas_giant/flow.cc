#include "server/planet/gas_giant/flow.h"

#include <algorithm>
#include <glm/trigonometric.hpp>

#include "server/planet/gas_giant/poles.h"
#include "server/planet/gas_giant/units.h"
#include "server/planet/quality.h"
#include "server/recipe/seeds.h"

namespace gasworks::gas_giant {
namespace {

// A loop has at most this many different winds, which is as many as any picture shows at once.
constexpr int kDistinctIntervals = 12;

int64_t WindsToKeep(const FlowOptions& options, Loop loop) {
  if (loop.steps == 0) return options.remembered_intervals;
  return std::clamp<int64_t>(loop.steps / kIntervalSteps, 1, kDistinctIntervals);
}

// The images are large, and the flow has no use for them.
v1::GasGiant WithoutImages(v1::GasGiant giant) {
  giant.mutable_clouds()->clear_source();
  return giant;
}

// Colours are a giant's only strings.
void ClearColors(google::protobuf::Message& message) {
  using Field = google::protobuf::FieldDescriptor;
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  std::vector<const Field*> fields;
  reflection.ListFields(message, &fields);
  for (const Field* field : fields) {
    if (field->type() == Field::TYPE_STRING) reflection.ClearField(&message, field);
    if (field->type() != Field::TYPE_MESSAGE) continue;
    if (!field->is_repeated()) ClearColors(*reflection.MutableMessage(&message, field));
    for (int i = 0; field->is_repeated() && i < reflection.FieldSize(message, field); ++i)
      ClearColors(*reflection.MutableRepeatedMessage(&message, field, i));
  }
}

// Equal for giants that differ only in what pigments and painters read.
std::string MotionOf(v1::GasGiant giant) {
  ClearColors(giant);
  v1::Clouds& clouds = *giant.mutable_clouds();
  clouds.clear_contrast();
  clouds.clear_delay();
  clouds.clear_detail();
  clouds.clear_haze();
  clouds.clear_haze_latitude();
  clouds.clear_memory();
  clouds.clear_shades();
  for (auto& band : *giant.mutable_bands()) band.clear_contrast();
  giant.clear_advected();
  giant.clear_decks();
  giant.clear_glow();
  giant.mutable_eddies()->set_maturity(giant.eddies().maturity());  // Older recipes leave it unset.
  return giant.SerializeAsString();
}

// Only a large, solid storm is an obstacle on the scale of the fluid's eddies.
bool StirsFluid(const Vortex& vortex) {
  return vortex.hold == 1 && vortex.half_height > glm::radians(2.0);
}

// Smaller storms fall between the fluid's texels.
bool SpinsFluid(const Vortex& vortex) { return vortex.half_height > glm::radians(1.0); }

}  // namespace

int FlowSide(const v1::Recipe& recipe) {
  constexpr int kLargest = 1280;  // A backtrace's intervals are one texture, of under 1 GiB.
  return std::min(GridSide(recipe, recipe.gas_giant().resolution()), kLargest);
}

bool SameMotion(const v1::Recipe& a, const v1::Recipe& b) {
  const auto motion = [](const v1::Recipe& recipe) {
    return std::tuple(MotionOf(WithoutImages(recipe.gas_giant())), SurfaceRandom(recipe).Uniform(),
                      CloudRandom(recipe).Uniform());
  };
  return motion(a) == motion(b);
}

Flow::Flow(const v1::Recipe& recipe, FlowOptions options, int side, gpu::Storage& storage,
           gpu::Commands& commands, Loop loop, int64_t first_looped_interval)
    : options_(std::move(options)),
      giant_(WithoutImages(recipe.gas_giant())),
      random_(SurfaceRandom(recipe)),
      cloud_random_(CloudRandom(recipe)),
      zones_(giant_),
      storms_(giant_, random_, zones_, options_.storms_keep_apart),
      side_(side),
      loop_(loop),
      first_looped_interval_(first_looped_interval),
      zone_winds_(storage.Declare(gpu::Table(gpu::Format::kRgba32F, kZoneTableSize))),
      eddy_winds_(WindsToKeep(options_, loop)) {
  for (auto& wind : eddy_winds_)
    wind = storage.Declare(gpu::Cube(gpu::Format::kRgba16F, Multigrid::UsableSide(side / 2)));
  eddy_paths_ = storage.Declare(gpu::Cube(gpu::Format::kRgba32F, EddyWind()->Side()));
  if (giant_.eddies().model() == v1::Eddies::FLUID)
    fluid_.emplace(EddyWind()->Side(), storage, commands);
  commands.Add(gpu::UploadOf(zone_winds_, zones_.WindTable()));
}

int64_t Flow::Phase(int64_t interval) const {
  return loop_.steps == 0 || interval < first_looped_interval_
             ? -1
             : (interval - first_looped_interval_) % (loop_.steps / kIntervalSteps);
}

const gpu::Texture* Flow::WindOf(int64_t interval) const {
  const int64_t count = std::ssize(eddy_winds_);
  const int64_t number = Loops() ? std::max<int64_t>(Phase(interval), 0) : interval;
  return eddy_winds_[(number % count + count) % count];
}

int64_t Flow::RepeatedInterval(int64_t interval) const {
  return Phase(interval) < 0 ? interval : first_looped_interval_ + Phase(interval);
}

glm::vec3 Flow::CloudOffset(const char* name, int64_t interval) const {
  return cloud_random_[name][RepeatedInterval(interval)].NoiseOffset();
}

glm::vec3 Flow::DriftingOffset(const char* name, double step, double cells_per_step) const {
  return Moment{step, loop_}.DriftingOffset(cloud_random_[name], cells_per_step);
}

bool Flow::Update(const v1::Recipe& recipe, int64_t step, gpu::Commands& commands) {
  const auto motion = [this] {
    return std::tuple(MotionOf(giant_), random_.Uniform(), cloud_random_.Uniform());
  };
  const auto before = motion();
  giant_ = WithoutImages(recipe.gas_giant());
  random_ = SurfaceRandom(recipe);
  cloud_random_ = CloudRandom(recipe);
  zones_ = Zones(giant_);
  Storms storms(giant_, random_, zones_, options_.storms_keep_apart);
  const bool moved = motion() != before;
  if (moved) {
    storms.ContinueFrom(storms_, Intervals(step));
  } else {
    storms.SetShifts(storms_.Shifts());
  }
  storms_ = std::move(storms);
  recent_storms_.clear();
  if (!moved) return false;
  commands.Add(gpu::UploadOf(zone_winds_, zones_.WindTable()));
  if (interval_) DrawEddyWind(commands);
  return true;
}

void Flow::BeginInterval(int64_t interval, gpu::Commands& commands) {
  const bool repeated =
      loop_.steps > 0 && interval - first_looped_interval_ >= std::ssize(eddy_winds_);
  if (fluid_ && interval_ && !repeated) {
    DrawPaths(fluid_->Displacement(), *interval_ * kIntervalSteps,
              static_cast<double>(interval * kIntervalSteps), false, commands);
  }
  const bool first = !std::exchange(interval_, interval);
  drawn_paths_.reset();
  if (repeated) return;
  if (fluid_) {
    fluid_->Advance(
        giant_.eddies(),
        {.activity = Activity(),
         .noise_offset = random_["forcing"][interval].NoiseOffset(),
         .storms = giant_.eddies().maturity() > 0
                       ? StormPatches(static_cast<double>(interval * kIntervalSteps), 0, SpinsFluid)
                       : std::vector<gpu::Patch>(),
         .first = first},
        commands);
  }
  DrawEddyWind(commands);
}

std::vector<glm::dvec2> Flow::StormPlaces(int64_t step) const {
  return storms_.ListedPlaces(Intervals(step));
}

PlanetState Flow::State() const {
  PlanetState state{storms_.Shifts(), {EddyWind()}};
  if (fluid_) state.textures.insert(state.textures.end(), {fluid_->Vorticity(), fluid_->Stream()});
  return state;
}

void Flow::Resume(int64_t interval, const std::vector<double>& numbers) {
  interval_ = interval;
  drawn_paths_.reset();
  storms_.SetShifts(numbers);
  recent_storms_.clear();
}

void Flow::CopyFrom(const Flow& other, gpu::Commands& commands) {
  interval_ = other.interval_;
  drawn_paths_.reset();
  recent_storms_ = other.recent_storms_;
  for (size_t i = 0; i < eddy_winds_.size(); ++i)
    commands.Add(gpu::Copy{other.eddy_winds_[i], eddy_winds_[i]});
  if (!fluid_ || !other.fluid_) return;
  commands.Add(gpu::Copy{other.fluid_->Vorticity(), fluid_->Vorticity()});
  commands.Add(gpu::Copy{other.fluid_->Stream(), fluid_->Stream()});
}

gpu::Uniforms Flow::Activity() const {
  constexpr double kPatchRenewal = 0.015;  // Noise cells per interval.
  const auto time = static_cast<double>(interval_.value_or(0));
  return {{"zoneWinds", zone_winds_},
          {"patchiness", giant_.eddies().patchiness()},
          {"patchOffset", random_["patches"].NoiseOffset(time * kPatchRenewal)}};
}

void Flow::DrawEddyWind(gpu::Commands& commands) {
  drawn_paths_.reset();
  const v1::Eddies& eddies = giant_.eddies();
  const std::map<std::string, int> defines = {{"KEEPS_VORTICITY", options_.keeps_vorticity}};
  if (fluid_) {
    commands.Add(gpu::Draw{{{"gas_giant/flow/fluid_eddies.frag"}, defines},
                           EddyWind(),
                           gpu::Merged({{"stream", fluid_->Stream()},
                                        {"vorticity", fluid_->Vorticity()},
                                        {"usualVorticity", UsualVorticity(eddies)}},
                                       Activity())});
  } else {
    const double lifetimes =
        static_cast<double>(interval_.value_or(0)) / Intervals(eddies.lifetime());
    commands.Add(
        gpu::Draw{{{"gas_giant/flow/curl_eddies.frag"}, defines},
                  EddyWind(),
                  gpu::Merged({{"eddySpeed", RadiansPerInterval(eddies.speed())},
                               {"eddyFrequency", NoiseFrequency(glm::radians(eddies.size()))},
                               {"eddyOffset", random_["eddies"].NoiseOffset(lifetimes / 2)}},
                              Activity())});
  }
  DrawPolygons(giant_, "gas_giant/flow/polygon.frag", EddyWind(), commands);
}

void Flow::DrawDisplacement(const gpu::Texture* target, int64_t from, double to,
                            gpu::Commands& commands) {
  DrawPaths(target, from, to, true, commands);
}

// The fluid's grid is too coarse for folding and has no use for cloud, so it is not `fine`.
void Flow::DrawPaths(const gpu::Texture* target, int64_t from, double to, bool fine,
                     gpu::Commands& commands) {
  const v1::Clouds& clouds = giant_.clouds();
  const int64_t interval = IntervalAfter(from);
  const double steps = to - static_cast<double>(from);
  // A coarse map makes do with a part of the whole interval's paths.
  const double path_steps = target->Side() < side_ ? kIntervalSteps : steps;
  if (const std::pair wanted(interval, path_steps); std::exchange(drawn_paths_, wanted) != wanted) {
    commands.Add(gpu::Draw{{{"gas_giant/flow/eddy_paths.frag"}},
                           eddy_paths_,
                           {{"eddyWind", WindOf(interval)}, {"duration", Intervals(path_steps)}},
                           4});
  }
  // A short loop raises the same cloud again and again, which would pile up.
  const double thinning =
      loop_.steps == 0 ? 1 : std::min(std::cbrt(Intervals(loop_.steps) / kDistinctIntervals), 1.0);
  const double elapsed = Intervals(from - interval * kIntervalSteps);
  const auto shader = [&](const char* file) {
    return gpu::Shader{
        fine ? std::vector<std::string>{options_.cloud_source, file}
             : std::vector<std::string>{file},
        {{"FINE", fine}, {"FOLDS", fine && options_.folds}, {"MID_INTERVAL", elapsed > 0}}};
  };
  const gpu::Uniforms uniforms = {
      {"zoneWinds", zone_winds_},
      {"eddyPaths", eddy_paths_},
      {"pathShare", steps / path_steps},
      {"duration", Intervals(steps)},
      {"elapsed", elapsed},
      {"folding", giant_.eddies().folding()},
      {"intervalOffset", CloudOffset("sources", interval)},
      {"cloudTexture", clouds.texture() * thinning},
      {"mottling", clouds.mottling() * thinning},
      {"chevrons", clouds.chevrons() * thinning},
  };
  commands.Add(
      gpu::Draw{shader("gas_giant/flow/displacement.frag"), target, uniforms, fine ? 8 : 3});
  commands.Add(gpu::DrawPatches{shader("gas_giant/flow/storm_displacement.frag"), target, uniforms,
                                StormPatches(to, steps, fine ? nullptr : StirsFluid),
                                fine ? 8 : 1});
}

// The fluid, the maps and the pigments all ask for the same few times.
const std::vector<Vortex>& Flow::StormsAt(double time) const {
  if (const auto known = recent_storms_.find(time); known != recent_storms_.end())
    return known->second;
  // Moments within an interval are seldom asked for again once a later one has been.
  std::erase_if(recent_storms_, [&](const auto& one) {
    return one.first < time - kDistinctIntervals ||
           (one.first < time && one.first != std::floor(one.first));
  });
  return recent_storms_[time] =
             Loops() ? storms_.InLoop(time, Intervals(loop_.start), Intervals(loop_.steps))
                     : storms_.At(time);
}

std::vector<gpu::Patch> Flow::StormPatches(double step, double steps_back,
                                           bool (*wanted)(const Vortex&)) const {
  // Shapes are those at the start, so that they hold still while an interval grows.
  const double start = Intervals(step - steps_back);
  std::vector<gpu::Patch> patches;
  for (Vortex vortex : StormsAt(start)) {
    vortex.longitude += vortex.drift * Intervals(steps_back);
    if (vortex.presence == 0 || (wanted != nullptr && !wanted(vortex))) continue;
    patches.push_back(PatchOf(vortex, zones_, Intervals(steps_back)));
  }
  return patches;
}

}  // namespace gasworks::gas_giant
