#include "server/planet/gas_giant/seeding.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <glm/common.hpp>
#include <vector>

#include "server/recipe/giant_palette.h"
#include "server/recipe/seeds.h"

namespace gasworks::gas_giant {
namespace {

// The broad character of a planet. The seed picks one and varies it.
struct Climate {
  double band_width;  // Degrees.
  double jet_speed;
  double equatorial_speed;
  double tone_range;  // Between belts and zones.
  double softness;    // Share of a band's width.
  double turbulence;
  double eddy_size;
  double gap_chance;
  double great_storm_chance;
  int storms;
};

constexpr std::array<Climate, 6> kClimates = {{
    {8, 50, 110, 0.75, 0.25, 0.85, 3.6, 0.03, 0.8, 260},    // Jovian.
    {6, 45, 260, 0.5, 0.5, 0.3, 3, 0, 0.25, 50},            // Serene, like Saturn.
    {19, 90, -220, 0.65, 0.55, 0.45, 7, 0, 0.8, 40},        // An ice giant.
    {13, 55, 60, 0.8, 0.25, 1.3, 6, 0.25, 0.6, 380},        // Stormy.
    {22, 110, 200, 0.95, 0.2, 1.35, 11, 0.1, 0.5, 70},      // A few great billowing belts.
    {4.5, 32, 80, 0.55, 0.35, 0.55, 2.6, 0.02, 0.45, 150},  // Finely striped.
}};

// A belt or a zone, with the wind at each edge.
struct Lane {
  double south;
  double north;
  double south_speed;
  double north_speed;
  bool zone;
  double tone;

  double Middle() const { return (south + north) / 2; }
  double Width() const { return north - south; }
};

class GiantBuilder {
 public:
  GiantBuilder(const SeededRandom& random, v1::GasGiant& giant)
      : random_(random),
        climate_(Varied(kClimates[random_["climate"].Integer(0, kClimates.size() - 1)])),
        palette_(GiantPalette::Generate(random_["palette"])),
        giant_(giant) {}

  void Build() {
    LayLanes();
    for (size_t i = 0; i < lanes_.size(); ++i)
      AddBands(lanes_[i], random_["bands"][static_cast<int64_t>(i)]);
    AddGreatStorms();
    AddChains();
    AddPopulation();
    SetPole(random_["north_pole"], *giant_.mutable_north_pole());
    SetPole(random_["south_pole"], *giant_.mutable_south_pole());
    SetAir();
  }

 private:
  Climate Varied(Climate climate) const {
    climate.band_width *= random_["band_width"].LogUniform(0.8, 1.3);
    climate.jet_speed *= random_["jet_speed"].LogUniform(0.75, 1.3);
    climate.turbulence *= random_["turbulence"].LogUniform(0.75, 1.25);
    climate.eddy_size *= random_["eddy_size"].LogUniform(0.8, 1.25);
    return climate;
  }

  // From the equator to each pole. Real giants are roughly symmetric, so the hemispheres share
  // their widths and tones to a degree that the seed chooses.
  void LayLanes() {
    const double asymmetry = random_["asymmetry"].Uniform(0.15, 0.9);
    const double half =
        std::min(climate_.band_width * random_["equator"].LogUniform(0.5, 1.5), 22.0);
    const bool bright_equator = random_["bright_equator"].Chance(0.7);
    const double brightness = random_["brightness"].Uniform(0.42, 0.62);
    const auto tone = [&](bool zone, double strength) {
      return brightness + (zone == bright_equator ? 0.5 : -0.5) * climate_.tone_range * strength;
    };
    const double equatorial = climate_.equatorial_speed;
    lanes_.push_back({-half, half, equatorial, equatorial, true, tone(true, 0.9)});
    for (const int side : {1, -1}) {
      double edge = half;
      double speed = equatorial;
      for (int i = 0; edge < 90; ++i) {
        const auto draw = [&](const char* name) {
          return std::lerp(random_[name][i].Uniform(), random_[name][i][side].Uniform(), asymmetry);
        };
        const bool zone = i % 2 == 1;
        double next = edge + climate_.band_width * std::exp2(3 * draw("width") - 1.4);
        next = next > 76 ? 90 : std::round(next * 10) / 10;
        // A zone is an anticyclone: its poleward edge blows east.
        const double next_speed =
            climate_.jet_speed * (0.4 + draw("jet")) * (zone ? 1 : -0.55) * (1 - next / 110);
        const double lane_tone =
            tone(zone, (0.1 + 1.2 * draw("tone")) * (1 - edge / 130)) + Swell(side * edge);
        lanes_.push_back(side > 0 ? Lane{edge, next, speed, next_speed, zone, lane_tone}
                                  : Lane{-next, -edge, next_speed, speed, zone, lane_tone});
        edge = next;
        speed = next_speed;
      }
    }
  }

