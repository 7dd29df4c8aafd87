#include "client/cli/arguments.h"

#include <CLI/CLI.hpp>
#include <iostream>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "client/cli/commands.h"
#include "client/package/package.h"
#include "gasworks/v1/image.pb.h"
#include "gasworks/v1/output.pb.h"
#include "proto/reflection/field_path.h"
#include "proto/support/text.h"
#include "proto/support/version.h"

namespace gasworks::cli {
namespace {

using Command = decltype(Arguments::command);

// CLI11 alone would read "-1" as the largest number and "010" as eight.
std::string Decimal(std::string& text) {
  uint64_t value = 0;
  if (!absl::SimpleAtoi(text, &value)) return Quoted(text) + " is not a whole number of 0 or more";
  text = std::to_string(value);
  return "";
}

// An unset shell variable must not be taken for an option that was left out.
std::string NotEmpty(const std::string& text) { return text.empty() ? "the value is empty" : ""; }

// The values of one of a message's enums, as people type them.
template <typename Message = v1::Output>
std::string ChoicesOf(const char* field) {
  const auto names = Choices(*Message::descriptor()->FindFieldByName(field));
  return absl::StrReplaceAll(absl::AsciiStrToLower(absl::StrJoin(names, ", ")), {{"_", "-"}});
}

class Grammar {
 public:
  explicit Grammar(Arguments& arguments) : arguments_(arguments) {
    app_.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    app_.set_version_flag("--version", VersionAndCommit());
    AddCommonOptions(app_);
    AddStatelessCommands();
    AddSessionCommands(
        *app_.add_subcommand("session", "Create and control live simulations on a server"));
    AddGalleryCommands(
        *app_.add_subcommand("gallery", "Save planets on a server, and open them again"));
    AddAdminCommands(
        *app_.add_subcommand("admin", "Look after a server or a fleet, as an operator"));
  }

  CLI::App& App() { return app_; }

 private:
  void AddStatelessCommands() {
    CLI::App& render =
        Add(app_, "render", "Export a planet's maps, or a 3D model of it", Render, true);
    AddRecipeOptions(render);
    AddPictureOptions(render);
    AddExportOptions(render);
    AddPartOptions(render);
    AddBatchOptions(render);
    CLI::App& view = Add(app_, "view", "Draw a planet as a lit globe", View, true);
    AddRecipeOptions(view);
    AddPictureOptions(view);
    AddExportOptions(view);
    AddBatchOptions(view);
    CLI::App& package = Add(app_, "package", "Write a planet that is ready to open in an engine",
                            WritePackage, true);
    AddRecipeOptions(package);
    AddPackageOptions(package);
    AddRecipeOptions(
        Add(app_, "recipe", "Print a recipe with every value filled in", PrintRecipe, true));
    CLI::App& fit =
        Add(app_, "fit", "Print the recipe of a gas giant that looks like a map", Fit, true);
    fit.add_option("MAP", arguments_.recipe_file, "A panorama, or a cubemap in one picture")
        ->required()
        ->check(NotEmpty);
    AddField(fit, arguments_.clouds_flags, "--layout", "NAME", "layout",
             "How MAP covers the planet: as for --clouds-layout (default: detected)");
    Add(app_, "presets", "List the presets", ListPresets, true);
    Add(app_, "describe", "Explain the parameters of a recipe", Describe, true)
        .add_option("PATH", arguments_.describe_path,
                    "A parameter or a group of them, like gas_giant.jets (default: all)");
    Add(app_, "catalog", "List the generators, file formats, maps and engines", ShowCatalog, true);
    Add(app_, "info", "Show a server's device, memory and limits", Info);
    CLI::App& studio = Add(app_, "studio", "Edit planets live in a browser", Studio, true);
    studio
        .add_option("--port", arguments_.port,
                    "Local port to serve the studio on; 0 picks a free one (default: 7431)")
        ->transform(CLI::Validator(Decimal, ""))
        ->check(CLI::Range(0, 65535));
    studio.add_flag("--no-open", arguments_.no_open,
                    "Print the studio's address, and do not open a browser");
  }

