// A game backend asks for a planet's texture: example_backend ADDRESS SEED FILE

#include <iostream>

#include "client/sdk/client.h"

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "usage: example_backend ADDRESS SEED FILE\n";
    return 2;
  }
  gasworks::v1::Recipe recipe;
  recipe.set_preset("gas-giant@1");  // Pinned, so that a seed means the same planet for good.
  recipe.set_seed(std::strtoull(argv[2], nullptr, 10));
  recipe.set_quality(gasworks::v1::Recipe::DRAFT);
  gasworks::v1::Output output;
  output.set_width(1024);

  const auto client = gasworks::Client::Connect(argv[1]);
  const auto result = client.Render(recipe, output, argv[3], {.timeout = std::chrono::minutes(5)});
  if (!result.ok()) {
    std::cerr << result.status().message() << "\n";
    return 1;
  }
  std::cout << result->files.front().sha256 << "\n";
}