  // A slow rise and fall of tone, which gathers the lanes into broad regions.
  double Swell(double latitude) const {
    const SeededRandom random = random_["swell"];
    return random["height"].Uniform(0.06, 0.26) *
           std::sin(latitude / random["length"].Uniform(9, 24) + random["phase"].Uniform(0, 7));
  }

  Oklab ColorAt(double latitude, double tone) const {
    const double onset = random_["polar_onset"].Uniform(30, 60);
    const double polar = 0.8 * glm::smoothstep(onset, onset + 30, std::abs(latitude));
    return glm::mix(palette_.Tone(tone), palette_.polar, static_cast<float>(polar));
  }

  // A wide lane is several bands in neighbouring shades.
  void AddBands(const Lane& lane, const SeededRandom& random) {
    if (std::abs(lane.Middle()) > 25 && random["gap"].Chance(climate_.gap_chance)) return;
    const int parts =
        std::clamp(static_cast<int>(lane.Width() / random["parts"].Uniform(3, 6)), 1, 6);
    const double turbulence =
        climate_.turbulence * (lane.zone ? 0.45 : 1) * random["turbulence"].LogUniform(0.55, 1.5) +
        (random["outbreak"].Chance(0.14) ? 0.7 : 0);
    for (int i = 0; i < parts; ++i) {
      const auto latitude = [&](double part) { return lane.south + lane.Width() * part / parts; };
      v1::Band& band = *giant_.add_bands();
      band.set_south(RoundTo3Digits(latitude(i)));
      band.set_north(RoundTo3Digits(latitude(i + 1)));
      band.set_speed(
          RoundTo3Digits(std::lerp(lane.south_speed, lane.north_speed, (i + 0.5) / parts)));
      band.set_shear(RoundTo3Digits((lane.north_speed - lane.south_speed) / parts));
      Oklab color = ColorAt(latitude(i + 0.5), lane.tone + random["shade"][i].Uniform(-0.13, 0.13));
      if (random["accent"][i].Chance(0.1)) color = glm::mix(color, palette_.accent, 0.5F);
      band.set_color(OklabToHex(color));
      band.set_turbulence(RoundTo3Digits(std::min(turbulence, 2.0)));
      band.set_contrast(RoundTo3Digits(random["contrast"].Uniform(0.7, 1.2)));
      band.set_softness(RoundTo3Digits(std::clamp(
          climate_.softness * lane.Width() * random["softness"].LogUniform(0.7, 2.2), 1.0, 10.0)));
    }
  }

  // A lane of one sort, away from the equator and below a latitude; any lane if there is none.
  const Lane& Pick(const SeededRandom& random, bool zone, double highest) const {
    std::vector<const Lane*> fitting;
    for (const Lane& lane : lanes_) {
      if (lane.zone == zone && lane.Middle() != 0 && std::abs(lane.Middle()) < highest)
        fitting.push_back(&lane);
    }
    if (fitting.empty()) return lanes_[1];
    return *fitting[random["lane"].Integer(0, static_cast<int>(fitting.size()) - 1)];
  }

  static void Shape(v1::Storm& storm, v1::Storm::Kind kind, double latitude, double radius,
                    double aspect) {
    storm.set_kind(kind);
    storm.set_latitude(RoundTo3Digits(latitude));
    storm.set_radius(RoundTo3Digits(radius));
    storm.set_aspect(RoundTo3Digits(aspect));
    storm.set_speed(RoundTo3Digits(std::min(25 + 20 * radius, 220.0)));
    if (kind == v1::Storm::OVAL || kind == v1::Storm::BARGE) return;
    storm.set_speed(RoundTo3Digits(kind == v1::Storm::CYCLONE ? 20 * radius : 15 + 4 * radius));
    storm.set_opacity(0);
    storm.set_ring(0);
  }