  void AddSessionCommands(CLI::App& session) {
    AddCommonOptions(session);
    const auto on_one = [&](const char* name, const char* help, Command command) -> CLI::App& {
      CLI::App& app = Add(session, name, help, command);
      app.add_option("ID", arguments_.session, "The session's id")->required();
      return app;
    };
    AddRecipeOptions(Add(session, "create", "Start a session and print its id", CreateSession));
    Add(session, "list", "List the sessions", ListSessions);
    on_one("show", "Show a session's preset, step and state", ShowSession);

    CLI::App& set = on_one(
        "set", "Change a session's parameters, without restarting its simulation", SetSession);
    set.add_option("SETTING", arguments_.assignments,
                   "Parameters to change, each as PATH=VALUE; see `gasworks describe`")
        ->take_all();
    AddMaterialOptions(set);

    on_one("step", "Advance a session's simulation", StepSession)
        .add_option("N", arguments_.steps, "Number of steps; each is one hour on the planet")
        ->required()
        ->transform(CLI::Validator(Decimal, ""));
    on_one("play", "Let a session's simulation run until it is paused", PlaySession)
        .add_option("--rate", arguments_.rate, "Simulation steps per second (default: 10)");
    on_one("pause", "Pause a session's simulation", PauseSession);

    CLI::App& watch = on_one(
        "watch", "Show a session live in the terminal, or save its frames with -o", WatchSession);
    AddPictureOptions(watch);
    watch
        .add_option("--frames", arguments_.frames,
                    "Stop after this many frames (default: no limit)")
        ->transform(CLI::Validator(Decimal, ""));
    watch.add_option("--fps", arguments_.rate, "Most frames per second (default: 30)");

    CLI::App& draw = on_one("export", "Export a session's planet as it is now", ExportSession);
    AddPictureOptions(draw);
    AddExportOptions(draw);
    AddPartOptions(draw);
    draw.get_option("-o")->required();
    AddPackageOptions(
        on_one("package", "Write a session's planet, ready to open in an engine", WritePackage));

    on_one("fork", "Copy a session and print the copy's id", ForkSession);
    on_one("save", "Save a session to a file that `session restore` can open", SaveSession)
        .add_option("-o,--output", arguments_.output_path, "File to write, like planet.gasworks")
        ->type_name("PATH")
        ->required()
        ->check(NotEmpty);
    Add(session, "restore", "Start a session from a saved file and print its id", RestoreSession)
        .add_option("FILE", arguments_.session_file, "A file that `session save` wrote")
        ->required();
    on_one("delete", "Delete a session", DeleteSession);
  }

  void AddGalleryCommands(CLI::App& gallery) {
    AddCommonOptions(gallery);
    const auto on_one = [&](const char* name, const char* help, Command command) {
      Add(gallery, name, help, command)
          .add_option("ITEM", arguments_.gallery_item, "The saved planet's id or title")
          ->required();
    };
    Add(gallery, "list", "List the saved planets", ListGallery);
    CLI::App& save = Add(gallery, "save", "Save a session's planet, as it is now, in the gallery",
                         SaveToGallery);
    save.add_option("ID", arguments_.session, "The session's id")->required();
    save.add_option("TITLE", arguments_.title, "A title for the saved planet")->required();
    on_one("open", "Start a session from a saved planet and print its id", OpenFromGallery);
    on_one("delete", "Remove a saved planet", DeleteFromGallery);
  }

  void AddAdminCommands(CLI::App& admin) {
    AddCommonOptions(admin);
    AddText(Add(admin, "sessions", "List everybody's sessions", AdminSessions), arguments_.owner,
            "--owner", "NAME", "List only this client's");
    AddText(Add(admin, "gallery", "List everybody's saved planets", AdminGallery), arguments_.owner,
            "--owner", "NAME", "List only this client's");
    Add(admin, "usage", "Show each client's sessions, bytes and GPU seconds", AdminUsage);
    Add(admin, "delete", "Delete anybody's session or saved planet", AdminDelete)
        .add_option("ID", arguments_.session, "The session's or the saved planet's id")
        ->required();
    Add(admin, "replicas", "List the servers that are running", AdminReplicas);
    Add(admin, "drain", "Have a server hand over its sessions, and wait until it has", AdminDrain)
        .add_option("REPLICA", arguments_.replica, "The server's id, or its --instance")
        ->required();
    Add(admin, "backup", "Copy a running server's state directory to a tar file", AdminBackup)
        .add_option("-o,--output", arguments_.output_path, "File to write, like state.tar")
        ->type_name("PATH")
        ->required()
        ->check(NotEmpty);
    CLI::App& import_state =
        Add(admin, "import", "Add a state directory's sessions and gallery", AdminImport);
    import_state
        .add_option("DIR", arguments_.state_dir, "A state directory that no server is using")
        ->required()
        ->check(NotEmpty);
    AddText(import_state, arguments_.owner, "--owner", "NAME",
            "Client who gets what a server without tokens stored");
  }

