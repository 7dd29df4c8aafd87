#include "client/cli/arguments.h"

#include <CLI/CLI.hpp>
#include <iostream>

#include "absl/strings/numbers.h"
#include "client/cli/commands.h"
#include "proto/support/names.h"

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
  }

  CLI::App& App() { return app_; }

 private:
  void AddStatelessCommands() {
    CLI::App& render = Add(app_, "render", "Draw a planet's map", Render, true);
    AddRecipeOptions(render);
    AddOutputOptions(render, true);
    CLI::App& view = Add(app_, "view", "Draw a planet as a lit globe", View, true);
    AddRecipeOptions(view);
    AddOutputOptions(view, true);
    AddRecipeOptions(
        Add(app_, "recipe", "Print a recipe with every value filled in", PrintRecipe, true));
    Add(app_, "presets", "List the presets", ListPresets, true);
    Add(app_, "describe", "Explain the parameters of a recipe", Describe, true)
        .add_option("PATH", arguments_.describe_path,
                    "A parameter or a group, like gas_giant.jets");
    Add(app_, "info", "Show a server's device, memory and limits", Info);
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
    AddOutputOptions(watch, false);
    watch.add_option("--frames", arguments_.frames, "Stop after this many")
        ->transform(CLI::Validator(Decimal, ""));
    watch.add_option("--fps", arguments_.rate, "Frames a second, at most (30)");

    AddOutputOptions(on_one("export", "Draw the session's present step", ExportSession), true);
    on_one("delete", "End a session", DeleteSession);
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
        ->type_name("ADDR");
    app.add_flag("--json", arguments_.json, "Print results as JSON");
  }

  static void AddField(CLI::App& app, std::map<std::string, std::string>& values, const char* flag,
                       const char* type, const std::string& path, const char* help) {
    const auto keep = [&values, path](const std::string& value) { values[path] = value; };
    app.add_option_function<std::string>(flag, keep, help)->type_name(type)->check(NotEmpty);
  }

  void AddRecipeOptions(CLI::App& app) {
    auto& flags = arguments_.recipe_flags;
    app.add_option("FILE", arguments_.recipe_file, "A recipe in JSON, or a PNG that Gasworks drew")
        ->check(NotEmpty);
    AddField(app, flags, "--preset", "NAME", "preset", "See `gasworks presets` (jupiter)");
    AddField(app, flags, "--seed", "N", "seed", "Decides everything random (0)");
    AddField(app, flags, "--steps", "N", "steps", "Hours of weather to simulate first (0)");
    AddField(app, flags, "--quality", "NAME", "quality", "draft, standard or high");
    app.add_option("--set", arguments_.assignments, "Change a parameter; see `gasworks describe`")
        ->type_name("PATH=VALUE")
        ->allow_extra_args(false)
        ->take_all();
    AddMaterialOptions(app);
    app.add_option("--clouds-from", arguments_.clouds_from,
                   "Swirl a panorama, or six faces: repeat it, or put {face} in the name")
        ->type_name("IMAGE")
        ->allow_extra_args(false)
        ->take_all();
  }

  void AddMaterialOptions(CLI::App& app) {
    app.add_option("--colors-from", arguments_.colors_from, "Take band colours from a PNG or JPEG")
        ->type_name("IMAGE")
        ->check(NotEmpty);
    app.add_option("--winds-from", arguments_.winds_from, "Take jets from latitudes and speeds")
        ->type_name("TABLE")
        ->check(NotEmpty);
  }

  void AddOutputOptions(CLI::App& app, bool path_required) {
    auto& flags = arguments_.output_flags;
    app.add_option("-o,--output", arguments_.output_path, "The file to write: .png or .jpg")
        ->type_name("PATH")
        ->required(path_required)
        ->check(NotEmpty);
    AddField(app, flags, "--width", "W", "width", "In pixels");
    AddField(app, flags, "--height", "H", "height", "Half the width for a map, equal for a globe");
    AddField(app, flags, "--projection", "NAME", "projection", "equirect, equal-area or globe");
    AddField(app, flags, "--jpeg-quality", "N", "jpeg_quality", "1 to 100 (90)");
    AddField(app, flags, "--latitude", "DEG", "camera.latitude", "Globe: below the camera (10)");
    AddField(app, flags, "--longitude", "DEG", "camera.longitude", "Globe: below it at step 0 (0)");
    AddField(app, flags, "--zoom", "X", "camera.zoom", "Globe: 1 fits the planet");
    AddField(app, flags, "--spin", "DEG", "camera.spin", "Globe: turn per step (0.5)");
    AddField(app, flags, "--sun-azimuth", "DEG", "camera.sun_azimuth", "Globe: to the right (-30)");
    AddField(app, flags, "--sun-elevation", "DEG", "camera.sun_elevation", "Globe: upward (10)");
  }

  Arguments& arguments_;
  CLI::App app_{"Draws procedural planets through a Gasworks server.", "gasworks"};
};

}  // namespace

std::variant<Arguments, int> ParseArguments(int argc, char** argv) {
  Arguments arguments;
  if (const char* server = std::getenv("GASWORKS_SERVER")) arguments.server = server;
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