  void AddGreatStorms() {
    for (int i = 0; i < 3; ++i) {
      const SeededRandom random = random_["great_storms"][i];
      if (!random["exists"].Chance(i == 0 ? climate_.great_storm_chance : 0.35)) break;
      const Lane& lane = Pick(random, true, 45);
      const double radius = random["radius"].LogUniform(3.5, 9) * (i == 0 ? 1 : 0.55);
      v1::Storm& storm = *giant_.add_storms();
      Shape(storm, v1::Storm::OVAL, std::clamp(lane.Middle(), -45.0, 45.0), radius,
            random["aspect"].Uniform(1.4, 2.1));
      // The first is on the side that the camera starts from.
      storm.set_longitude(RoundTo3Digits(random["longitude"].Uniform(-35, 35) + 115 * i));
      const double opposite = lane.tone > 0.55 ? 0.1 : 0.95;
      storm.set_color(
          OklabToHex(random["accent"].Chance(0.65) ? palette_.accent : palette_.Tone(opposite)));
      storm.set_ring(RoundTo3Digits(random["ring"].Uniform(0.15, 0.6)));
      storm.set_drift(0.05);
      storm.set_wake(RoundTo3Digits(random["wake"].Uniform(0.4, 1.1)));
      storm.set_inflow(RoundTo3Digits(random["inflow"].Uniform(0.1, 0.4)));
      storm.set_outflow(RoundTo3Digits(random["outflow"].Uniform(0.15, 0.5)));
    }
  }

  void AddChains() {
    if (const SeededRandom random = random_["pearls"]; random["exists"].Chance(0.45)) {
      v1::Storm& storm = *giant_.add_storms();
      Shape(storm, v1::Storm::OVAL, Pick(random, true, 60).Middle(),
            random["radius"].Uniform(1.2, 2.4), 1.4);
      storm.set_color(OklabToHex(palette_.Tone(1)));
      storm.set_copies(random["copies"].Integer(5, 14));
    }
    if (const SeededRandom random = random_["festoons"];
        climate_.equatorial_speed > 0 && random["exists"].Chance(0.45)) {
      v1::Storm& storm = *giant_.add_storms();
      const double edge = random["north"].Chance(0.5) ? lanes_[0].north : lanes_[0].south;
      Shape(storm, v1::Storm::FESTOON, edge, std::clamp(0.65 * std::abs(edge), 2.5, 6.0), 2.2);
      storm.set_cloud(0.8);
      storm.set_copies(random["copies"].Integer(6, 12));
    }
  }

  void AddPopulation() {
    struct Sort {
      v1::Storm::Kind kind;
      double share;
      double radius;
      double aspect;
      double lifetime;
    };
    constexpr std::array<Sort, 6> kSorts = {{{v1::Storm::OVAL, 3, 0.9, 1.3, 5000},
                                             {v1::Storm::BARGE, 3, 0.7, 1.5, 2500},
                                             {v1::Storm::BARGE, 0.3, 1.2, 3, 8000},
                                             {v1::Storm::FILAMENTS, 2.5, 2.2, 2.2, 3000},
                                             {v1::Storm::PLUME, 1, 0.9, 2.2, 600},
                                             {v1::Storm::CYCLONE, 0.4, 2.2, 1.2, 4000}}};
    v1::Population& population = *giant_.mutable_population();
    population.set_count(
        std::min(static_cast<int>(climate_.storms * random_["count"].LogUniform(0.6, 1.3)), 500));
    const double scale = std::clamp(std::sqrt(climate_.eddy_size / 3.6), 0.85, 1.5);
    for (int i = 0; i < 3 * static_cast<int>(kSorts.size()); ++i) {
      const SeededRandom random = random_["families"][i];
      const Sort& sort = kSorts[i % kSorts.size()];
      const bool oval = sort.kind == v1::Storm::OVAL;
      // The first two of each sort roam the high latitudes; the third keeps to one lane.
      const int round = i / static_cast<int>(kSorts.size());
      const Lane& lane = Pick(random, oval, 45);
      const double latitude = round == 2 ? lane.Middle() : round == 0 ? 52 : -52;
      v1::Population::Family& family = *population.add_families();
      family.set_share(RoundTo3Digits(sort.share * random["share"].LogUniform(0.25, 2) *
                                      (round == 2 ? 0.5 : 1)));
      family.set_spread(round == 2 ? RoundTo3Digits(lane.Width() / 4) : 20);
      family.set_variety(0.65);
      v1::Storm& storm = *family.mutable_storm();
      Shape(storm, sort.kind, latitude, sort.radius * scale, sort.aspect);
      storm.set_lifetime(sort.lifetime);
      storm.set_cloud(0.75);
      storm.set_color(OklabToHex(oval ? glm::mix(ColorAt(latitude, 1), palette_.Tone(1), 0.5F)
                                      : ColorAt(latitude, 0) * 0.92F));
      if (sort.kind == v1::Storm::BARGE) storm.set_ring(0);
    }
  }