  CLI::App& Add(CLI::App& parent, const char* name, const char* help, Command command,
                bool stateless = false) {
    parent.require_subcommand(0, 1);
    CLI::App& app = *parent.add_subcommand(name, help);
    AddCommonOptions(app);
    app.callback([this, command, stateless] {
      arguments_.command = command;
      arguments_.stateless = stateless;
    });
    return app;
  }

  void AddCommonOptions(CLI::App& app) {
    app.add_option("--server", arguments_.server,
                   "Server to use, as HOST:PORT or unix:PATH (default: $GASWORKS_SERVER; else a "
                   "private one, or 127.0.0.1:50051 for session, gallery, admin and info)")
        ->type_name("ADDR")
        ->check(NotEmpty);
    app.add_flag("--json", arguments_.json, "Print results as JSON");
    const auto add = [&](const char* flag, std::string& value, const char* type, const char* help) {
      app.add_option(flag, value, help)->type_name(type)->check(NotEmpty)->group("Connection");
    };
    add("--token-file", arguments_.token_file, "FILE",
        "File that holds your access token (default: the token in $GASWORKS_TOKEN)");
    app.add_flag("--tls", arguments_.tls,
                 "Connect with TLS, trusting the system's certificate authorities")
        ->group("Connection");
    add("--ca", arguments_.ca_file, "FILE",
        "Connect with TLS, trusting the authorities in this PEM file (default: $GASWORKS_CA)");
    add("--cert", arguments_.certificate_file, "FILE",
        "Client certificate, in PEM form (default: $GASWORKS_CERT)");
    add("--key", arguments_.key_file, "FILE",
        "Private key of the client certificate (default: $GASWORKS_KEY)");
    app.add_flag("--insecure", arguments_.insecure,
                 "Allow sending the token to another machine without TLS")
        ->group("Connection");
    add("--instance", arguments_.instance, "NAME",
        "Behind a proxy, the replica on which to create or list sessions");
  }

  static void AddField(CLI::App& app, std::map<std::string, std::string>& values, const char* flag,
                       const char* type, const std::string& path, const std::string& help) {
    const auto keep = [&values, path](const std::string& value) { values[path] = value; };
    app.add_option_function<std::string>(flag, keep, help)->type_name(type)->check(NotEmpty);
  }

  void AddRecipeOptions(CLI::App& app) {
    auto& flags = arguments_.recipe_flags;
    app.add_option("FILE", arguments_.recipe_file,
                   "A preset, a recipe, a PNG that Gasworks drew, or a Gaia Sky descriptor")
        ->check(NotEmpty);
    AddField(app, flags, "--preset", "NAME", "preset",
             "Planet to start from; see `gasworks presets` (default: jupiter)");
    AddField(app, flags, "--seed", "N", "seed",
             "A number or a name that decides everything random (default: 0)");
    AddField(app, flags, "--steps", "N", "steps", "Hours to simulate before drawing (default: 0)");
    AddField(app, flags, "--quality", "NAME", "quality",
             "Fineness of a giant's simulation or a solid world's geology: draft, standard or high "
             "(default: standard)");
    AddList(app, arguments_.assignments, "--set", "PATH=VALUE",
            "Change a parameter; may be repeated; see `gasworks describe`");
    AddMaterialOptions(app);
    AddCloudOptions(app);
    AddText(app, arguments_.object, "--object", "NAME",
            "Name of the body to draw, if FILE is a Gaia Sky descriptor with several");
  }

  void AddCloudOptions(CLI::App& app) {
    auto& flags = arguments_.clouds_flags;
    AddList(app, arguments_.clouds_from, "--clouds-from", "IMAGE",
            "Take a gas giant's clouds from a panorama, a cubemap in one picture, or six faces");
    AddField(app, flags, "--clouds-layout", "NAME", "layout",
             "How the --clouds-from picture covers the planet: " + ChoicesOf<v1::Image>("layout") +
                 " (default: detected)");
    AddField(app, flags, "--clouds-alpha", "NAME", "alpha",
             "What alpha means in the --clouds-from picture: opacity, or mask to ignore it "
             "(default: detected)");
    AddField(app, flags, "--clouds-longitude", "DEG", "center_longitude",
             "Longitude at which to put the middle of the --clouds-from picture (default: 0)");
    app.add_flag_callback(
        "--clouds-mirror", [&flags] { flags["mirror"] = "true"; },
        "Swap east and west in the --clouds-from picture");
    app.add_flag_callback(
        "--clouds-flip", [&flags] { flags["flip_vertical"] = "true"; },
        "Swap north and south in the --clouds-from picture");
  }

