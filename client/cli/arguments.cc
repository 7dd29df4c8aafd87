#include "client/cli/arguments.h"

#include <CLI/CLI.hpp>
#include <iostream>

#include "absl/strings/numbers.h"
#include "client/cli/commands.h"
#include "proto/support/text.h"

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

// An unset shell variable must not pass for an option that was left out.
std::string NotEmpty(const std::string& text) { return text.empty() ? "it is empty" : ""; }

class Grammar {
 public:
  explicit Grammar(Arguments& arguments) : arguments_(arguments) {
    app_.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
    app_.set_version_flag("--version", GASWORKS_VERSION);
    AddCommonOptions(app_);
    AddStatelessCommands();
    AddSessionCommands(*app_.add_subcommand("session", "Drive live simulations on a server"));
    AddGalleryCommands(*app_.add_subcommand("gallery", "Keep planets on a server"));
  }

  CLI::App& App() { return app_; }

 private:
  void AddStatelessCommands() {
    CLI::App& render = Add(app_, "render", "Draw a planet's map", Render, true);
    AddRecipeOptions(render);
    AddPictureOptions(render);
    AddExportOptions(render);
    AddBatchOptions(render);
    CLI::App& view = Add(app_, "view", "Draw a planet as a lit globe", View, true);
    AddRecipeOptions(view);
    AddPictureOptions(view);
    AddExportOptions(view);
    AddBatchOptions(view);
    AddRecipeOptions(
        Add(app_, "recipe", "Print a recipe with every value filled in", PrintRecipe, true));
    Add(app_, "presets", "List the presets", ListPresets, true);
    Add(app_, "describe", "Explain the parameters of a recipe", Describe, true)
        .add_option("PATH", arguments_.describe_path,
                    "A parameter or a group, like gas_giant.jets");
    Add(app_, "info", "Show a server's device, memory and limits", Info);
    CLI::App& studio = Add(app_, "studio", "Shape planets in a browser", Studio, true);
    studio.add_option("--port", arguments_.port, "On loopback; 0 takes a free one (7431)")
        ->transform(CLI::Validator(Decimal, ""))
        ->check(CLI::Range(0, 65535));
    studio.add_flag("--no-open", arguments_.no_open, "Only print the address");
  }

  void AddSessionCommands(CLI::App& session) {
    AddCommonOptions(session);
    const auto on_one = [&](const char* name, const char* help, Command command) -> CLI::App& {
      CLI::App& app = Add(session, name, help, command);
      app.add_option("ID", arguments_.session, "The session")->required();
      return app;
    };
    AddRecipeOptions(Add(session, "create", "Start a session and print its id", CreateSession));
    Add(session, "list", "List the sessions", ListSessions);
    on_one("show", "Show a session", ShowSession);

    CLI::App& set = on_one("set", "Change parameters; the weather carries on", SetSession);
    set.add_option("PATH=VALUE", arguments_.assignments, "As for --set")->take_all();
    AddMaterialOptions(set);

    on_one("step", "Take steps", StepSession)
        .add_option("N", arguments_.steps, "How many")
        ->required()
        ->transform(CLI::Validator(Decimal, ""));
    on_one("play", "Keep stepping", PlaySession)
        .add_option("--rate", arguments_.rate, "Steps a second (10)");
    on_one("pause", "Stop stepping", PauseSession);

    CLI::App& watch = on_one("watch", "Show the globe live, or save its frames", WatchSession);
    AddPictureOptions(watch);
    watch.add_option("--frames", arguments_.frames, "Stop after this many")
        ->transform(CLI::Validator(Decimal, ""));
    watch.add_option("--fps", arguments_.rate, "Frames a second, at most (30)");

    CLI::App& draw = on_one("export", "Draw the session's present step", ExportSession);
    AddPictureOptions(draw);
    AddExportOptions(draw);
    draw.get_option("-o")->required();

    on_one("fork", "Copy a session and print the copy's id", ForkSession);
    on_one("save", "Write the whole session to a file", SaveSession)
        .add_option("-o,--output", arguments_.output_path, "Like planet.gasworks")
        ->type_name("PATH")
        ->required()
        ->check(NotEmpty);
    Add(session, "restore", "Start a session from a saved file and print its id", RestoreSession)
        .add_option("FILE", arguments_.session_file, "From `session save`")
        ->required();
    on_one("delete", "End a session", DeleteSession);
  }

