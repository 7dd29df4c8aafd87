#include "client/readers/winds/wind_table.h"

#include "tests/support/testing.h"

namespace gasworks {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

void ExpectUsualWinds(const std::string& text, const WindTableOptions& options = {}) {
  const std::vector<WindSample> wanted = {{-30.5, 120.25}, {0, -8}, {45, 36}};
  const absl::StatusOr<WindTable> table = ReadWindTable("winds", text, options);
  ASSERT_TRUE(table.ok()) << text << "\n" << table.status();
  ASSERT_EQ(table->samples.size(), wanted.size()) << text << "\n" << table->reading;
  for (size_t i = 0; i < wanted.size(); ++i) {
    EXPECT_NEAR(table->samples[i].latitude, wanted[i].latitude, 1e-9) << text << table->reading;
    EXPECT_NEAR(table->samples[i].speed, wanted[i].speed, 1e-9) << text << table->reading;
  }
}

std::string WindError(const std::string& text, const WindTableOptions& options = {}) {
  return ErrorOf(ReadWindTable("w.csv", text, options));
}

TEST(WindTable, ReadsTheSameHoweverItWasSaved) {
  const std::string csv = "lat,u\r\n-30.5,120.25\r\n0,-8\r\n45,36\r\n";
  for (const std::string& text : std::vector<std::string>{
           csv,
           "\xEF\xBB\xBF" + csv,
           Utf16(csv, false, true),
           Utf16(csv, true, false),
           "Winds of 2003, table 6\nfit [1,2,3]\n.\n\n 3\n -30.5   120.25\n  0.0 -8\n 45 3.6e1\n",
           "45\t36\n0\t-8\n-30.5\t120.25",
           "120.25 -30.5\n-8 0\n36 45\n",
           "Breite;Wind\n-30,5;120,25\n10;\n0;-8\n;;\n45;36\n",
           "-30,5 120,25\n0 -8\n45 36\n",
           "\"Latitude, deg\",\"Speed\"\n\"-30,5\",\"120,25\"\n0,-8\n45,36\n",
           ("# id  error  speed (m/s)  latitude\n1 2 120.25 -30.5 # jet\n"
            "2 2 -8 0\n3 2 NaN 20\n4 2 36 45\n"),
           ("u_err,Zonal wind,Latitude,note\n1,120.25,-30.5,a b\n"
            ",-8,0,\n1,#N/A,9,\n1,-999,10,\n1,36,45,\nSource: us\n"),
           "lat\terr\tu\n-30.5\t\t120.25\n0\t1\t-8\n45\t1\t36\n",
           "0,-30.5,120.25\n1,0,-8\n2,45,36\n",
           "30.5\xB0S, 120.25\n0, -8\n45\xB0 N, 36\n",
           "\u221230.5|120.25\r0|\u22128\r45|36\r",
           "\uFF0D\uFF13\uFF10\uFF0E\uFF15,\uFF11\uFF12\uFF10.25\n0,-8\n45,36\n",
           "lat,speed (km/h)\n-30.5,432.9\n0,-28.8\n45,129.6\n",
           "Latitude,Speed\n(deg),(cm/s)\n-30.5,12025\n0,-800\n45,3600\n",
           "-30.5 120.25\n0 -6\n0 -10\n45 36\n",
           "| lat | u |\n|---|---|\n| -30.5 | 120.25 |\n| 0 | -8 |\n| 45 | 36 |\n",
           "Lat & $u$ \\\\\n$-30.5$ & $120.25 \\pm 2$ \\\\\n0 & $-8$ \\\\\n45 & 36 \\\\\n",
           ("Zonal winds of a giant.  This is the second of the fits that we took from\n\n-30.5 "
            "120.25\n0 -8\n45 36\n"),
           "[[-30.5, 120.25],\n [0, -8],\n [45, 36]]\n",
           "[[-30.5 120.25]\n [  0.   -8.  ]\n [ 45.   36.  ]]\n",
           "1- 6 F6.2 deg Lat\n8- 14 F7.2 m/s U\n-----\n-30.5 120.25\n0 -8\n45 36\n",
           "-30.5 & $120.25^{+2}_{-3}$\n0 & $-8^{+1}_{-1}$\n45 & 36\n",
           "# missing_value = -99\n-30.5 120.25\n-9 -99\n0 -8\n45 36\n",
           "-30.5 120.25\n-9 -99.99\n0 -8\n9 -99.99\n45 36\n",
           "-30.5 120.25\n0 -8\n9 -1\n45 36\n-1 means no data\n",
           "lat = [-30.5, 0, 45];\nu = [120.25, -8, 36];\n",
           "\"lat,u\"\n\"-30.5,120.25\"\n\"0,-8\"\n\"45,36\"\n",
           "lat,u;;\n'-30.5','120.25';;\n0,- 8;;\n45,~36;;\n",
           "-3.05D+01 1.2025D+02\n0.0D0 -8.0D0\n4.5D1 3.6D1\n",
       })
    ExpectUsualWinds(text);
}

TEST(WindTable, FindsColumnsByTitlesHoweverTheyAreWritten) {
  // Without its title, the second column would be taken for the wind.
  for (const std::string titles : {
           "lat v u",
           "## lat   sigma_v   v_eastward",
           "# Columns: latitude error zonal_wind",
           "% latitude (deg), standard error (m/s), wind speed (m/s)",
           "Planetocentric latitude   Spread of the fit   Zonal wind",
           "Planetocentric latitude Standard deviation Mean zonal wind",
           "Latitude Meridional wind Zonal wind in m/s",
           "lat vwnd uwnd\ndeg m/s m/s",
           "# Column 1: latitude\n# Column 2: error\n# Column 3: speed",
           "# 1: lat, 2: rms, 3: u",
           "# Columns:\n#  - latitude\n#  - northward wind\n#  - eastward wind",
           "# lat v u\n# LAT_BIN = 0.5",
           "# Columns:\n# lat: degrees north\n# v: northward\n# u: eastward",
           "| lat | v | u |\n| double | double | double |",
           "Πλάτος Ύψος Άνεμος",
           "; lat v u",
           "lat v_lat v_lon",
           "lat, N-S wind, E-W wind",
           "# TTYPE1 = 'LAT'\n# TTYPE2 = 'DU'\n# TTYPE3 = 'U'",
           "Breitengrad Fehler Windgeschwindigkeit",
           "Широта Ошибка Скорость",
           "緯度 誤差 風速",
           "latDeg errorMps windSpeedMps",
       })
    ExpectUsualWinds(titles + "\n-30.5 -3 120.25\n0 2 -8\n45 4 36\n");

  for (const std::string text : {
           "lat,u\n-30.5,120.25,1.5\n0,-8,2.5\n45,36,1.5\n",
           "u lat\n120.25 -30.5 1.5\n-8 0 2.5\n36 45 1.5\n",
           "\"u\" \"lat\"\n\"1\" 120.25 -30.5\n\"2\" -8 0\n\"3\" 36 45\n",
           "# u std latitude\n120.25 1 -30.5\n-8 3 0\n36 2 45\n",
           "lat u\n4 -30.5 120.25\n7 0 -8\n9 45 36\n",
           "lat u\nSouth Temperate Belt -30.5 120.25\nEquator 0 -8\nNorth Belt 45 36\n",
           ",lat,u\na,-30.5,120.25\nb,0,-8\nc,45,36\n",
           "lat_graphic,lat_centric,u\n-34,-30.5,120.25\n0,0,-8\n49,45,36\n",
           "lat,u (km/h),u (m/s)\n-30.5,432.9,120.25\n0,-28.8,-8\n45,129.6,36\n",
           "lat_min,lat,u_max,u\n-31,-30.5,130,120.25\n-1,0,-2,-8\n44,45,40,36\n",
           "plev,lat,va,ua\n500,-30.5,-1,120.25\n500,0,2,-8\n500,45,1,36\n",
           "lat,Time-averaged wind at this latitude\n-30.5,120.25\n0,-8\n45,36\n",
           "lat,2019\n-30.5,120.25\n0,-8\n45,36\n",
           "# Zonal wind versus latitude\n-30.5 120.25 1\n0 -8 5\n45 36 2\n",
           "lat,u\nS2,-30.5,120.25\nN1,0,-8\nN3,45,36\n",
           "lat,-30.5,0,45\n,120.25,-8,36\n",
           "lat,-30.5,0,45\nerror,1,2,1\nu,120.25,-8,36\n",
           "Winds\nZonal wind (km/h) 432.9 -28.8 129.6\nLatitude -30.5 0 45\n",
           "lat;30,5;0;45\nside;S;N;N\nu;120,25;-8;36\n",
       })
    ExpectUsualWinds(text);
}

TEST(WindTable, FindsTheUnitWhereverItIsWritten) {
  for (const std::string above : {
           "Latitude;Vitesse (km/h)",
           "Latitud;Velocidad en kilómetros por hora",
           "Breedte;Snelheid [km/u]",
           "Широта;Скорость, км/ч",
           "纬度;风速(千米/小时)",
           "lat;u_kmh",
           "lat;WINDSPEEDKMH",
           "lat;u (kilometres an hour)",
           "Latitude;Vitesse du vent en kilomètres/heure",
           "緯度;風速（ｋｍ／ｈ）",
           "lat;$u$ ($\\mathrm{km\\,h^{-1}}$)",
           "\"Latitude\n(deg)\";\"Zonal wind\n(km/h)\"",
           "lat;u # in km/h",
           "\"# Speeds in km/h; from a probe\"\nlat;u",
           "\xD8\xE8\xF0\xEE\xF2\xE0;u (\xEA\xEC/\xF7)",  // Russian, in Windows-1251.
           "lat;u (\xB9\xAB\xC0\xEF/\xD0\xA1\xCA\xB1)",   // Chinese, in GBK.
           "ละติจูด;ความเร็วลม (กม./ชม.)",
           "Leveysaste;Nopeus (kilometriä tunnissa)",
           "# - {name: u, unit: km / h}\n# - {name: v, unit: m / s}\nlat;u",
           "lat;u [km h^-1]",
           "lat;u / km·h⁻¹",
           "lat;u\n°;kph",
           "# latitude in degrees, speed in km/h",
           "# Winds in km/h; errors in m/s\nlat;u",
           "# Rotation of 12 km/s is taken off.\n# TUNIT2 = 'km/h'\nlat;u",
           "Zonal winds (km/h)\nlat;u",
       })
    ExpectUsualWinds(above + "\n-30.5;432.9\n0;-28.8\n45;129.6\n");

  for (const std::string text : {
           "-30.5;432.9\n0;-28.8\n45;129.6\nAll speeds are in km/h.\n",
           "# Winds peak at 433 km/h\n-30.5 120.25\n0 -8\n45 36\n",
           "-30.5°,432.9 km/h\n0°,-8 m/s\n45°,129.6km/h\n",
           "-30.5 deg 432.9 ± 3 km h-1\n0 deg -28.8 ± 3 km h-1\n45 deg 129.6 ± 3 km h-1\n",
           "lat,value,unit\n-30.5,432.9,km/h\n0,-28.8,km/h\n45,129.6,km/h\n",
           "lat,u (0.01 m/s)\n-30.5,12025\n0,-800\n45,3600\n",
           ("Bytes Form Unit\n1- 6 F6.2 deg\n8- 14 F7.2 km/h\n-----\n-30.5 432.9\n0 -28.8\n45 "
            "129.6\n"),
           "lat,u\ndeg,km/h\n1,-30.5,432.9\n2,0,-28.8\n3,45,129.6\n",
           "lat u E/W\ndeg km/h -\n1 -30.5 432.9 E\n2 0 28.8 W\n3 45 129.6 E\n",
           "lat,u (tenths of m/s)\n-30.5,1202.5\n0,-80\n45,360\n",
           "lat,u (ft/s)\n-30.5,394.521\n0,-26.2467\n45,118.1102\n",
       })
    ExpectUsualWinds(text);
}

TEST(WindTable, IsNotMisledByWordsThatDeclareNothing) {
  for (const std::string above : {
           "Latitude (degrees_north),u",
           "Latitude (°S to °N),u",
           "# Latitude in degrees. Speed in m/s.",
           "# east positive west negative",
           "# Winds from the south pole to the north pole",
           "# Converted from knots",
           "# Multiply by 3.6 for km/h",
           "# Fastest wind 433 km/h",
           "# Radius 44000 miles",
           "lat,u (Cassini/ISS)",
       })
    ExpectUsualWinds(above + "\n-30.5,120.25\n0,-8\n45,36\n");
}

TEST(WindTable, TellsThousandsFromDecimals) {
  for (const std::string rows : {
           "-30.5;12,025\n0;-800\n45;3,600",
           "-30,5;12.025\n0;-800\n45;3.600",
           "-30,5;12.025,0\n0;-800,0\n45;3.600,0",
           "-30,5;12 025\n0;-800\n45;3\u202F600",
           "-30.5;12'025\n0;(800)\n45;3'600",
       })
    ExpectUsualWinds("lat;u (cm/s)\n" + rows);
  ExpectUsualWinds("lat;u\n-30,500;120,250\n0,000;-8,000\n45,000;36,000\n");

  const std::string open = "lat;u (cm/s)\n10;1,200\n20;3,400\n";
  EXPECT_THAT(WindError(open),
              HasSubstr("1.2 or 1200; give the decimal mark with --winds-decimal"));
  EXPECT_EQ(Must(ReadWindTable("w", open, {.decimal = "point"})).samples[0].speed, 12);
  EXPECT_EQ(Must(ReadWindTable("w", open, {.decimal = "comma"})).samples[0].speed, 0.012);
}

TEST(WindTable, FollowsCompassPointsAndOtherAngles) {
  for (const std::string text : {
           "lat,N/S,speed,E/W\n30.5,S,120.25,E\n0,,8,W\n45,N,36,E\n",
           "lat N/S speed E/W\n30.5 S 120.25 E\n0 8 W\n45 N 36 E\n",
           "lat N/S u\n1 30.5 S 120.25\n2 0 N -8\n3 45 N 36\n",
           "lat 30.5 0 45\nN/S S N N\nu 120.25 8 36\nE/W E W E\n",
           "side lat u\nSouth 30.5 120.25\nNorth 0 -8\nNorth 45 36\n",
           "S30.5,120.25 m/s east\nN0,8 m/s west\nN45,36 m/s east\n",
           "30°30'00\"S,120.25\n0°,-8\n45°00'N,36\n",
           "Breite;Wind\n30,5 S;120,25 O\n0;8 W\n45 N;36 O\n",
           "Latitude;Vent\n30,5 S;120,25 E\n0;8 O\n45 N;36 E\n",
           "Latitude (°S),Westward wind\n30.5,-120.25\n0,8\n-45,-36\n",
           "# Speeds are positive westward.\n-30.5 -120.25\n0 8\n45 -36\n",
           "lat,u\n南緯30.5度,120.25\nEquator,-8\n北緯45度,36\n",
           "lat,speed,wind from\n-30.5,120.25,W\n0,8,E\n45,36,W\n",
           "Colatitude (from the south pole),u\n59.5,120.25\n90,-8\n135,36\n",
           "co-latitude,u\n120.5,120.25\n90,-8\n45,36\n",
           "lat (rad),u\n-0.53232542,120.25\n0,-8\n0.78539816,36\n",
           "# colatitude in radians\n2.10312175 120.25\n1.57079633 -8\n0.78539816 36\n",
           "sin(lat),u\n-0.50753836,120.25\n0,-8\n0.70710678,36\n",
       })
    ExpectUsualWinds(text);
}

TEST(WindTable, KnowsPlanetographicLatitudeWhenTheFileSaysSo) {
  const auto is_graphic = [](const std::string& above, const std::string& flag = "") {
    return Must(ReadWindTable("w", above + "\n-30,1\n40,2\n", {.latitude = flag})).planetographic;
  };
  EXPECT_FALSE(is_graphic("lat,u"));
  EXPECT_TRUE(is_graphic("lat,u", "planetographic"));
  EXPECT_TRUE(is_graphic("Latitude [planetographic deg],u"));
  EXPECT_FALSE(is_graphic("Latitude [planetographic deg],u", "planetocentric"));
  EXPECT_TRUE(is_graphic("# LAT_SYS = 'planetographic'\nlat,u"));
  EXPECT_FALSE(is_graphic("# Measured as planetographic.\nplanetocentric latitude,u"));
  EXPECT_TRUE(is_graphic("# Latitudes are planetographic, not planetocentric"));
  EXPECT_FALSE(is_graphic("# See the graphic.\nGeografische Breite,u"));
  // The normal at 45 degrees on an ellipse of axes 2 and 1 touches it where y / x is 1 / 4.
  EXPECT_NEAR(ToPlanetocentric(45, 0.5), 14.0362, 1e-9);
  EXPECT_EQ(ToPlanetocentric(-90, 0.1), -90);
}

TEST(WindTable, RefusesWhatIsAmbiguousUntilAFlagSettlesIt) {
  const struct {
    std::string text;
    std::string advice;
    WindTableOptions options;
  } cases[] = {
      {"lat,u 2015,u 2016\n-30.5,9,120.25\n0,-1,-8\n45,5,36\n",
       R"(column 2 ("u 2015") or column 3 ("u 2016"); choose one, as in --winds-columns 1,2)",
       {.columns = "lat,U 2016"}},
      {"lat,2015,2016\n-30.5,-9,120.25\n0,1,-8\n45,5,36\n",
       "--winds-columns",
       {.columns = "1,2016"}},
      {"-33 -30.5 120.25\n0 0 -8\n48 45 36\n", "the latitude could be", {.columns = "2,3"}},
      {"-30.5 7 120.25\n0 3 -8\n45 5 36\n", "the wind could be", {.columns = "1,3"}},
      {"lat,vwnd\n-30.5,120.25\n0,-8\n45,36\n", "no eastward wind", {.columns = "1,2"}},
      {"# From km/h, or knots\n-30.5 432.9\n0 -28.8\n45 129.6\n", "--winds-unit", {.unit = "km/h"}},
      {"lat,u x10 (m/s)\n-30.5,1202.5\n0,-80\n45,360\n", "--winds-unit", {.unit = "0.1 m/s"}},
      {"lat,u (கிமீ)\n-30.5,432.9\n0,-28.8\n45,129.6\n", "--winds-unit", {.unit = "km/h"}},
      {"lat,raw,u\n-30.5,120.25,\n0,-8,\n45,36,\n", "no numbers under", {.columns = "1,2"}},
      {"lat,u (deg/day)\n-30.5,-120.25\n0,8\n45,-36\n", "--winds-unit", {.unit = "m/s westward"}},
      {"120.5 120.25\n120.5 120.25\n90 -8\n45 36\n", "colatitude", {.latitude = "colatitude"}},
      {"-0.53232542 120.25\n0 -8\n0 -8\n0 -8\n0.78539816 36\n", "radians", {.latitude = "radians"}},
      {"# planetographic or planetocentric\n-30.5 120.25\n0 -8\n45 36\n",
       "--winds-latitude",
       {.latitude = "planetocentric"}},
  };
  for (const auto& [text, advice, options] : cases) {
    EXPECT_THAT(WindError(text), HasSubstr(advice));
    ExpectUsualWinds(text, options);
  }
  ExpectUsualWinds("-30.5 0 45\n120.25 -8 36\n", {.data_in = "rows"});
  EXPECT_THAT(WindError("lat,speed,direction\n0,5,270\n9,7,90\n"), HasSubstr("no eastward wind"));
  const std::string folded = "lat,side,u\n20,a,1\n10,a,2\n5,a,3\n5,b,4\n10,b,5\n20,b,6\n";
  EXPECT_THAT(WindError(folded), HasSubstr("come twice and have no signs"));
  EXPECT_EQ(Must(ReadWindTable("w", folded, {.latitude = "north"})).samples.size(), 3);
  const std::string worded = "lat,u,dir\n0,5,itä\n9,7,länsi\n";
  EXPECT_THAT(WindError(worded), HasSubstr("are not E and W"));
  EXPECT_EQ(Must(ReadWindTable("w", worded, {.unit = "eastward"})).samples[1].speed, 7);
  EXPECT_THAT(WindError("0,1\n9,2\n", {.unit = "furlongs"}), HasSubstr("--winds-unit is"));
  EXPECT_THAT(WindError("0,1\n9,2\n", {.latitude = "radian"}), HasSubstr("did you mean"));
  EXPECT_THAT(WindError("0,1\n9,2\n", {.columns = "1,3"}), HasSubstr("column 1, column 2"));
}

TEST(WindTable, SaysWhereItIsWrong) {
  EXPECT_THAT(WindError("lat,u\n0,1\n95,2\n10,3"), StartsWith(R"(w.csv:3: the latitude is "95")"));
  EXPECT_THAT(WindError("lat,u\n0,1\n5,2O\n10,3"), StartsWith(R"(w.csv:3: the speed is "2O")"));
  EXPECT_THAT(WindError("lat,u\n0,1\n5,2\n1O,3"), StartsWith(R"(w.csv:4: the latitude is "1O")"));
  EXPECT_THAT(WindError("0 1 5\n5 2\n10 3 5\n20 4 5"), StartsWith("w.csv:2: a cell is missing"));
  EXPECT_THAT(WindError("lat,u\n0,5,1,25\n5,5,2,75\n"),
              StartsWith("w.csv:2: this row has more numbers"));
  EXPECT_THAT(WindError("lat,u\n0,1\n5,2\nlat,u (knots)\n9,3\n"),
              StartsWith("w.csv:4: another table"));
  EXPECT_THAT(WindError("1.0 2.0\n2.0-10.0\n3.0 4.0\n"), StartsWith("w.csv:2: the numbers in"));
  EXPECT_THAT(WindError("lat,u,side\n0,about 1,E\n5,2,W\n9,3,E\n"),
              StartsWith("w.csv:2: the speed"));
  EXPECT_THAT(WindError(std::string(17 << 20, '\n')), HasSubstr("over 16 MiB"));
  EXPECT_THAT(WindError("0 1\n5 2\n9 3\n> 12 4\n"), StartsWith("w.csv:4: the latitude is"));
  EXPECT_THAT(WindError(R"({"lat": [1, 2, 3], "u": [4, 5, 6]})"), HasSubstr("JSON"));
  EXPECT_THAT(WindError("just words"), HasSubstr("no rows"));
  EXPECT_THAT(WindError("0,1"), HasSubstr("fewer than two"));
  EXPECT_THAT(WindError(std::string("BM\3\4\0\0\0", 7)), HasSubstr("not a text file"));
  EXPECT_THAT(WindError(std::string("PK\3\4\0\0\0", 7)), HasSubstr("not a whole .xlsx"));
}

TEST(WindTable, DenseTableIsAveragedToFitARecipe) {
  std::string text;
  for (int i = -900; i <= 900; ++i) absl::StrAppend(&text, i / 10.0, " ", i / 5.0, "\n");
  const std::vector<WindSample> samples = Must(ReadWindTable("w", text)).samples;
  EXPECT_EQ(samples.size(), 721);
  for (const WindSample& sample : samples) ASSERT_NEAR(sample.speed, 2 * sample.latitude, 0.11);
}

}  // namespace
}  // namespace gasworks