  // These can also be given to a live session.
  void AddMaterialOptions(CLI::App& app) {
    AddText(app, arguments_.colors_from, "--colors-from", "IMAGE",
            "Take a giant's colours from a picture, a palette file, or a list like navy,tan");
    auto& grading = arguments_.grading_flags;
    AddField(app, grading, "--gradient", "COLORS", "gradient",
             "Recolour the surface from dark to light, like navy,tan,white or 'navy 30%,tan 80%'");
    AddField(app, grading, "--hue", "DEG", "hue",
             "Turn the surface's colours around the colour wheel (default: 0)");
    AddField(app, grading, "--saturation", "X", "saturation",
             "Multiply the surface's saturation; 0 is grey (default: 1)");
    AddField(app, grading, "--contrast", "X", "contrast",
             "Contrast of the surface, from 0 to 3 (default: 1)");
    AddText(app, arguments_.winds_from, "--winds-from", "TABLE",
            "Take a gas giant's winds from this table of latitudes and speeds");
    AddWindTableOptions(app);
    AddText(app, arguments_.biome_table, "--biome-table", "IMAGE",
            "Colour a solid world from this picture: dry to wet across, sea to peaks upward");
    AddList(app, arguments_.reroll, "--reroll", "LAYER",
            "Generate one layer again from a new seed: surface, clouds, atmosphere or rings");
  }

  void AddWindTableOptions(CLI::App& app) {
    const auto add = [&](const char* flag, std::string& value, const char* type, const char* help) {
      app.add_option(flag, value, help)->type_name(type)->check(NotEmpty)->group("Wind table");
    };
    WindTableOptions& table = arguments_.wind_table;
    add("--winds-columns", table.columns, "LAT,SPEED",
        "Columns of the wind table to read, by title or number, like lat,u or 1,3 (default: "
        "detected)");
    add("--winds-unit", table.unit, "UNIT",
        "Unit of the wind table's speeds, like km/h, knots or \"0.1 m/s westward\" (default: as "
        "the "
        "table says, else m/s eastward)");
    add("--winds-latitude", table.latitude, "WORDS",
        "Kind of latitude in the wind table, like radians,colatitude: degrees, radians or sine; "
        "latitude or colatitude; north or south; planetocentric or planetographic (default: as the "
        "table says, else the first of each)");
    add("--winds-decimal", table.decimal, "MARK",
        "Decimal mark of the wind table's numbers: point or comma (default: detected)");
    add("--winds-in", table.data_in, "LAYOUT",
        "Where the wind table has its latitudes and speeds: columns or rows (default: detected)");
    add("--winds-sheet", table.sheet, "NAME",
        "Sheet to read, if the wind table is a workbook (default: the one with a title for "
        "latitude)");
  }

  static void AddList(CLI::App& app, std::vector<std::string>& values, const char* flag,
                      const char* type, const std::string& help) {
    app.add_option(flag, values, help)
        ->type_name(type)
        ->allow_extra_args(false)
        ->take_all()
        ->check(NotEmpty);
  }

  static void AddText(CLI::App& app, std::string& value, const char* flag, const char* type,
                      const char* help) {
    app.add_option(flag, value, help)->type_name(type)->check(NotEmpty);
  }

  void AddSwitch(CLI::App& app, const char* flag, const std::string& path, const char* help) {
    const auto keep = [this, path](int64_t count) {
      arguments_.output_flags[path] = count > 0 ? "true" : "false";
    };
    app.add_flag_function(flag, keep, help);
  }

  void AddBatchOptions(CLI::App& app) {
    AddText(app, arguments_.seeds, "--seeds", "A..B",
            "Draw one planet for each seed, like 1..100 or 3,5,8; put {seed} in -o");
    AddText(app, arguments_.contact_sheet, "--contact-sheet", "PATH",
            "Also draw the globes of all the --seeds in this one PNG or JPEG");
  }