  void SetPole(const SeededRandom& random, v1::Pole& pole) const {
    const double kind = random["kind"].Uniform();
    const bool polygon = kind < 0.35;
    pole.set_kind(polygon ? v1::Pole::POLYGON : kind < 0.8 ? v1::Pole::CLUSTER : v1::Pole::PLAIN);
    pole.set_count(random["count"].Integer(5, 8));
    pole.set_radius(RoundTo3Digits(polygon ? random["radius"].Uniform(11, 19)
                                           : random["radius"].Uniform(8, 14)));
    pole.set_longitude(RoundTo3Digits(random["longitude"].Uniform(0, 72)));
    pole.set_storm_speed(polygon ? 40 : 80);
    pole.set_color(OklabToHex(glm::mix(palette_.polar, palette_.Tone(0), 0.3F) * 0.92F));
  }

  void SetAir() {
    giant_.mutable_jets()->set_between_color(OklabToHex(ColorAt(45, 0.4)));
    v1::Eddies& eddies = *giant_.mutable_eddies();
    eddies.set_size(RoundTo3Digits(climate_.eddy_size));
    eddies.set_speed(RoundTo3Digits(3.3 * climate_.eddy_size));
    eddies.set_deformation_radius(RoundTo3Digits(std::min(0.65 * climate_.eddy_size, 10.0)));
    eddies.set_beta(RoundTo3Digits(std::min(3.5 / climate_.eddy_size, 1.0)));
    eddies.set_patchiness(RoundTo3Digits(random_["patchiness"].Uniform(0.4, 0.85)));
    eddies.set_folding(RoundTo3Digits(random_["folding"].Uniform(0.4, 0.8)));

    v1::Clouds& clouds = *giant_.mutable_clouds();
    clouds.set_high_color(OklabToHex(glm::mix(palette_.Tone(1), Oklab(0.98, 0, 0), 0.35F)));
    clouds.set_deep_color(OklabToHex(glm::mix(palette_.Tone(0), palette_.polar, 0.4F) * 0.68F));
    clouds.set_haze_color(OklabToHex(palette_.polar));
    clouds.set_haze(RoundTo3Digits(random_["haze"].Uniform(0.15, 0.45)));
    clouds.set_shades(RoundTo3Digits(random_["shades"].Uniform(0.5, 1)));
    clouds.set_mottling(
        RoundTo3Digits(std::min(climate_.turbulence, 1.0) * random_["mottling"].Uniform(0.4, 1.2)));
    clouds.set_chevrons(RoundTo3Digits(random_["chevrons"].Uniform(0.3, 1.1)));
  }

  const SeededRandom random_;
  const Climate climate_;
  const GiantPalette palette_;
  v1::GasGiant& giant_;
  std::vector<Lane> lanes_;  // The equator's first.
};

}  // namespace

void SeedGiant(v1::Recipe& recipe) {
  GiantBuilder(SurfaceRandom(recipe)["gas-giant"], *recipe.mutable_gas_giant()).Build();
}

}  // namespace gasworks::gas_giant