  void AddGalleryCommands(CLI::App& gallery) {
    AddCommonOptions(gallery);
    const auto on_one = [&](const char* name, const char* help, Command command) {
      Add(gallery, name, help, command)
          .add_option("ITEM", arguments_.gallery_item, "Its id or title")
          ->required();
    };
    Add(gallery, "list", "List the saved planets", ListGallery);
    CLI::App& save = Add(gallery, "save", "Keep a session as it is now", SaveToGallery);
    save.add_option("ID", arguments_.session, "The session")->required();
    save.add_option("TITLE", arguments_.title, "What to call it")->required();
    on_one("open", "Start a session from a saved planet and print its id", OpenFromGallery);
    on_one("delete", "Remove a saved planet", DeleteFromGallery);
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
    app.add_option("--server", arguments_.server, "HOST:PORT or unix:PATH (or set GASWORKS_SERVER)")
        ->type_name("ADDR")
        ->check(NotEmpty);
    app.add_flag("--json", arguments_.json, "Print results as JSON");
    const auto add = [&](const char* flag, std::string& value, const char* type, const char* help) {
      app.add_option(flag, value, help)->type_name(type)->check(NotEmpty)->group("Connection");
    };
    add("--token-file", arguments_.token_file, "FILE", "Holds the token (or set GASWORKS_TOKEN)");
    app.add_flag("--tls", arguments_.tls, "Encrypt, trusting the system's authorities")
        ->group("Connection");
    add("--ca", arguments_.ca_file, "FILE", "Encrypt, trusting these (or set GASWORKS_CA)");
    add("--cert", arguments_.certificate_file, "FILE", "A client certificate (GASWORKS_CERT)");
    add("--key", arguments_.key_file, "FILE", "Its private key (GASWORKS_KEY)");
    app.add_flag("--insecure", arguments_.insecure, "Send the token beyond loopback without TLS")
        ->group("Connection");
    add("--instance", arguments_.instance, "NAME",
        "Behind a proxy, the server to create or list on");
  }

  static void AddField(CLI::App& app, std::map<std::string, std::string>& values, const char* flag,
                       const char* type, const std::string& path, const char* help) {
    const auto keep = [&values, path](const std::string& value) { values[path] = value; };
    app.add_option_function<std::string>(flag, keep, help)->type_name(type)->check(NotEmpty);
  }

  void AddRecipeOptions(CLI::App& app) {
    auto& flags = arguments_.recipe_flags;
    app.add_option("FILE", arguments_.recipe_file,
                   "A recipe, a PNG that Gasworks drew, or a Gaia Sky descriptor")
        ->check(NotEmpty);
    AddField(app, flags, "--preset", "NAME", "preset", "See `gasworks presets` (jupiter)");
    AddField(app, flags, "--seed", "N", "seed", "Decides everything random (0)");
    AddField(app, flags, "--steps", "N", "steps", "Hours of weather to simulate first (0)");
    AddField(app, flags, "--quality", "NAME", "quality", "draft, standard or high");
    AddList(app, arguments_.assignments, "--set", "PATH=VALUE",
            "Change a parameter; see `gasworks describe`");
    AddMaterialOptions(app);
    AddList(app, arguments_.clouds_from, "--clouds-from", "IMAGE",
            "Swirl a panorama, or six faces: repeat it, or put {face} in the name");
    AddText(app, arguments_.object, "--object", "NAME",
            "The body to take from a Gaia Sky descriptor");
  }

  // These can also be given to a live session.
  void AddMaterialOptions(CLI::App& app) {
    AddText(app, arguments_.colors_from, "--colors-from", "IMAGE",
            "Take a giant's colours from a PNG or JPEG");
    AddText(app, arguments_.winds_from, "--winds-from", "TABLE",
            "Take jets from latitudes and speeds");
    AddText(app, arguments_.biome_table, "--biome-table", "IMAGE",
            "Colour a solid world by this table");
    AddList(app, arguments_.reroll, "--reroll", "LAYER",
            "Draw anew: surface, clouds, atmosphere or rings");
  }