  void AddPartOptions(CLI::App& app) {
    AddText(app, arguments_.region, "--region", "SOUTH,WEST,NORTH,EAST",
            "Draw only this part of the panorama, in degrees, like -30,170,-10,-160");
    AddText(app, arguments_.tile, "--tile", "FACE/LEVEL/X/Y",
            "Draw only this tile of the cubemap, like pz/3/5/2; a face has 2^LEVEL tiles a side, "
            "with X to the right and Y down (default width: 256)");
    AddText(app, arguments_.levels, "--levels", "A..B",
            "Draw every tile of these levels, or those within --tile; put {face}, {level}, {x} and "
            "{y} in -o");
    AddField(app, arguments_.output_flags, "--border", "N", "border",
             "Pixels of the surroundings to add on each side of a region or tile (default: 0)");
  }

  void AddPackageOptions(CLI::App& app) {
    auto& flags = arguments_.output_flags;
    AddField(app, flags, "--engine", "NAME", "engine",
             "Engine to open it in: " + absl::StrJoin(PackageEngines(), ", "));
    AddText(app, arguments_.output_path, "-o,--output", "PATH",
            "Folder to write, or a file that ends in .zip");
    AddField(app, flags, "--width", "W", "width",
             "Width of the maps in pixels, like 4096 or 4k (default: 2048)");
    AddText(app, arguments_.planet_name, "--name", "TEXT",
            "What the engine calls the planet (default: its preset and seed)");
    app.get_option("--engine")->required();
    app.get_option("-o")->required();
  }

  void AddExportOptions(CLI::App& app) {
    auto& flags = arguments_.output_flags;
    AddField(app, flags, "--bit-depth", "N", "bit_depth",
             "Bits per channel: 8 or 16 for PNG and DDS, 16 or 32 for EXR (default: the lower; 32 "
             "for height in EXR)");
    AddField(app, flags, "--compression", "NAME", "compression",
             "Compression of a KTX2 or DDS file: " + ChoicesOf("compression") +
                 " (default: none; auto for ksp)");
    AddSwitch(app, "--mipmaps,!--no-mipmaps", "mipmaps",
              "Include mipmaps in a KTX2 or DDS file (default: on)");
    AddField(
        app, flags, "--engine", "NAME", "engine",
        "Follow this engine's conventions, and refuse what it cannot load: " + ChoicesOf("engine"));
    AddField(app, flags, "--center-longitude", "DEG", "center_longitude",
             "Longitude in the middle of a panorama (default: 0, or the engine's)");
    AddField(app, flags, "--axes", "NAME", "axes",
             "Coordinate system of a cubemap: " + ChoicesOf("axes") +
                 " (default: the first, or the engine's)");
    AddSwitch(app, "--mirror,!--no-mirror", "mirror",
              "Put east on the left of a panorama (default: off, or the engine's)");
    AddSwitch(app, "--flip-vertical,!--no-flip-vertical", "flip_vertical",
              "Store a panorama with south at the top (default: off, or the engine's)");
    AddSwitch(app, "--green-down,!--green-up", "green_down",
              "Make a normal map's green point south, as in DirectX, or north (default: north, or "
              "the engine's)");
    AddSwitch(app, "--ring-inner-right,!--ring-inner-left", "ring_inner_right",
              "Side of the rings map that has the inner edge (default: left, or the engine's)");
    AddField(app, flags, "--ring-height", "H", "ring_strip_height",
             "Height of the rings map in pixels (default: 16, or --height if it is the only map)");
    AddText(app, arguments_.manifest, "--manifest", "PATH",
            "Write a JSON list of the files and their scales here (default: beside them with "
            "--engine, else none)");
    AddField(app, flags, "--frames", "N", "frames",
             "Number of frames of an animation; end -o in .webp, .mp4, .webm or .gif, or put "
             "{frame} in it (default: 1)");
    app.add_option("--fps", arguments_.frames_per_second,
                   "Frames per second of an animated file (default: 25)");
    AddField(app, flags, "--steps-per-frame", "N", "steps_per_frame",
             "Simulation steps between frames (default: 2)");
    AddSwitch(app, "--loop", "loop", "Make the animation's last frame lead into its first");
  }

