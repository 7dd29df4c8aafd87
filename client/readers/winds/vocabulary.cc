#include "client/readers/winds/vocabulary.h"

#include <re2/re2.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"

namespace gasworks::winds {
namespace {

// The patterns below are RE2's, in any case, with three additions: '~' is any further letters, and
// '<' and '>' are the start and the end of a word. Scripts without spaces need neither.
std::string Expanded(absl::string_view pattern) {
  return "(?i)" + absl::StrReplaceAll(pattern, {{"~", "[a-zà-žа-я\\p{Mn}]*"},
                                                {"<", "(?:^|[^a-zà-žа-я\\p{Mn}])"},
                                                {">", "(?:$|[^a-zà-žа-я\\p{Mn}])"}});
}

constexpr std::pair<Term, const char*> kTerms[] = {
    {Term::kLatitude,
     "<((p?[gc]|x|mid)?lat(s|p?[gc]|deg|rad)?|~latitud~|~breite~|breedte~|bredde?(grad)?|"
     "szeroko~|šířka|szélesség|leveys~|enlem|lintang|широт~|phi)>|φ|緯度|纬度|위도|عرض|अक्षांश|"
     "πλάτος|רוחב|ละติจูด|vĩ độ"},
    {Term::kColatitude,
     "<([ck]o[- ]?lat~|kobreite|poldistanz|polar (angle|distance)|коширот~|"
     "(angle|degrees|measured) from (the )?(north |south )?pole)>|余緯|余纬"},
    // "Geographic" is left out, as in many languages it is part of the plain word for latitude.
    {Term::kPlanetographic,
     "<((plan[eé]to|jovi|zeno|krono)-?gr[aá](ph|f)i(c[ao]?|sch~|que)|geodetic|планетограф~|"
     "lat~ [(\\[]?graphic|graphic lat~|lat ?p?g|pg ?lat)>|^ *graphic>"},
    {Term::kPlanetocentric,
     "<((plan[eé]to|geo|jovi|zeno|krono)?-?[cz][eé]ntri(c[ao]?|sch~|que)|планетоцентр~|"
     "lat ?p?c|pc ?lat)>"},
    {Term::kDegrees, "<(deg|degr[eé]~|grad|grad[eo]s|gradi|graden|graus|град~)>|°|º"},
    {Term::kRadians, "<(rad|radian~|bogenmaß|рад|радиан~)($|[^a-zà-žа-я/])|弧度|ラジアン"},
    {Term::kSine, "<(sin|sine)>"},
    {Term::kSouthPositive,
     "(° ?|<deg~ )s(outh)?($|[^a-z/-])|[(\\[]s(outh)?[)\\]]|<south~ (is )?positive|"
     "<positive[ =:]+(is |to the |values are )?south|<(~latitude|angle|degrees|measured)[ (]+from "
     "(the )?south pole"},
    {Term::kUsualSigns,
     "<(west~|south~|[sw]) (is |are )?negativ|<positive[ =:]+(east|north)~ *($|[,.;)])|"
     "\\+ ?(east|north)~ *($|[,.;)])|(° ?|<deg~ )n(orth)?>"},
    {Term::kEquator, "^(eq\\.?|[eéä]quat(or|eur|ore)|ecuador|equador|экватор|赤道)$"},
    {Term::kZonal,
     "<(u|ux|ua|u ?(wind|wnd|vel~|bar|mean|avg|zon~|comp~|grd)|vx|zonal~|strefow~|east~|west~|"
     "зональн~)>|纬向|東西|東向|동서"},
    {Term::kWind,
     "<(~speeds?|wind|winds|wnd|w?spd|vel|veloci~|vitesse|vents?|vientos?|ventos?|"
     "~geschwindigkeit|~snelheid|~hastighe[dt]|vind|prędkość|wiatr~|rychlost|~nopeus|hız~|rüzgar|"
     "kecepatan|~sebesség|скорост~|швидк~|ветер|ветра)>|風|风|速|풍속|속도|سرع[ةت]|गति|"
     "<vitez[aă]>|ταχύτητα|άνεμο|מהירות|ความเร็ว|tốc độ"},
    {Term::kMean, "<(u?mean|u?avg|average|ubar|mittel~|moyenne|median?)>"},
    {Term::kBound, "<(min~|max~|lower|upper|low|high|start|end|width)>"},
    {Term::kWestPositive,
     "^[^a-z]*(westward|retrograde|easterly)( (wind|speed|velocity))*[^a-z]*($|[(\\[])|"
     "<(u|v|wind|speed|velocity) [(\\[]?westward|<west~ (is )?(positive|\\+)|"
     "<positive[ =:]+(is |to the |values are )?west"},
    {Term::kDirection,
     "<(w?dir|direc~|direzione|~richtung|heading|azimuth|sign|sens|sentido|richting|riktning|"
     "retning|"
     "kierunek|направлен~)>|風向|风向|^(e/w|w/e)$"},
    {Term::kOrigin, "(^|<(wind|dir~|blow~|coming))\\W*from\\W*$"},
    {Term::kUncertainty,
     "<([uv]?(err|sig|std)|errors?|erreur|errore?|erro|sigma|stdd?ev|sd|se|sem|dev|deviations?|"
     "desvia~|unc|uncert~|incert~|rmse?|~fehler|~abweichung|écart|d [uv]|dv|e u|delta|variance|"
     "precision|accuracy|ошибк~|погрешност~)>|^ "
     "*du>|±|\\+/-|(?:^|\\PL|[a-z])[σΔ](?:$|\\PL|[a-z])|誤差|误差|오차"},
    {Term::kOtherQuantity,
     "<(v "
     "?(wind|wnd|grd|comp~)|vy|va|p?lev(el)?|m[eé]ridi~|northward|southward|vertical|lon|long|"
     "longitud~|"
     "index|id|count|number|n ?(obs|pts|points|tiepoints)|time|date|year|pressure|temp~|"
     "shear|vorticity|меридион~)>|^ *(n|no|nr)\\.? *$"},
    {Term::kRate,
     "(°|<(deg|rad)~) ?(/|per )|<(beaufort|bft|mach)>|[(\\[](?-i:[\\p{Ll}\\p{Lo}])[\\pL\\pM]+ ?(/| "
     "per )|"
     "[(\\[]\\pL ?/ ?[\\pL\\pM]{2,}|[(\\[]\\pL+ \\pL+ ?\\^?-1|<[kcm]m ?/|"
     // Words in a script whose units are not all known.
     "[(\\[][\\p{Arabic}\\p{Hebrew}\\p{Thai}\\p{Devanagari}\\p{Bengali}\\p{Tamil}]"},
    {Term::kFactor, "^[^(\\[]*([*×]| x) ?10+ *($|[(\\[])"},
    {Term::kProse, "<(versus|vs|against|by|with|per|each|function of) (~ )?lat"},
    {Term::kTitleStart,
     "^(planeto~|geo~ic|zonal|meridional|~ward|mean|average|standard|std\\.?|number|of|in|±|\\+/"
     "-)$"},
    {Term::kTitleEnd, "^(of|in|per|du|de|del|zonale|[(\\[].*|±|\\+/-|s\\^?-1|h\\^?-1)$"},
};

struct UnitWord {
  const char* name;
  double size;  // In metres, seconds, or metres per second.
  const char* pattern;
};

constexpr UnitWord kLengths[] = {
    {"km", 1000,
     "km|(kil|chil|quil)[oóô]m~|км|километр~|χλμ|千米|公里|キロ(メートル)?|كم|[كک][يی]لومتر|किमी|"
     "กม\\.?"},
    {"dm", 0.1, "dm|d[eé]cim~"},
    {"cm", 0.01, "cm|[cz]ent[ií]m~|см|厘米"},
    {"mm", 0.001, "mm|mill?[ií]m~|мм"},
    {"ft", 0.3048, "ft|feet|foot|pieds|pies|pés|piedi|fuß|фут~"},
    {"yd", 0.9144, "yd|yards?"},
    {"nmi", 1852, "nmi?|nautical miles?"},
    {"mi", 1609.344, "mi|mill?es?|meilen|millas|milhas|miglia|мил[ьи]|英里|マイル"},
    {"m", 1, "m|m[eè]t(er|re|ro|ri)~|м|метр~|米|公尺|メートル|م|मी"},
};

constexpr UnitWord kTimes[] = {
    {"s", 1, "s|sn|se[ckg]|se[ckg][ou]n[dn]~|saniye|detik|с|сек~|秒|초|ث"},
    {"min", 60, "min|minut~|мин"},
    {"h", 3600,
     "h|hrs?|hours?|heure|h?[oó]ra|stunde|std|u|uur|godz~|hod~|t|tim~|sa|saat|jam|giờ|ч|час|год|"
     "ώρα|小?[時时]|시간?|س|ساع[ةت]|घंटा|ชม\\.?|tunnissa"},
    {"day", 86400, "d|day|jour|tag|día"},
};

// These win a tie, as "mph" could also be metres per hour.
constexpr UnitWord kSpeeds[] = {
    {"mph", 0.44704, "m\\.?p\\.?h"},
    {"km/h", 1 / 3.6,
     "k\\.?p\\.?h|~k(m|p|mp)h|stundenkilometer|chilometri orari|kilometriä tunnissa|קמ.?ש|"
     "[時时]速[ (]*(km|キロ|公里)"},
    {"ft/s", 0.3048, "fps"},
    {"ft/min", 0.3048 / 60, "fpm"},
    {"knots", 1852 / 3600.0,
     "knots?|kts?|kn|knoten|kno[pb](en)?|n(oe|œ)uds?|nudos|nodi|noduri|csomó|nós|solmua?|węz~|uz("
     "el|l~)|"
     "уз|в?узл~|ノット|节|節|노트|κόμβο[ιυς]+|عقدة"},
};

constexpr std::pair<char, const char*> kCompass[] = {
    {'N', "nh?|north(ern)?|n[oö]rd(en|lich)?|norte|noord|с\\.? ?ш\\.?|север|北緯?|北纬"},
    {'S', "sh?|south(ern)?|s[uü]d(en|lich)?|sur|sul|zuid|ю\\.? ?ш\\.?|юг|南緯?|南纬"},
    {'E', "e|east(wards?)?|westerly|prograde|ost(en|wärts)?|oost|est|l?este|восток|東|东"},
    {'W', "w|west(wards?|en|wärts)?|easterly|retrograde|ouest|oeste|ovest|запад|西"},
    {'O', "o"},
};

// "km/h", "kilometres an hour" and "km h-1". Only symbols may run together, as in "kmh": "miles"
// are not miles a second, and "mis" is a word.
std::string RatePattern(const UnitWord& length, const UnitWord& time) {
  constexpr char kPer[] = "( ?[/毎每] ?|p| (p[eao]r|pro|an?|al|i|na|в|بر) | (à |al)l')";
  constexpr char kInverse[] = " ?(\\^|\\*\\*)?[ (]?-1\\)?";
  const std::string symbols = length.name == absl::string_view("mi")
                                  ? ""
                                  : absl::StrCat("|", length.name, "[ .·⋅]?", time.name, "(r|ec)?");
  return absl::StrCat("(", length.pattern, ")(", kPer, "(", time.pattern, ")(", kInverse,
                      ")?|[ .·⋅*]*(", time.pattern, ")", kInverse, ")", symbols);
}

struct UnitPattern {
  UnitPattern(SpeedUnit unit, const std::string& pattern)
      : unit(std::move(unit)),
        whole(Expanded(pattern)),
        within(Expanded(absl::StrCat("<(", pattern, ")>"))) {}