  static void AddList(CLI::App& app, std::vector<std::string>& values, const char* flag,
                      const char* type, const char* help) {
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
            "A planet for each seed; put {seed} in the path");
    AddText(app, arguments_.contact_sheet, "--contact-sheet", "PATH",
            "Their globes in one PNG or JPEG");
  }

  void AddExportOptions(CLI::App& app) {
    auto& flags = arguments_.output_flags;
    AddField(app, flags, "--bit-depth", "N", "bit_depth", "8 or 16 for PNG, 16 or 32 for EXR");
    AddField(app, flags, "--compression", "NAME", "compression",
             "KTX2, DDS: none, auto, bc1, bc4, bc5 or bc7");
    AddSwitch(app, "--mipmaps,!--no-mipmaps", "mipmaps", "KTX2, DDS (on)");
    AddField(app, flags, "--engine", "NAME", "engine",
             "unity, unreal, godot, three, blender, ksp or celestia");
    AddField(app, flags, "--center-longitude", "DEG", "center_longitude",
             "In the middle of a panorama");
    AddField(app, flags, "--axes", "NAME", "axes", "Of a cubemap, like z-up-left-handed");
    AddSwitch(app, "--mirror,!--no-mirror", "mirror", "East on the left");
    AddSwitch(app, "--flip-vertical,!--no-flip-vertical", "flip_vertical", "South at the top");
    AddSwitch(app, "--green-down,!--green-up", "green_down", "A normal map's green");
    AddSwitch(app, "--ring-inner-right,!--ring-inner-left", "ring_inner_right",
              "The rings' inner edge");
    AddText(app, arguments_.manifest, "--manifest", "PATH",
            "List the files in JSON; --engine always does");
    AddField(app, flags, "--frames", "N", "frames", "An animation; put {frame} in the path");
    AddField(app, flags, "--steps-per-frame", "N", "steps_per_frame", "Its pace (2)");
    AddSwitch(app, "--loop", "loop", "Make its last frame lead into the first");
  }

  void AddPictureOptions(CLI::App& app) {
    auto& flags = arguments_.output_flags;
    AddText(app, arguments_.output_path, "-o,--output", "PATH",
            ".png, .jpg, .exr, .ktx2, .dds or .glb");
    AddField(app, flags, "--width", "W", "width", "In pixels; for a cubemap, of one face");
    AddField(app, flags, "--height", "H", "height", "Half the width for a map, equal for a globe");
    AddField(app, flags, "--projection", "NAME", "projection",
             "equirect, equal-area, cubemap or globe");
    AddField(app, flags, "--layout", "NAME", "layout",
             "Cubemap: faces, cube, cross, row, column, 3x2 or 2x3");
    AddList(app, arguments_.maps, "--map", "NAME",
            "color, height, normal, flow, emission, specular, roughness, biome, clouds, rings or "
            "ring-plane; for several, put {map} in the path");
    AddField(app, flags, "--jpeg-quality", "N", "jpeg_quality", "1 to 100 (90)");
    AddSwitch(app, "--antialias,!--no-antialias", "antialias", "Of small pictures (on)");
    AddField(app, flags, "--latitude", "DEG", "camera.latitude", "Globe: below the camera (10)");
    AddField(app, flags, "--longitude", "DEG", "camera.longitude", "Globe: below it at step 0 (0)");
    AddField(app, flags, "--zoom", "X", "camera.zoom", "Globe: 1 fits the planet");
    AddField(app, flags, "--spin", "DEG", "camera.spin", "Globe: turn per step (0.5)");
    AddField(app, flags, "--sun-azimuth", "DEG", "camera.sun_azimuth", "Globe: to the right (-30)");
    AddField(app, flags, "--sun-elevation", "DEG", "camera.sun_elevation", "Globe: upward (10)");
    AddSwitch(app, "--transparent", "camera.transparent", "Globe: clear space instead of black");
  }

  Arguments& arguments_;
  CLI::App app_{"Draws procedural planets through a Gasworks server.", "gasworks"};
};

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
    grammar.App().parse(argc, argv);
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