  void AddPictureOptions(CLI::App& app) {
    auto& flags = arguments_.output_flags;
    AddText(
        app, arguments_.output_path, "-o,--output", "PATH",
        "File to write, like planet.png; its extension picks the format (see `gasworks catalog`)");
    AddField(app, flags, "--width", "W", "width",
             "Width in pixels, like 4096 or 4k; for a cubemap, of one face (default: 2048; 1024 "
             "for a cubemap or `view`; 512 for `watch`)");
    AddField(app, flags, "--height", "H", "height",
             "Height in pixels (default: half the width for a panorama, the width for a globe)");
    AddField(app, flags, "--projection", "NAME", "projection",
             "Projection: equirect, equal-area, cubemap or globe (default: equirect; globe for "
             "`view` and `watch`)");
    AddField(app, flags, "--layout", "NAME", "layout",
             "Arrangement of a cubemap: faces (six files), cube, cross, row (6x1), column (1x6), "
             "3x2 or 2x3 (default: cube in KTX2 and DDS, else faces)");
    AddList(app, arguments_.maps, "--map", "NAME",
            "Maps to draw: " + ChoicesOf("maps") +
                "; for several, use commas and put {map} in -o (default: color)");
    AddField(app, flags, "--jpeg-quality", "N", "jpeg_quality",
             "Quality of a JPEG or a WebP, from 1 to 100 (default: 90)");
    AddSwitch(app, "--antialias,!--no-antialias", "antialias",
              "Average several samples per pixel in small pictures (default: on)");
    AddField(app, flags, "--latitude", "DEG", "camera.latitude",
             "Latitude that the globe is seen from (default: 10)");
    AddField(app, flags, "--longitude", "DEG", "camera.longitude",
             "Longitude that the globe is seen from at step 0 (default: 0)");
    AddField(app, flags, "--zoom", "X", "camera.zoom",
             "Magnification of the globe; 1 fits the planet and its rings (default: 1)");
    AddField(app, flags, "--spin", "DEG", "camera.spin",
             "Degrees that the globe turns in each step (default: 0.5)");
    AddField(app, flags, "--sun-azimuth", "DEG", "camera.sun_azimuth",
             "The sun's angle to the right of the camera, for a globe (default: -30)");
    AddField(app, flags, "--sun-elevation", "DEG", "camera.sun_elevation",
             "The sun's angle above the camera, for a globe (default: 10)");
    AddSwitch(app, "--transparent", "camera.transparent",
              "Leave the space around a globe transparent instead of black");
  }

  Arguments& arguments_;
  CLI::App app_{"Draws procedural planets through a Gasworks server.", "gasworks"};
};

// A shell turns `--clouds-from face_*.png` into six values, but the flag takes one, so that FILE
// may follow it. This repeats the flag where more words follow than a value and a FILE.
std::vector<const char*> WithCloudFacesFlagged(int argc, char** argv) {
  constexpr std::string_view kFlag = "--clouds-from";
  constexpr std::ptrdiff_t kFaces = 6;
  std::vector<const char*> words;
  for (int i = 0; i < argc; ++i) {
    words.push_back(argv[i]);
    if (argv[i] != kFlag) continue;
    char** const first = argv + i + 1;
    const auto values =
        std::find_if(first, argv + argc, [](char* word) { return *word == '-'; }) - first;
    for (int face = 1; values > 2 && face < std::min(values, kFaces); ++face)
      words.insert(words.end(), {argv[++i], "--clouds-from"});
  }
  return words;
}

}  // namespace

std::variant<Arguments, int> ParseArguments(int argc, char** argv) {
  Arguments arguments;
  for (const auto& [variable, value] : {std::pair("GASWORKS_SERVER", &arguments.server),
                                        std::pair("GASWORKS_CA", &arguments.ca_file),
                                        std::pair("GASWORKS_CERT", &arguments.certificate_file),
                                        std::pair("GASWORKS_KEY", &arguments.key_file)}) {
    if (const char* text = std::getenv(variable)) *value = text;
  }
  Grammar grammar(arguments);
  try {
    const std::vector<const char*> words = WithCloudFacesFlagged(argc, argv);
    grammar.App().parse(static_cast<int>(words.size()), words.data());
  } catch (const CLI::Success& done) {
    return grammar.App().exit(done);
  } catch (const CLI::ParseError& error) {
    std::cerr << "gasworks: " << OneLine(error.what()) << "; see --help\n";
    return 2;
  }
  if (arguments.command != nullptr) return arguments;
  std::cerr << grammar.App().help();
  return 2;
}

}  // namespace gasworks::cli