  SpeedUnit unit;
  RE2 whole;
  RE2 within;
};

const std::deque<UnitPattern>& UnitPatterns() {
  static const std::deque<UnitPattern> kPatterns = [] {
    std::deque<UnitPattern> patterns;
    for (const UnitWord& speed : kSpeeds)
      patterns.emplace_back(SpeedUnit{speed.name, speed.size}, speed.pattern);
    for (const UnitWord& length : kLengths) {
      for (const UnitWord& time : kTimes) {
        patterns.emplace_back(
            SpeedUnit{absl::StrCat(length.name, "/", time.name), length.size / time.size},
            RatePattern(length, time));
      }
    }
    return patterns;
  }();
  return kPatterns;
}

// With blanks between the words of "snake_case" and "camelCase".
std::string Spaced(const std::string& text) {
  std::string spaced;
  for (const char c : PlainText(text)) {
    if (absl::ascii_isupper(c) && !spaced.empty() && absl::ascii_islower(spaced.back()))
      spaced += ' ';
    spaced += c == '_' ? ' ' : c;
  }
  return spaced;
}

}  // namespace

std::string PlainText(const std::string& text) {
  std::string plain = absl::StrReplaceAll(text, {{"\u2013", "-"},
                                                 {"\u2011", "-"},
                                                 {"\u2009", " "},
                                                 {"\u2019", "'"},
                                                 {"\u2032", "'"},
                                                 {"\u2033", "\""},
                                                 {"⁻¹", "^-1"},
                                                 {"⁻²", "^-2"},
                                                 {"⁻³", "^-3"},
                                                 {"㎞", "km"},
                                                 {"㎧", "m/s"},
                                                 {"$", ""},
                                                 {"{", " "},
                                                 {"\u2010", "-"},
                                                 {"\u2014", "-"},
                                                 {"\u2215", "/"},
                                                 {"}", ""},
                                                 {"\\,", " "},
                                                 {"\\mathrm", ""}});
  // Full-width forms, U+FF01 to U+FF5E.
  for (size_t at = 0; (at = plain.find('\xEF', at)) < plain.size() && at + 2 < plain.size(); ++at) {
    const int offset = (plain[at + 1] & 0x3F) << 6 | (plain[at + 2] & 0x3F);
    if (offset > 0xF00 && offset < 0xF5F)
      plain.replace(at, 3, 1, static_cast<char>(offset - 0xF00 + ' '));
  }
  return plain;
}

bool Mentions(const std::string& text, Term term) {
  static const std::map<Term, RE2> kPatterns = [] {
    std::map<Term, RE2> patterns;
    for (const auto& [key, pattern] : kTerms) patterns.try_emplace(key, Expanded(pattern));
    return patterns;
  }();
  return RE2::PartialMatch(Spaced(text), kPatterns.at(term));
}

Role RoleOf(std::string title) {
  // "Time-averaged wind at this latitude" is neither a time nor a latitude.
  static const RE2 kAside(
      R"((?i) (at|over|and|with|sem|±|\+/-) [^(\[]*|long.term|time.(averaged|mean))");
  RE2::GlobalReplace(&title, kAside, " ");
  // A component that is named for its coordinate or its compass points.
  static const RE2 kEastward(R"((?i)^(v_?(lon|phi|e)|e[-/]?w (wind|speed|velocity))\b)");
  static const RE2 kNorthward(R"((?i)^(v_?(lat|theta|n)|n[-/]?s (wind|speed|velocity))\b)");
  if (RE2::PartialMatch(title, kNorthward)) return Role::kOther;
  RE2::Replace(&title, kEastward, "zonal");
  // What is in brackets qualifies the title, as in "u (error 5%)", unless there is nothing else.
  const size_t bracket = title.find_first_of("([");
  for (const std::string& text : {title.substr(0, bracket), title}) {
    const auto has = [&](Term term) { return Mentions(text, term); };
    if (has(Term::kUncertainty)) return Role::kOther;
    if (has(Term::kLatitude) || has(Term::kColatitude)) return Role::kLatitude;
    if (has(Term::kOtherQuantity)) return Role::kOther;
    if (has(Term::kDirection) || has(Term::kOrigin)) return Role::kDirection;
    if (has(Term::kZonal)) return Role::kZonalWind;
    if (has(Term::kWind)) {
      if (Mentions(title, Term::kOtherQuantity)) return Role::kOther;
      return Mentions(title, Term::kZonal) ? Role::kZonalWind : Role::kWind;
    }
    if (has(Term::kPlanetographic) || has(Term::kPlanetocentric)) return Role::kLatitude;
  }
  return SpeedUnitIn(title) ? Role::kWind : Role::kUnknown;
}

std::optional<SpeedUnit> SpeedUnitIn(const std::string& text, bool prose) {
  static const RE2 kScale(
      R"((?i)(?:[(\[]|units of|units?[ :=]+)[ x×]*(10\^)?(-?\d[\d.,]*(?:e-?\d+)?) *$)");
  static const RE2 kBareScale(R"((?:^| )[x×]?(?:(10\^)(-?\d+)|(0[.,]0*1)) *$)");
  static const RE2 kQuantity(
      R"((?i)(?:\b(?:at|to|of|is|are|by|about|than|over) |[=~±<>] ?)-?[\d.,]+ *$)");
  static const RE2 kNumber(R"((?:^|[ :])[-+]?(?:\d{1,3}|\d+[.,]\d+) *$)");
  static const RE2 kFraction(R"((?i)\b(?:(tenth)|hundredth)s? of(?: an?)? *$)");
  const std::string spaced = Spaced(text);
  const SpeedUnit* unit = nullptr;
  re2::StringPiece longest;
  for (const UnitPattern& pattern : UnitPatterns()) {
    re2::StringPiece match;
    if (RE2::PartialMatch(spaced, pattern.within, &match) && match.size() > longest.size()) {
      unit = &pattern.unit;
      longest = match;
    }
  }
  if (unit == nullptr) return std::nullopt;

  const std::string before = spaced.substr(0, longest.data() - spaced.data());
  std::string power;
  std::string number;
  std::string fraction;
  if (std::string tenth; RE2::PartialMatch(before, kFraction, &tenth)) {
    number = tenth.empty() ? "0.01" : "0.1";
  } else if (!RE2::PartialMatch(before, kScale, &power, &number)) {
    if (RE2::PartialMatch(before, kQuantity) || (prose && RE2::PartialMatch(before, kNumber)))
      return std::nullopt;
    if (!RE2::PartialMatch(before, kBareScale, &power, &number, &fraction)) return *unit;
  }
  double scale = 0;
  if (!absl::SimpleAtod(absl::StrReplaceAll(number + fraction, {{",", "."}}), &scale))
    return std::nullopt;
  if (!power.empty()) scale = std::pow(10, scale);
  if (!std::isnormal(scale)) return std::nullopt;
  return SpeedUnit{absl::StrCat(scale, " ", unit->name), scale * unit->metres_per_second};
}

bool IsUnit(const std::string& text) {
  static const RE2 kAngle(Expanded("°|º|˚|deg\\.?|degr[eé]~|grad|grados|rad|radians?"));
  if (RE2::FullMatch(text, kAngle)) return true;
  const std::string plain = PlainText(text);
  return std::ranges::any_of(UnitPatterns(), [&](const UnitPattern& pattern) {
    return RE2::FullMatch(plain, pattern.whole);
  });
}

char CompassPoint(const std::string& text) {
  static const std::map<char, RE2> kPatterns = [] {
    std::map<char, RE2> patterns;
    for (const auto& [point, pattern] : kCompass) patterns.try_emplace(point, Expanded(pattern));
    return patterns;
  }();
  for (const auto& [point, pattern] : kPatterns) {
    if (RE2::FullMatch(text, pattern)) return point;
  }
  return 0;
}

}  // namespace gasworks::winds
